/**
 * Synthesises one output from a projection of the STG, after Yoneda and Myers, "Synthesis of timed circuits based on
 * decomposition". The projection starts with the triggers of the output, and gains signals until the output has CSC.
 *
 * Invariant: a projection has every timed run of the whole net, and perhaps more. So an equation that is right for it
 * is right for the whole, while a conflict or a fault in it may be an artefact.
 */
import { type StageContext, watching } from 'rubato-eda';
import {
  analyseCoding,
  type CodingConflict,
  countLiterals,
  type Equation,
  type Explorer,
  type Finding,
  type Net,
  Projector,
  type StateGraph,
  type Style,
  type Trace,
} from 'rubato-eda/model';
import { tellingSignals } from './lift.ts';
import { TUNING } from './tuning.ts';

export interface OutputJob {
  readonly net: Net;
  readonly signal: number;
  readonly style: Style;
  readonly budget?: number;
  readonly method: 'contraction' | 'partial-order';
  readonly widenUpTo: number;
  readonly maxLocalStates: number;
}

export type OutputResult =
  | { readonly status: 'done'; readonly equation: Equation; readonly signals: number; readonly states: number }
  /** No signal of the net resolves it. `signals` are those that were tried. */
  | { readonly status: 'conflict'; readonly signals: readonly number[] }
  | { readonly status: 'failed'; readonly findings: readonly Finding[] }
  | { readonly status: 'limit'; readonly reason: string };

interface Local {
  readonly status: 'complete';
  readonly signals: readonly number[];
  readonly net: Net;
  readonly graph: StateGraph;
  readonly conflicts: readonly CodingConflict[];
  traceTo?(state: number): Trace;
}

type Explored = Local | Extract<OutputResult, { status: 'failed' | 'limit' }>;

const projectors = new WeakMap<Net, Projector>();

class OutputSynthesis {
  private readonly job: OutputJob;
  private readonly explorer: Explorer;
  private readonly context: StageContext;
  readonly projector: Projector;
  private readonly spared = new Set<number>();
  private reach: number;
  private fitsUnreduced: boolean;
  /** Whether a projection has had more states than the net itself is likely to. */
  private projectionGrew = false;
  /** The signals of the last graph that was tried. */
  tried: readonly number[] = [];

  constructor(job: OutputJob, explorer: Explorer, context: StageContext) {
    this.job = job;
    this.explorer = explorer;
    this.context = context;
    this.projector = projectors.get(job.net) ?? new Projector(job.net);
    projectors.set(job.net, this.projector);
    this.fitsUnreduced = job.method === 'contraction';
    this.reach = job.net.transitions.length <= TUNING.smallNetTransitions ? Infinity : TUNING.firstReach;
  }

  /** Leaving out orders lets independent parts drift apart, so on a net that timing keeps small it can cost more. */
  private exploreByPartialOrders(net: Net, names: readonly string[], maxStates: number) {
    const indexOf = (name: string): number => net.signals.findIndex((signal) => signal.name === name);
    const view = { signals: names.map(indexOf), outputs: [indexOf(this.job.net.signals[this.job.signal].name)] };
    const search = (reduce: boolean, most: number) =>
      this.explorer.focus?.(
        net,
        { ...view, reduce },
        { maxStates: most, maxMegabytes: TUNING.megabytesPerOutput, ...watching(this.context) },
      );
    if (net === this.job.net && this.fitsUnreduced) {
      const full = search(false, Math.min(maxStates, TUNING.mostStatesUnreduced));
      if (full?.status !== 'limit' || maxStates < TUNING.mostStatesUnreduced) return full;
      this.fitsUnreduced = false;
    }
    return search(true, maxStates);
  }

  /** A projection that has lost too much can have more states than a small net itself, which then takes its place. */
  private limitFor(signals: readonly number[]): number {
    const { net, maxLocalStates } = this.job;
    return net.signals.length <= TUNING.smallNetSignals && signals.length < net.signals.length
      ? Math.min(maxLocalStates, TUNING.mostStatesOfProjection)
      : maxLocalStates;
  }

  /** The graph of the output with some signals visible. Where the projection itself goes wrong, it is made again. */
  explore(signals: readonly number[], maxStates = this.limitFor(signals)): Explored {
    const { job, projector, spared } = this;
    const names = signals.map((signal) => job.net.signals[signal].name);
    const mayGoWhole =
      job.net.signals.length > TUNING.smallNetSignals && job.net.transitions.length <= TUNING.smallNetTransitions;
    for (;;) {
      const view = { signals, own: [job.signal], reach: this.reach, spared };
      const projected = job.method === 'contraction' ? projector.project(view) : undefined;
      const dummies = projected?.net.transitions.filter(({ signal }) => signal < 0).length ?? Infinity;
      const needsReduction =
        !projected || (dummies > TUNING.mostDummies && job.net.signals.length > TUNING.smallNetSignals);
      // With the orders left out anyway, a small net is better whole: it has lost none of its timing.
      const projection = (needsReduction || this.projectionGrew) && mayGoWhole ? undefined : projected;
      const net = projection?.net ?? job.net;
      const most = projection && mayGoWhole ? Math.min(maxStates, TUNING.mostStatesOfProjection) : maxStates;
      const reduced = needsReduction || !projection ? this.exploreByPartialOrders(net, names, most) : undefined;
      const explored =
        reduced ??
        this.explorer.explore(net, {
          maxStates: most,
          maxMegabytes: TUNING.megabytesPerOutput,
          ...watching(this.context),
          traces: signals.length === job.net.signals.length,
        });
      if (explored.status === 'limit' && most < maxStates) {
        this.projectionGrew = true;
        continue;
      }
      if (explored.status === 'limit') return explored;
      if (explored.status === 'complete') {
        const seen = { net, ...explored, signals };
        return { ...seen, conflicts: analyseCoding(seen.net, seen.graph).conflicts };
      }
      const culprit = explored.findings
        .map(({ kind, subject }) => (kind === 'unsafe' ? projection?.contracted.get(subject) : undefined))
        .find((each) => each !== undefined);
      if (culprit !== undefined) spared.add(culprit);
      else if (projection && !projection.whole && this.reach < TUNING.reachDoublesBelow) this.reach *= 2;
      else return explored;
    }
  }

