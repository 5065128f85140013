// Estimates whether a slow inner node can cause a hazard. From each change of the node's function it follows the state
// graph for as long as the node may still lag, looking for an event that the lag would spoil. It is modelled on the
// timed stabilisation of Nelson, "Technology mapping of timed asynchronous circuits".
// Invariant: the estimate only orders the candidates, so it may be wrong either way. The verifier decides.
import { hasRow, type RowSet } from 'rubato-eda/kernel';
import { isDriven, type Net, placeNeighbours, type StateGraph, support, transitionDelay } from 'rubato-eda/model';
import { LONGEST_LAG_PATH, RISK_STEPS } from './tuning.ts';

/** What can make an event wait for a slow node, by what lies causally between the two. The worst comes last. */
export const RISK = { none: 0, padding: 1, assumption: 2, hopeless: 3 } as const;

/** Bits for the kinds of transition on a causal path. */
const INPUT = 1;
const OUTPUT = 2;

/** In the times of a walk: the transition is not caused by the node's change. */
const UNRELATED = -1;

/** The value of a gate that the slow node feeds, in each state. */
export interface Reader {
  readonly settled: RowSet;
  /** While the node is still wrong. */
  readonly lagging: RowSet;
}

export interface Lag {
  /** The settled value of the slow node, and how long it may take. */
  readonly value: RowSet;
  readonly time: number;
  readonly readers: readonly Reader[];
  /** The states in which the node's being wrong holds the output back, which acknowledges the node. */
  readonly holds?: { readonly signal: number; readonly states: RowSet };
  /** The states in which it shorts the top cell. */
  readonly shorts?: RowSet;
}

/** An output on the path can be padded, and an input can be assumed to be slow. */
function riskThrough(kinds: number): number {
  if (kinds & OUTPUT) return RISK.padding;
  return kinds & INPUT ? RISK.assumption : RISK.hopeless;
}

/** Whether an edge makes a reader switch to a wrong value. `before` says what the readers saw in its first state. */
function upsets({ readers, shorts }: Lag, from: number, to: number, before: keyof Reader): boolean {
  if (shorts !== undefined && hasRow(shorts, to)) return true;
  for (const { settled, lagging } of readers) {
    const value = hasRow(lagging, to);
    const previous = hasRow(before === 'settled' ? settled : lagging, from);
    if (value !== hasRow(settled, to) && value !== previous) return true;
  }
  return false;
}

/** For each transition, those that mark its places or switch the signals of its guards. */
function causesIn(net: Net): number[][] {
  const { producers } = placeNeighbours(net);
  const edgesOf = (name: string): number[] =>
    [...net.transitions.keys()].filter((index) => net.signals[net.transitions[index].signal]?.name === name);
  return net.transitions.map(({ rules }) =>
    rules.flatMap(({ place, guard }) => [...producers[place], ...(guard ? support(guard).flatMap(edgesOf) : [])]),
  );
}

export class LagAnalysis {
  /** The edges that all estimates so far have looked at. */
  steps = 0;
  private readonly net: Net;
  private readonly graph: StateGraph;
  private readonly causes: readonly (readonly number[])[];
  private readonly leastDelays: readonly number[];
  private readonly kinds: readonly number[];
  /** For each state, the number of the last walk that came to it. */
  private readonly visitedBy: Int32Array;
  private walks = 0;

  /** `outputDelay` is the least delay that an output is expected to have once it is mapped. */
  constructor(net: Net, graph: StateGraph, outputDelay: number) {
    this.net = net;
    this.graph = graph;
    this.causes = causesIn(net);
    this.leastDelays = net.transitions.map((each) => (isDriven(net, each) ? outputDelay : transitionDelay(each)[0]));
    this.kinds = net.transitions.map((each) => {
      if (each.signal < 0) return 0;
      return isDriven(net, each) ? OUTPUT : INPUT;
    });
    this.visitedBy = new Int32Array(graph.size);
  }

  /** The worst level of `RISK` that the lag runs. */
  riskOf(lag: Lag): number {
    const { start, target, transition } = this.graph.edges;
    // For each transition that changes the node's function, the states that it leads to.
    const changes = new Map<number, number[]>();
    this.steps += target.length;
    for (let state = 0; state < this.graph.size; state++) {
      for (let edge = start[state]; edge < start[state + 1]; edge++) {
        const next = target[edge];
        if (hasRow(lag.value, state) === hasRow(lag.value, next)) continue;
        // No event comes between the change and the harm, so there is nothing to delay.
        if (upsets(lag, state, next, 'settled')) return RISK.hopeless;
        const known = changes.get(transition[edge]);
        if (known) known.push(next);
        else changes.set(transition[edge], [next]);
      }
    }
    return this.riskAfter(changes, lag);
  }

  /** One depth-first walk for each transition that changes the node. */
  private riskAfter(changes: ReadonlyMap<number, readonly number[]>, lag: Lag): number {
    const { net, causes, leastDelays, kinds, visitedBy } = this;
    const { start, target, transition } = this.graph.edges;
    const { value, time, holds } = lag;
    // For each transition on the current path: the least time since the change, and the kinds of event in between.
    const times = new Float64Array(causes.length).fill(UNRELATED);
    const kindsBetween = new Uint8Array(causes.length);
    let worst: number = RISK.none;
    let lastStep = 0;

    const walk = (state: number, depth: number): void => {
      if (visitedBy[state] === this.walks || depth > LONGEST_LAG_PATH || this.steps > lastStep) return;
      this.steps += start[state + 1] - start[state];
      visitedBy[state] = this.walks;
      for (let edge = start[state]; edge < start[state + 1] && worst < RISK.hopeless; edge++) {
        const fired = transition[edge];
        const next = target[edge];
        let earliest = UNRELATED;
        let between = 0;
        for (const cause of causes[fired]) {
          if (times[cause] === UNRELATED) continue;
          earliest = Math.max(earliest, times[cause] + leastDelays[fired]);
          between |= kindsBetween[cause] | kinds[fired];
        }
        const acknowledges = holds?.signal === net.transitions[fired].signal && hasRow(holds.states, state);
        if (earliest > time || acknowledges) continue;
        const turnsBack = hasRow(value, state) !== hasRow(value, next);
        if (turnsBack || upsets(lag, state, next, 'lagging')) {
          worst = Math.max(worst, riskThrough(between));
          continue;
        }
        const previousTime = times[fired];
        const previousKinds = kindsBetween[fired];
        times[fired] = earliest;
        kindsBetween[fired] = between;
        walk(next, depth + 1);
        times[fired] = previousTime;
        kindsBetween[fired] = previousKinds;
      }
    };

    for (const [fired, states] of changes) {
      this.walks++;
      lastStep = this.steps + RISK_STEPS.perNode / changes.size;
      times[fired] = 0;
      for (const state of states) walk(state, 0);
      times[fired] = UNRELATED;
    }
    return worst;
  }
}
