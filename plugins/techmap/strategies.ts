import type { StageContext } from 'rubato-eda';
import {
  type Assumption,
  type Bounds,
  hullOf,
  isDriven,
  isTimed,
  kindOf,
  type Net,
  type Subject,
  slowEnvironment,
  UNBOUNDED,
} from 'rubato-eda/model';
import type { Mapping } from './assemble.ts';
import { type Attempt, Repair, type Strategy, specifiedDelays, type Workshop } from './repair.ts';

/** In small gates: no risk, one that padding mends, one that needs an assumption, and a hopeless one. */
const UNASSUMING = [0, 0.5, 40, 200];
const ASSUMING = [0, 0.5, 0.1, 200];

export interface Plan {
  readonly spec: Net;
  readonly attempts: number;
  readonly assumptions: 'last' | 'freely';
  open(subject: Subject): Workshop;
}

export interface Outcome extends Attempt {
  /** The ways that were tried, in order. */
  readonly tried: readonly string[];
}

/** The subject synthesised again with the delays that its cells really have, or with any delays at all. */
async function resynthesise(
  { fanIn, logic }: Subject,
  spec: Net,
  delay: Bounds,
  context: StageContext,
): Promise<Subject | undefined> {
  const transitions = spec.transitions.map((each) =>
    isDriven(spec, each)
      ? { ...each, rules: each.rules.map((rule) => (rule.check ? rule : { ...rule, delay })) }
      : each,
  );
  const coded = (await context.engine('coder')).solve(
    { ...spec, transitions },
    { hanging: false, maxStates: 100_000, maxMegabytes: 300 },
  );
  if (coded.status !== 'solved') return undefined;
  const { net, graph } = coded;
  const design = {
    net,
    graph,
    logic: (await context.engine('synthesiser')).synthesise(net, graph, { style: logic.style }),
  };
  return (await context.engine('decomposer')).decompose(design, { fanIn, alternatives: 10 });
}

/**
 * Other cells and padding first, then the specification's own output delays, then resynthesis, and last the same
 * again under a slow environment, whose bounds a later stage derives. Gives the signal that has no cover, if one has none.
 */
export async function mapAndRepair(subject: Subject, plan: Plan, context: StageContext): Promise<Outcome | string> {
  const { spec, attempts } = plan;
  const shop = plan.open(subject);
  const environment = ({ choices }: Mapping): Assumption[] => {
    const slowest = choices.map(({ cone, padding }) => cone.delay[1] + padding.delay[1]).filter(Number.isFinite);
    return slowEnvironment(spec, 3 * Math.max(1, ...slowest));
  };
  const timed =
    isTimed(subject.net) &&
    [...specifiedDelays(shop.setting).values()].some(([lower, upper]) => lower > 0 || upper < Infinity);
  const fits = [...specifiedDelays(shop.setting).values()].some(([lower]) => lower > 0);
  const others: (Workshop | undefined)[] = [];
  const again = async (index: number, first: Mapping): Promise<Workshop | undefined> => {
    const real = hullOf(first.choices.map(({ cone }) => cone.delay));
    if (!(index in others)) {
      const design = await (index < 2
        ? resynthesise(subject, spec, index ? UNBOUNDED : [real[0], 2 * real[1]], context)
        : split());
      others[index] = design && plan.open(design);
    }
    return others[index];
  };
  const split = async (): Promise<Subject | undefined> => {
    const design = (await context.engine('decomposer', 'resynthesis')).decompose(subject, {
      fanIn: Math.min(3, subject.fanIn),
      alternatives: 10,
    });
    return design.net.signals.length > subject.net.signals.length ? { ...design, fanIn: subject.fanIn } : undefined;
  };
  const hasInputs = spec.transitions.some((each) => kindOf(spec, each) === 'input');
  const passes: [string, Omit<Strategy, 'attempts'>][] = [
    ...(plan.assumptions === 'last' ? [['', { prices: UNASSUMING }] satisfies [string, object]] : []),
    ...(hasInputs || plan.assumptions === 'freely'
      ? [[', counting on a slow environment', { prices: ASSUMING, environment }] satisfies [string, object]]
      : []),
  ];
  const tried: string[] = [];
  let earliest: Attempt | undefined;
  for (const [suffix, strategy] of passes) {
    const ways: [name: string, resynthesis?: number, fitted?: boolean][] = [
      ...(subject.graph || !fits ? [['other cells and padding'] satisfies [string]] : []),
      ...(fits
        ? [["padding to the specification's delays", undefined, true] satisfies [string, undefined, boolean]]
        : []),
      ...(timed && subject.graph
        ? ([
            ['resynthesis with real delays', 0],
            ['speed-independent resynthesis', 1],
          ] satisfies [string, number][])
        : []),
      ...(subject.graph && (strategy.environment || !hasInputs)
        ? [['inserted signals', 2] satisfies [string, number]]
        : []),
    ];
    for (const [name, resynthesis, fitted] of ways) {
      const workshop = resynthesis === undefined ? shop : earliest && (await again(resynthesis, earliest.first));
      const repair = workshop && new Repair(workshop, { ...strategy, fitted, attempts });
      const first = repair?.start();
      if (typeof first === 'string' && !earliest) return first;
      if (!repair || typeof first !== 'object') continue;
      const attempt = repair.run(first);
      tried.push(name + suffix);
      earliest ??= attempt;
      if (attempt.verdict.status !== 'fail') return { ...attempt, first: earliest.first, tried };
    }
  }
  return earliest ? { ...earliest, mapping: earliest.first, tried } : '';
}