  /** More signals: one that tells the sides of a conflict apart and leaves the fewest, or else the nearest few. */
  private widened(local: Explored, signals: readonly number[]): Explored | 'real' {
    const near = this.projector
      .nearest([this.job.signal], signals.length + TUNING.neighbours)
      .filter((signal) => !signals.includes(signal));
    const { traceTo, conflicts = [] } = local.status === 'complete' ? local : {};
    const replayed = conflicts.slice(0, TUNING.conflictsReplayed);
    const telling =
      traceTo &&
      replayed.map(({ states }) => tellingSignals(this.projector, [traceTo(states[0]), traceTo(states[1])], signals));
    const isInWholeNet = telling?.some((each) => each?.length === 0);
    // A small net is cheap to widen to the end, which settles the question for certain.
    if (isInWholeNet && this.reach < Infinity && signals.length > TUNING.signalsBeforeRealConflict) return 'real';
    const candidates = near
      .filter((signal) => telling?.some((each) => each?.includes(signal)))
      .slice(0, TUNING.candidates);
    let best: Local | undefined;
    for (const signal of candidates) {
      if (best?.conflicts.length === 0) break;
      const tried = this.explore([...signals, signal]);
      if (tried.status === 'complete' && tried.conflicts.length < (best?.conflicts ?? conflicts).length) best = tried;
    }
    if (best) return best;
    const rest =
      near.length > 0 ? near : [...this.job.net.signals.keys()].filter((signal) => !signals.includes(signal));
    const more = [...signals, ...rest.slice(0, Math.max(TUNING.leastSignalsAdded, signals.length >> 2))];
    if (this.reach < Infinity) this.reach += TUNING.reachPerWidening;
    this.tried = more;
    return this.explore(more);
  }

  /** The first graph in which the output has no conflict. */
  solve(): Explored | 'real' {
    this.tried = this.projector.triggersOf(this.job.signal);
    let local: Explored | 'real' = this.explore(this.tried);
    while (
      local !== 'real' &&
      (local.status === 'failed' || (local.status === 'complete' && local.conflicts.length > 0))
    ) {
      if (local.status === 'complete') this.tried = local.signals;
      if (this.tried.length === this.job.net.signals.length) return local.status === 'failed' ? local : 'real';
      local = this.widened(local, this.tried);
    }
    if (local === 'real' || local.status !== 'limit' || this.limitFor(this.tried) === this.job.maxLocalStates)
      return local;
    this.tried = [...this.job.net.signals.keys()];
    const whole = this.explore(this.tried);
    return whole.status === 'complete' && whole.conflicts.length > 0 ? 'real' : whole;
  }
}

export async function synthesiseOutput(job: OutputJob, context: StageContext): Promise<OutputResult> {
  const { net, signal, style, widenUpTo } = job;
  const synthesiser = await context.engine('synthesiser');
  const search = new OutputSynthesis(job, await context.engine('explorer'), context);
  const local = search.solve();
  if (local === 'real') return { status: 'conflict', signals: search.tried };
  if (local.status === 'failed') return { status: 'failed', findings: local.findings };
  if (local.status === 'limit') return { status: 'limit', reason: local.reason };
  const equationOf = (each: Local): Equation =>
    synthesiser.synthesise(each.net, each.graph, { style, budget: job.budget, signals: [net.signals[signal].name] })
      .equations[0];
  let equation = equationOf(local);
  // More signals bring more timing and more context, and so perhaps fewer literals.
  for (let count: number = TUNING.leastSignalsAdded; widenUpTo > 0 && countLiterals([equation]) > 1; count *= 2) {
    const more = search.projector.nearest(local.signals, count);
    const wider = search.explore([...local.signals, ...more], widenUpTo);
    if (wider.status === 'limit') break;
    const other = wider.status === 'complete' && wider.conflicts.length === 0 ? equationOf(wider) : equation;
    const gained = countLiterals([other]) < countLiterals([equation]);
    if (gained) equation = other;
    if (more.length !== count) break;
    // In a large net the search ends with the first widening that gains nothing.
    if (!gained && net.signals.length > TUNING.smallNetSignals) break;
  }
  return { status: 'done', equation, signals: local.signals.length, states: local.graph.size };
}
