import type { Bit } from './formula.ts';

/** The edges out of state s are those from `start[s]` up to `start[s + 1]`. */
export interface Edges {
  readonly start: Uint32Array;
  readonly target: Uint32Array;
  /** An index into the net's transitions. */
  readonly transition: Uint32Array;
}

/**
 * The reachable states of a net: marking, signal values and latched guards. State 0 is the initial one.
 * Each array holds one row of words for each state, with bit i of a row in word `i >>> 5`.
 */
export interface StateGraph {
  readonly size: number;
  readonly signalCount: number;
  /** Rows of `keyWords`: the signals' values, then from bit `signalCount` the places, then the latched guards. */
  readonly keys: Uint32Array;
  readonly keyWords: number;
  /** The width of a row with one bit for each signal. */
  readonly signalWords: number;
  /** Signals with an enabled transition, even if timing never lets it fire first. */
  readonly enabled: Uint32Array;
  /** Signals with a transition that is enabled now or after dummies. */
  readonly excited: Uint32Array;
  /** Every firing that timing allows. Empty if the explorer was told to leave them out. */
  readonly edges: Edges;
  /** The `fingerprint` of the net, once a stage hands the graph on. A proof may lean on it only if that matches. */
  readonly net?: string;
}

function bitOf(rows: Uint32Array, words: number, row: number, bit: number): Bit {
  return (rows[row * words + (bit >>> 5)] >>> bit) & 1 ? 1 : 0;
}

export function signalValue(graph: StateGraph, state: number, signal: number): Bit {
  return bitOf(graph.keys, graph.keyWords, state, signal);
}

export function isMarked(graph: StateGraph, state: number, place: number): boolean {
  return bitOf(graph.keys, graph.keyWords, state, graph.signalCount + place) === 1;
}

export function isEnabled(graph: StateGraph, state: number, signal: number): boolean {
  return bitOf(graph.enabled, graph.signalWords, state, signal) === 1;
}

export function isExcited(graph: StateGraph, state: number, signal: number): boolean {
  return bitOf(graph.excited, graph.signalWords, state, signal) === 1;
}

/** One word of a state's signal values. */
export function codeWord(graph: StateGraph, state: number, word: number): number {
  const spare = 32 * (word + 1) - graph.signalCount;
  const bits = graph.keys[state * graph.keyWords + word];
  if (spare <= 0) return bits;
  return spare >= 32 ? 0 : (bits << spare) >>> spare;
}

export function hasEdges(graph: StateGraph): boolean {
  return graph.edges.start.length > 0;
}

/** The same edges turned round, so that `target` holds where each one comes from. */
export function reverseEdges({ start, target, transition }: Edges): Edges {
  const size = start.length - 1;
  const reversed = {
    start: new Uint32Array(size + 1),
    target: new Uint32Array(target.length),
    transition: new Uint32Array(target.length),
  };
  for (let edge = 0; edge < target.length; edge++) reversed.start[target[edge] + 1]++;
  for (let state = 0; state < size; state++) reversed.start[state + 1] += reversed.start[state];
  const free = reversed.start.slice();
  for (let state = 0; state < size; state++) {
    for (let edge = start[state]; edge < start[state + 1]; edge++) {
      const slot = free[target[edge]]++;
      reversed.target[slot] = state;
      reversed.transition[slot] = transition[edge];
    }
  }
  return reversed;
}
