// The bundled ways to get a mapping that verifies, in the order in which they are tried: the cheapest first.
import type { RepairPlan, RepairSituation, RepairStrategy } from 'rubato-eda';
import {
  type Bounds,
  countLiterals,
  isDriven,
  isTimed,
  isUnbounded,
  kindOf,
  type Net,
  UNBOUNDED,
} from 'rubato-eda/model';
import { specifiedDelays } from './specified-delays.ts';
import { MATCHING, SETTLING, TUNING } from './tuning.ts';

const hasLowerBounds = (net: Net): boolean => [...specifiedDelays(net).values()].some(([lower]) => lower > 0);

const hasInputs = (net: Net): boolean => net.transitions.some((each) => kindOf(net, each) === 'input');

export function withOutputDelay(net: Net, delay: Bounds): Net {
  const transitions = net.transitions.map((transition) => {
    if (!isDriven(net, transition)) return transition;
    return { ...transition, rules: transition.rules.map((rule) => (rule.check ? rule : { ...rule, delay })) };
  });
  return { ...net, transitions };
}

/**
 * Synthesis again, with another delay on every driven signal. It helps only where synthesis counted on those delays.
 */
function resynthesis({ subject }: RepairSituation, delay: () => Bounds): RepairPlan | undefined {
  const counted = isTimed(subject.net) && ![...specifiedDelays(subject.net).values()].every(isUnbounded);
  if (!counted || !subject.graph) return undefined;
  const limits = TUNING.resynthesisLimits;
  return {
    rerun: {
      change: ({ net }) => ({ net: net && withOutputDelay(net, delay()) }),
      // A hanging edge is ordered by timing alone, and it is timing that has just failed.
      defaults: { explore: limits, csc: { ...limits, hanging: false } },
    },
  };
}

export const STRATEGIES = {
  settling: {
    title: 'delays that let the inner nets settle',
    plan({ subject: { graph, logic }, slowEnvironment }) {
      const wide = logic.equations.filter((each) => countLiterals([each]) > MATCHING.widestInFull);
      return graph && !slowEnvironment && countLiterals(wide) >= SETTLING.leastLiterals ? { settle: true } : undefined;
    },
  },
  covers: {
    title: 'other cells and padding',
    // Without a state graph there are no other covers to speak of, and the next strategy pads more directly.
    plan: ({ subject }) => (subject.graph || !hasLowerBounds(subject.net) ? {} : undefined),
  },
  'specified-delays': {
    title: "padding to the specification's delays",
    plan: ({ subject }) => (hasLowerBounds(subject.net) ? { padToSpecification: true } : undefined),
  },
  'real-delays': {
    title: 'resynthesis with real delays',
    plan: (situation) =>
      resynthesis(situation, () => {
        const [fastest, slowest] = situation.gateDelay();
        return [fastest, TUNING.resynthesisSlack * slowest];
      }),
  },
  'speed-independent': {
    title: 'speed-independent resynthesis',
    plan: (situation) => resynthesis(situation, () => UNBOUNDED),
  },
  'single-cells': {
    title: 'one cell for each signal',
    // A slow environment is of no use to it.
    plan: ({ subject, slowEnvironment }) => (subject.graph && !slowEnvironment ? { independent: true } : undefined),
  },
  'inserted-signals': {
    title: 'inserted signals',
    plan({ spec, subject, slowEnvironment }) {
      // It costs the most area of all, so it waits for the last pass.
      if (!subject.graph || (hasInputs(spec) && !slowEnvironment)) return undefined;
      const splitAbove = Math.min(TUNING.insertedFanIn, subject.fanIn);
      return { rerun: { defaults: { decompose: { method: 'resynthesis', splitAbove } } } };
    },
  },
} satisfies Record<string, RepairStrategy>;
