/**
 * Inserts a signal into a behaviour: its edges get regions of their own, and the edges of some other gates wait for them,
 * which acknowledges them.
 *
 * Invariant: no given net waits, and no edge is disabled. So the result is speed-independent, and looks as before from outside.
 */
import type { Behaviour, Wire } from './behaviour.ts';

/** In a list of what each state asks of the new signal, beside 0 and 1. */
export const HOLD = 2;

/** The states of a behaviour, each with the value that the new signal has there once it has switched. */
export interface Settled {
  readonly behaviour: Behaviour;
  readonly size: number;
  readonly origin: Int32Array;
  readonly value: Uint8Array;
  readonly start: Int32Array;
  readonly target: Int32Array;
  readonly flips: Int32Array;
}

/** Where one edge of the new signal may be excited. */
export interface Region {
  readonly pending: Uint8Array;
  /** By edge of the settled graph: it waits there while the new signal is excited. */
  readonly delayed: Uint8Array;
  /** The wires that wait somewhere. */
  readonly waiters: readonly number[];
  readonly size: number;
}

function settleFrom(behaviour: Behaviour, drive: Uint8Array, initial: number): Settled {
  const numbers = new Int32Array(2 * behaviour.size).fill(-1);
  const [origin, value, start, target, flips] = [[0], [initial], [0], [] as number[], [] as number[]];
  numbers[initial] = 0;
  for (let node = 0; node < origin.length; node++) {
    const state = origin[node];
    for (let edge = behaviour.start[state]; edge < behaviour.start[state + 1]; edge++) {
      const to = behaviour.target[edge];
      const next = drive[to] === HOLD ? value[node] : drive[to];
      if (numbers[2 * to + next] < 0) {
        numbers[2 * to + next] = origin.push(to) - 1;
        value.push(next);
      }
      target.push(numbers[2 * to + next]);
      flips.push(behaviour.flips[edge]);
    }
    start.push(target.length);
  }
  const [origins, starts, targets, flipped] = [origin, start, target, flips].map((each) => new Int32Array(each));
  const size = origin.length;
  return {
    behaviour,
    size,
    origin: origins,
    value: new Uint8Array(value),
    start: starts,
    target: targets,
    flips: flipped,
  };
}

/** Nothing if the signal would be a constant. It starts with the value that gives the fewer states. */
export function settle(behaviour: Behaviour, drive: Uint8Array): Settled | undefined {
  if (!drive.includes(0) || !drive.includes(1)) return undefined;
  const all = (drive[0] === HOLD ? [0, 1] : [drive[0]]).map((initial) => settleFrom(behaviour, drive, initial));
  return all.reduce((a, b) => (b.size < a.size ? b : a));
}

/**
 * The least region in which the edge to a value can be excited, if only the given wires may wait for it. Nothing if the
 * signal could then be disabled.
 */
export function regionOf(settled: Settled, to: number, mayWait: (wire: number) => boolean): Region | undefined {
  const { size, value, start, target, flips } = settled;
  const pending = new Uint8Array(size);
  const taken = new Uint8Array(target.length);
  const stack: number[] = [];
  const take = (edge: number): void => {
    if (taken[edge]) return;
    taken[edge] = 1;
    stack.push(edge);
  };
  const sourceOf = new Int32Array(target.length);
  let count = 0;
  for (let node = 0; node < size; node++) {
    for (let edge = start[node]; edge < start[node + 1]; edge++) {
      sourceOf[edge] = node;
      if (value[node] !== to && value[target[edge]] === to) take(edge);
    }
  }
  // What is enabled beside an edge that is taken must stay enabled after it.
  const keepEnabled = (before: number, after: number): void => {
    for (let edge = start[after]; edge < start[after + 1]; edge++) if (flips[edge] === flips[before]) take(edge);
  };
  for (let edge = stack.pop(); edge !== undefined; edge = stack.pop()) {
    const [from, node] = [sourceOf[edge], target[edge]];
    if (value[node] !== to) return undefined;
    const isEntry = value[from] !== to;
    for (let other = start[from]; other < start[from + 1]; other++) {
      if (other === edge || !(isEntry || taken[other])) continue;
      keepEnabled(other, node);
      if (!isEntry && value[target[other]] === to) keepEnabled(edge, target[other]);
    }
    if (pending[node]) continue;
    pending[node] = 1;
    count++;
    for (let next = start[node]; next < start[node + 1]; next++) if (!mayWait(flips[next])) take(next);
  }
  const delayed = taken.map((isTaken, edge) => (pending[sourceOf[edge]] && !isTaken ? 1 : 0));
  const waiters = new Set<number>();
  for (let edge = 0; edge < delayed.length; edge++) if (delayed[edge]) waiters.add(flips[edge]);
  return { pending, delayed, waiters: [...waiters], size: count };
}

/** The behaviour with the new signal as its last wire. The regions are those of its fall and its rise. */
export function insert(settled: Settled, regions: readonly [Region, Region], wire: Wire): Behaviour {
  const { behaviour, origin, value } = settled;
  const own = behaviour.wires.length;
  // A state is twice a node, and one more while the new signal is excited.
  const numbers = new Int32Array(2 * settled.size).fill(-1);
  const [states, start, target, flips] = [[0], [0], [] as number[], [] as number[]];
  numbers[0] = 0;
  const addEdge = (state: number, flipped: number): void => {
    if (numbers[state] < 0) numbers[state] = states.push(state) - 1;
    target.push(numbers[state]);
    flips.push(flipped);
  };
  for (const state of states) {
    const node = state >> 1;
    const isExcited = state & 1;
    if (isExcited) addEdge(2 * node, own);
    for (let edge = settled.start[node]; edge < settled.start[node + 1]; edge++) {
      if (isExcited && regions[value[node]].delayed[edge]) continue;
      const next = settled.target[edge];
      addEdge(2 * next + (isExcited || value[next] !== value[node] ? 1 : 0), settled.flips[edge]);
    }
    start.push(target.length);
  }
  const size = states.length;
  const origins = new Int32Array(size);
  const ownValues = new Uint8Array(size);
  for (let at = 0; at < size; at++) {
    origins[at] = origin[states[at] >> 1];
    ownValues[at] = value[states[at] >> 1] ^ (states[at] & 1);
  }
  const values = behaviour.values.map((old) => {
    const column = new Uint8Array(size);
    for (let at = 0; at < size; at++) column[at] = old[origins[at]];
    return column;
  });
  return {
    wires: [...behaviour.wires, wire],
    size,
    values: [...values, ownValues],
    start: new Int32Array(start),
    target: new Int32Array(target),
    flips: new Int32Array(flips),
  };
}
