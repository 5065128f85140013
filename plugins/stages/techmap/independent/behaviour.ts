// The state graph of a circuit in the making: every net is a signal, and every gate may take any time.
// Invariant: it has no dummies, state 0 is the initial one, and only the edge of a given wire is ever disabled.
import { type Net, type StateGraph, signalValue } from 'rubato-eda/model';

export interface Wire {
  readonly name: string;
  /** A `given` net is not ours to build or delay. A `free` one is hidden, so that it may be built in either polarity. */
  readonly role: 'given' | 'fixed' | 'free';
}

export interface Behaviour {
  readonly wires: readonly Wire[];
  readonly size: number;
  /** For each wire, its value in each state. */
  readonly values: readonly Uint8Array[];
  /** The edges out of state s are those from `start[s]` up to `start[s + 1]`. Each flips one wire. */
  readonly start: Int32Array;
  readonly target: Int32Array;
  readonly flips: Int32Array;
}

/** For each state, the value that a wire is heading for. */
export function nextValues({ size, values, start, flips }: Behaviour, wire: number): Uint8Array {
  const next = values[wire].slice();
  for (let state = 0; state < size; state++) {
    for (let edge = start[state]; edge < start[state + 1]; edge++) if (flips[edge] === wire) next[state] ^= 1;
  }
  return next;
}

/** Each state stands for a set of the graph's, which differ only by dummies. Nothing if there are more than `most`. */
export function behaviourOf(net: Net, graph: StateGraph, wires: readonly Wire[], most: number): Behaviour | undefined {
  const { edges } = graph;
  const signalOf = (edge: number): number => net.transitions[edges.transition[edge]].signal;
  const sets: number[][] = [];
  const numbers = new Map<string, number>();
  const numberOf = (states: readonly number[]): number => {
    const closed = new Set(states);
    for (const state of closed) {
      for (let edge = edges.start[state]; edge < edges.start[state + 1]; edge++)
        if (signalOf(edge) < 0) closed.add(edges.target[edge]);
    }
    const set = [...closed].sort((a, b) => a - b);
    const number = numbers.get(set.join()) ?? sets.push(set) - 1;
    numbers.set(set.join(), number);
    return number;
  };
  const [start, target, flips] = [[0], [] as number[], [] as number[]];
  numberOf([0]);
  for (const set of sets) {
    if (sets.length > most) return undefined;
    const bySignal = new Map<number, number[]>();
    for (const state of set) {
      for (let edge = edges.start[state]; edge < edges.start[state + 1]; edge++) {
        const signal = signalOf(edge);
        if (signal >= 0) bySignal.set(signal, [...(bySignal.get(signal) ?? []), edges.target[edge]]);
      }
    }
    for (const [signal, states] of bySignal) {
      target.push(numberOf(states));
      flips.push(signal);
    }
    start.push(target.length);
  }
  return {
    wires,
    size: sets.length,
    values: wires.map((_, signal) => Uint8Array.from(sets, ([state]) => signalValue(graph, state, signal))),
    start: Int32Array.from(start),
    target: Int32Array.from(target),
    flips: Int32Array.from(flips),
  };
}
