/**
 * Monte Carlo simulation of a timed net, which gives its mean cycle period and how often each arc is the trigger of its
 * transition.
 *
 * Invariant: all randomness comes from the seed, so equal inputs give equal figures.
 */
import { seededRandom } from 'rubato-eda/kernel';
import { constant, evaluate, type Formula, type Net, pushNegations, type Rule, support } from 'rubato-eda/model';
import { type RandomDelay, randomDelayOf } from './distribution.ts';
import { SIMULATION } from './tuning.ts';

export interface SimulationOptions {
  readonly events: number;
  readonly seed: number;
  readonly sample: 'arc' | 'transition';
  readonly unbounded: number;
  readonly reference?: number;
}

/** How often the token of one firing was the last that a transition waited for. */
export interface TriggerArc {
  readonly from: number;
  readonly to: number;
  readonly rule: Rule;
  amount: number;
  /** Summed over those times: the firings of `to` less those of `from`, and all the events between the two. */
  rounds: number;
  events: number;
}

export interface Simulation {
  readonly triggers: readonly TriggerArc[];
  readonly firings: readonly number[];
  /** The times at which the cycles began, after a warm-up. */
  readonly cycles: readonly number[];
  readonly eventsPerCycle: number;
}

interface Arc {
  readonly rule: Rule;
  readonly to: number;
  readonly delay: RandomDelay;
  readonly guard?: Formula;
  active: boolean;
  ripe: number;
  expected: number;
  cause: { transition: number; round: number; event: number };
}

/** A free choice, written as a guard on `maybe`, is true in both polarities. */
function plainGuard(guard: Formula, isSignal: (name: string) => boolean): Formula {
  const strip = (part: Formula): Formula => {
    if ('args' in part) return { ...part, args: part.args.map(strip) };
    return support(part).every(isSignal) ? part : constant(1);
  };
  return strip(pushNegations(guard));
}

