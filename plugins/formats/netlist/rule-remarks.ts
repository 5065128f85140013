// What the comments beside production rules say of timing and arbitration.
import type { Locator } from 'rubato-eda';
import type { Assumption, Gate } from 'rubato-eda/model';
import type { Comment } from './initial-state.ts';
import { readTimingRemark } from './timing-remarks.ts';

const INSTANT = /^assume (\S+) is part of its readers$/;
const MUTEX = /^assume (\S+) and (\S+) are the grants of a mutex$/;
const WAIT = /^assume (\S+) is the output of a WAIT$/;

type Traits = Partial<Pick<Gate, 'rise' | 'fall' | 'instant' | 'mutex' | 'wait'>>;

export interface RuleRemarks {
  readonly gates: ReadonlyMap<string, Traits>;
  readonly environment: readonly Assumption[];
}

export function readRuleRemarks(
  comments: readonly Comment[],
  hasRules: (net: string) => boolean,
  locator: Locator,
): RuleRemarks {
  const gates = new Map<string, Traits>();
  const environment: Assumption[] = [];
  for (const comment of comments.filter(({ text }) => /^assume\s/.test(text))) {
    const give = (net: string, traits: Traits): void => {
      if (!hasRules(net))
        throw locator.error(comment.at, 'netlist.invalid', `this comment names ${net}, which has no rule`);
      gates.set(net, { ...gates.get(net), ...traits });
    };
    const timing = readTimingRemark(comment, locator);
    const instant = INSTANT.exec(comment.text);
    const wait = WAIT.exec(comment.text);
    const grants = MUTEX.exec(comment.text)?.slice(1);
    if (timing && 'net' in timing) give(timing.net, timing.delay);
    else if (timing) environment.push(timing);
    else if (instant) give(instant[1], { instant: true, rise: [0, 0], fall: [0, 0] });
    else if (wait) give(wait[1], { wait: true });
    else if (grants) for (const grant of grants) give(grant, { mutex: `mutex_${grants[0]}` });
    else locator.warn(comment.at, 'netlist.ignored', 'this comment has no effect');
  }
  if (gates.size + environment.length > 0) {
    const message = 'assumed, as comments state: delays, response times or arbitration';
    locator.diagnostics.push({ severity: 'info', code: 'netlist.remark', message, file: locator.source.name });
  }
  return { gates, environment };
}
