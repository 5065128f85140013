// Infers the initial values that an STG does not state, by playing its token game: first in fair runs, then exhaustively.
// A wrong guess cannot lead to a pass, since exploration then finds the STG inconsistent.
import { KeyTable } from '../kernel/key-table.ts';
import type { Bit } from '../model/formula.ts';
import type { Net } from '../model/net.ts';

export interface InferredValue {
  readonly value: Bit;
  /**
   * `run`: a run shows it. `none`: no `+` or `-` edge of the signal can fire, so it is taken as 0.
   * `structure`: no run was found, and the edge nearest to the marking decided; exploration refuses a wrong guess.
   */
  readonly evidence: 'run' | 'structure' | 'none';
}

/** Reading a file must stay quick, whatever the size of its state space. */
const EFFORT = {
  /** Steps of the fair runs, for each arc and place and in addition: enough to go round any cycle many times. */
  runStepsPerArc: 50,
  runSteps: 100_000,
  /** Steps of the exhaustive search, which only signals that the runs missed need. */
  searchSteps: 20_000_000,
} as const;

/** The net's token game, without guards, delays and check-only rules. */
interface Game {
  readonly net: Net;
  readonly pre: readonly (readonly number[])[];
  readonly consumers: readonly (readonly number[])[];
  /** The signals whose value is still wanted. */
  readonly open: Set<number>;
  /** Notes that a transition fires after an even or odd number of toggles of its signal. */
  see(transition: number, parity: number): void;
}

/**
 * The values at the start of the given signals, each from its first `+` or `-` edge on a run and the toggles
 * before it. The work is linear in the net, plus a constant, however many states it has.
 */
export function inferInitialValues(net: Net, signals: Iterable<number>): Map<number, InferredValue> {
  const values = new Map<number, InferredValue>();
  for (const signal of signals) values.set(signal, { value: 0, evidence: 'none' });
  if (values.size === 0) return values;
  const pre = net.transitions.map(({ rules }) => rules.filter((rule) => !rule.check).map((rule) => rule.place));
  const consumers = net.places.map((): number[] => []);
  pre.forEach((places, transition) => {
    for (const place of places) consumers[place].push(transition);
  });
  const open = new Set<number>();
  const see = (transition: number, parity: number): void => {
    const { signal, edge } = net.transitions[transition];
    if (edge === '~' || !open.delete(signal)) return;
    values.set(signal, { value: (edge === '-') === (parity === 0) ? 1 : 0, evidence: 'run' });
  };
  const game = { net, pre, consumers, open, see };

  for (const transition of firableWithLastingTokens(game)) {
    const { signal, edge } = net.transitions[transition];
    if (edge === '~' || !values.has(signal) || open.has(signal)) continue;
    open.add(signal);
    values.set(signal, { value: edge === '-' ? 1 : 0, evidence: 'structure' });
  }
  walk(game);
  if (open.size > 0 && searchAll(game)) for (const signal of open) values.set(signal, { value: 0, evidence: 'none' });
  return values;
}

/** The transitions that could fire if none took a token away, nearest first: all that really can, and maybe more. */
function firableWithLastingTokens({ net, pre, consumers }: Game): number[] {
  const missing = pre.map((places) => places.length);
  const reached = new Set(net.places.flatMap((place, index) => (place.marked ? [index] : [])));
  const order: number[] = [];
  for (const place of reached) {
    for (const transition of consumers[place]) {
      if (--missing[transition] > 0) continue;
      order.push(transition);
      for (const next of net.transitions[transition].post) reached.add(next);
    }
  }
  return order;
}

/** Fair runs that take the least used branch at each choice, and start again at a dead end. */
function walk({ net, pre, consumers, open, see }: Game): void {
  const size = net.transitions.reduce((sum, { rules, post }) => sum + rules.length + post.length, net.places.length);
  const uses = new Int32Array(pre.length);
  for (let steps = EFFORT.runStepsPerArc * size + EFFORT.runSteps; steps > 0 && open.size > 0; steps -= size) {
    const marked = new Uint8Array(net.places.length);
    const parity = new Uint8Array(net.signals.length + 1);
    const missing = Int32Array.from(pre, (places) => places.length);
    const queue: number[] = [];
    const mark = (place: number): void => {
      if (marked[place]) return;
      marked[place] = 1;
      steps -= consumers[place].length;
      for (const transition of consumers[place]) if (--missing[transition] === 0) queue.push(transition);
    };
    for (const [index, place] of net.places.entries()) if (place.marked) mark(index);
    for (let head = 0; head < queue.length && steps > 0 && open.size > 0; head++) {
      let chosen = queue[head];
      if (missing[chosen] > 0) continue;
      for (const place of pre[chosen]) {
        for (const rival of consumers[place]) {
          if (missing[rival] > 0) continue;
          see(rival, parity[net.transitions[rival].signal + 1]);
          if (uses[rival] < uses[chosen]) chosen = rival;
        }
      }
      uses[chosen]++;
      parity[net.transitions[chosen].signal + 1] ^= 1;
      for (const place of pre[chosen]) {
        marked[place] = 0;
        for (const transition of consumers[place]) missing[transition]++;
      }
      net.transitions[chosen].post.forEach(mark);
    }
  }
}

/** Breadth first over markings, for a bounded number of steps. Whether it saw them all. */
function searchAll({ net, pre, consumers, open, see }: Game): boolean {
  const parityBit = new Map([...open].map((signal, index) => [signal, net.places.length + index]));
  const table = new KeyTable(((net.places.length + open.size) >> 5) + 1);
  const state = new Int32Array(table.words);
  const next = new Int32Array(table.words);
  const bit = (index: number): number => (state[index >> 5] >>> index) & 1;
  for (const [index, place] of net.places.entries()) if (place.marked) state[index >> 5] |= 1 << index;
  table.add(state);
  let steps = EFFORT.searchSteps;
  for (let index = 0; index < table.size && open.size > 0; index++) {
    table.read(index, state);
    for (let transition = 0; transition < pre.length; transition++) {
      const places = pre[transition];
      steps -= places.length + 1;
      if (steps < 0) return false;
      if (places.length === 0 || !places.every(bit)) continue;
      const { signal, post } = net.transitions[transition];
      const parity = parityBit.get(signal);
      next.set(state);
      if (parity !== undefined) {
        see(transition, bit(parity));
        next[parity >> 5] ^= 1 << parity;
      }
      for (const place of places) next[place >> 5] &= ~(1 << place);
      for (const place of post) if (consumers[place].length > 0) next[place >> 5] |= 1 << place;
      table.add(next);
      steps -= 4 * table.words + post.length;
    }
  }
  return true;
}