/** Plays a net with random delays. Rivals with one delay on one place share a draw, and their weights decide. */
export function simulate(net: Net, options: SimulationOptions): Simulation {
  const random = seededRandom(options.seed);
  const values = new Map(net.signals.map(({ name, initial }) => [name, initial]));
  const marked = net.places.map((place) => place.marked);
  const start = { transition: -1, round: 0, event: 0 };
  const arcs = net.transitions.map(({ rules, signal }, to) =>
    rules
      .filter(({ check }) => !check)
      .map((rule): Arc => {
        const guard = rule.guard && plainGuard(rule.guard, (name) => values.has(name));
        return {
          rule,
          to,
          guard,
          delay: randomDelayOf(rule, signal < 0 ? 0 : options.unbounded),
          active: false,
          ripe: 0,
          expected: 0,
          cause: start,
        };
      }),
  );
  const leaving = net.places.map((): Arc[] => []);
  const guarded = new Map(net.signals.map(({ name }) => [name, [] as Arc[]]));
  for (const arc of arcs.flat()) {
    leaving[arc.rule.place].push(arc);
    for (const name of arc.guard ? support(arc.guard) : []) guarded.get(name)?.push(arc);
  }
  const placeDraws = net.places.map(random);
  const transitionDraws = net.transitions.map(random);
  const sharesDraw = leaving.map(
    (all) =>
      all.length > 1 &&
      all.every(
        ({ delay, guard }) => !guard && delay.lower === all[0].delay.lower && delay.upper === all[0].delay.upper,
      ),
  );
  const due = new Map<number, number>();
  let now = 0;
  const drawFor = ({ rule, to }: Arc): number => {
    if (sharesDraw[rule.place]) return placeDraws[rule.place];
    return options.sample === 'transition' ? transitionDraws[to] : random();
  };
  const refresh = (arc: Arc, cause: Arc['cause']): void => {
    const { rule, guard, to, delay } = arc;
    const active =
      marked[rule.place] &&
      (!guard || (arc.active && !rule.disabling) || evaluate(guard, (name) => values.get(name) ?? 0) === 1);
    if (active === arc.active) return;
    const draw = drawFor(arc);
    arc.active = active;
    arc.cause = cause;
    arc.ripe = now + delay.quantile(draw);
    arc.expected = now + delay.mean;
    if (arcs[to].every((each) => each.active)) due.set(to, Math.max(...arcs[to].map(({ ripe }) => ripe)));
    else due.delete(to);
  };
  for (const arc of arcs.flat()) refresh(arc, start);

  const triggers = new Map<number, TriggerArc>();
  const firings = net.transitions.map(() => 0);
  const rounds = net.transitions.map(() => 0);
  const times = net.transitions.map((): [time: number, event: number][] => []);
  const takesToken = net.transitions.map(
    ({ rules }, index) => index === options.reference || rules.some(({ place }) => net.places[place].marked),
  );
  for (let event = 0; event < options.events && due.size > 0; event++) {
    let to = -1;
    let first = Infinity;
    let total = 0;
    // The earliest transition fires. Among those that tie, each is kept with a chance in proportion to its weight.
    for (const [index, time] of due) {
      if (time > first) continue;
      const weight = arcs[index].reduce((product, { rule }) => product * (rule.weight ?? 1), 1);
      total = time < first ? weight : total + weight;
      if (time < first || random() * total < weight) to = index;
      first = time;
    }
    now = Math.max(now, first);
    rounds[to]++;
    const cause = { transition: to, round: rounds[to], event };
    const last = arcs[to].reduce((a, b) =>
      b.expected > a.expected || (b.expected === a.expected && b.cause.event > a.cause.event) ? b : a,
    );
    if (event >= options.events / SIMULATION.warmUpOneIn && last.cause.transition >= 0) {
      const key = last.cause.transition * arcs.length + to;
      const trigger = triggers.get(key) ?? {
        from: last.cause.transition,
        to,
        rule: last.rule,
        amount: 0,
        rounds: 0,
        events: 0,
      };
      triggers.set(key, trigger);
      trigger.amount++;
      trigger.rounds += cause.round - last.cause.round;
      trigger.events += event - last.cause.event;
      firings[to]++;
      if (takesToken[to]) times[to].push([now, event]);
    }
    const { signal, rules, post } = net.transitions[to];
    transitionDraws[to] = random();
    for (const { place } of rules) {
      marked[place] = false;
      for (const arc of leaving[place]) refresh(arc, cause);
    }
    const name = net.signals[signal]?.name;
    if (signal >= 0) values.set(name, values.get(name) ? 0 : 1);
    for (const place of post) {
      marked[place] = true;
      placeDraws[place] = random();
      for (const arc of leaving[place]) refresh(arc, cause);
    }
    for (const arc of guarded.get(name) ?? []) refresh(arc, cause);
  }
  const recurring = leaving
    .filter((_, place) => net.places[place].marked)
    .map((all) => all.flatMap(({ to }) => times[to]));
  const counted =
    options.reference === undefined ? recurring.find(({ length }) => length > 1) : times[options.reference];
  const hasStopped = due.size === 0;
  const marks = hasStopped || !counted ? [] : counted.sort((a, b) => a[1] - b[1]);
  const eventsPerCycle = marks.length > 1 ? (marks[marks.length - 1][1] - marks[0][1]) / (marks.length - 1) : 0;
  return { triggers: [...triggers.values()], firings, cycles: marks.map(([time]) => time), eventsPerCycle };
}

/** The mean period, and the margin of its 95% interval by the method of batch means. */
export function meanPeriod({ cycles }: Simulation): { mean: number; margin: number } | undefined {
  const { batches, tQuantile } = SIMULATION;
  const size = Math.floor((cycles.length - 1) / batches);
  if (size < 1) return undefined;
  const means = Array.from(
    { length: batches },
    (_, batch) => (cycles[(batch + 1) * size] - cycles[batch * size]) / size,
  );
  const mean = means.reduce((a, b) => a + b) / batches;
  const variance = means.reduce((sum, each) => sum + (each - mean) ** 2, 0) / (batches - 1);
  return { mean, margin: tQuantile * Math.sqrt(variance / batches) };
}

/** A rough period by which to rank candidates. A net that stops ranks last. */
export function quickPeriod(net: Net): number {
  const { quickEvents, quickUnbounded } = SIMULATION;
  const events = quickEvents.base + quickEvents.perTransition * net.transitions.length;
  const simulation = simulate(net, { events, seed: 1, sample: 'arc', unbounded: quickUnbounded });
  return meanPeriod(simulation)?.mean ?? Number.MAX_SAFE_INTEGER;
}
