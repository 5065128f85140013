import { type GateDraft, Locator, type NetlistSetting, type ReadNetlist, type SourceFile } from 'rubato-eda';
import { type Behaviour, constant, type Formula, not, or, support, UNBOUNDED } from 'rubato-eda/model';
import { type Comment, readInitialState } from './initial-state.ts';
import { readRuleRemarks } from './rule-remarks.ts';
import { linesOf, readFormula } from './text.ts';

/** A gate from its products, by the sign that follows its name in their rules. */
function behaviourOf(terms: ReadonlyMap<string, readonly Formula[]>): Behaviour {
  const sum = (sign: string): Formula => or(terms.get(sign) ?? []);
  if (terms.has('')) return { function: sum('') };
  if (terms.has('~')) return { function: not(sum('~')) };
  return { set: sum('+'), reset: sum('-') };
}

/** Production rules: one product to a line. Only comments can give them delays. */
export function readRules(source: SourceFile, { spec }: NetlistSetting): ReadNetlist {
  const locator = new Locator(source);
  const heads = new Map<string, { at: number; terms: Map<string, Formula[]> }>();
  const comments: Comment[] = [];
  const nets = new Set<string>();
  for (const { text, at } of linesOf(locator)) {
    if (text.startsWith('#')) {
      comments.push({ text: text.slice(1).trim(), at });
      continue;
    }
    const line = text.split('#')[0].trimEnd();
    const colon = line.indexOf(':', line.indexOf('(') < 0 ? 0 : line.lastIndexOf(':', line.indexOf('(')));
    const close = line.lastIndexOf(']');
    const [, sign, name] = /^\[\s*([+~-]?)(\S+)\s*$/.exec(line.slice(0, colon)) ?? [];
    if (!name || colon < 0 || close < colon || !/^\s*(combinational)?$/i.test(line.slice(close + 1))) {
      throw locator.error(at, 'netlist.syntax', 'this is no production rule', 'A rule reads [+x: (a & ~b)].');
    }
    if ((sign === '+' || sign === '-') && close < line.length - 1)
      throw locator.error(at, 'netlist.invalid', `a rule that sets or resets ${name} is not combinational`);
    const body = line.slice(colon + 1, close);
    const head = heads.get(name) ?? { at, terms: new Map<string, Formula[]>() };
    const term = /^\s*\(\s*\)\s*$/.test(body) ? constant(1) : readFormula(body, at + colon + 1, locator);
    const terms = head.terms.get(sign) ?? [];
    terms.push(term);
    head.terms.set(sign, terms);
    heads.set(name, head);
    for (const net of [name, ...support(term)]) nets.add(net);
    if (head.terms.size > 1 && (head.terms.has('') || head.terms.has('~'))) {
      throw locator.error(
        at,
        'netlist.invalid',
        `${name} has rules of more than one form`,
        'Give it set and reset rules, or one combinational form.',
      );
    }
  }
  for (const { name } of spec.signals) nets.add(name);
  const { values, others } = readInitialState(comments, (name) => nets.has(name), locator);
  const remarks = readRuleRemarks(others, (name) => heads.has(name), locator);
  const gates = [...heads].map(([output, { at, terms }]): GateDraft => {
    return {
      output,
      ...behaviourOf(terms),
      initial: values.get(output),
      rise: UNBOUNDED,
      fall: UNBOUNDED,
      ...remarks.gates.get(output),
      origin: locator.origin(at),
    };
  });
  const inputValues = [...values].filter(([name]) => !heads.has(name));
  return { name: locator.stem, gates, inputValues, environment: remarks.environment, diagnostics: locator.diagnostics };
}
