/**
 * Sets of states as binary decision diagrams that skip no level, which saturation needs. A set is the number of its top node.
 *
 * Invariant: nodes are shared, so two sets are equal just if their numbers are. Only the empty set has no level of its own.
 */
import { KeyTable } from 'rubato-eda/kernel';
import { IntList } from '../search/int-list.ts';

export const EMPTY = 0;
/** The set below the last level, which holds the one state of no bits. */
const WHOLE = 1;

export class DiagramFull extends Error {}

/** For each level from `top` on: a value, or `ANY`. */
export interface Cube {
  readonly top: number;
  readonly values: Int8Array;
}

export const ANY = -1;

/** It applies where the state lies in its cube, and then gives the values of `after`, where those are not `ANY`. */
export interface Event extends Cube {
  readonly id: number;
  readonly after: Int8Array;
}

/** The first keys of what is remembered. Those of events follow. */
const UNION = 0;
const INTERSECTION = 1;
const DIFFERENCE = 2;
export const FIRST_FREE_KEY = 3;

/** A node is three words and a slot, and an answer one word more. */
const BYTES_PER_ENTRY = 32;
const ENTRIES_BETWEEN_CHECKS = 0xffff;
/** Work that has filled the memory this many times over is going round in circles. */
const WORK_PER_ENTRY = 4;

export class Diagrams {
  readonly levels: number;
  /** Triples of level, low child and high child. */
  private readonly nodes = new KeyTable(3);
  private asked = new KeyTable(3);
  private answers = new IntList();
  private readonly key = new Int32Array(3);
  private readonly maxEntries: number;
  private readonly onProgress: (nodes: number) => void;
  private work = 0;

  constructor(levels: number, maxMegabytes: number, onProgress: (nodes: number) => void) {
    this.levels = levels;
    this.maxEntries = (maxMegabytes * 2 ** 20) / BYTES_PER_ENTRY;
    this.onProgress = onProgress;
    for (const leaf of [EMPTY, WHOLE]) this.nodes.add(Int32Array.of(levels, leaf, leaf));
  }

  levelOf(set: number): number {
    return this.nodes.keys[3 * set];
  }

  childOf(set: number, value: number): number {
    return this.nodes.keys[3 * set + 1 + value];
  }

  node(level: number, low: number, high: number): number {
    if (low === EMPTY && high === EMPTY) return EMPTY;
    return this.nodes.add(this.keyOf(level, low, high));
  }

  /** A remembered answer, or -1. */
  recall(operation: number, a: number, b: number): number {
    const slot = this.asked.find(this.keyOf(operation, a, b));
    return slot < 0 ? -1 : this.answers.items[slot];
  }

  /** Answers are dropped when memory runs short, and only nodes that do not fit end the work. */
  remember(operation: number, a: number, b: number, answer: number): number {
    if (this.asked.add(this.keyOf(operation, a, b)) === this.answers.length) this.answers.push(answer);
    if ((++this.work & ENTRIES_BETWEEN_CHECKS) !== 0) return answer;
    this.onProgress(this.nodes.size);
    if (2 * this.nodes.size > this.maxEntries || this.work > WORK_PER_ENTRY * this.maxEntries) throw new DiagramFull();
    if (this.nodes.size + this.asked.size > this.maxEntries)
      [this.asked, this.answers] = [new KeyTable(3), new IntList()];
    return answer;
  }

  union(a: number, b: number): number {
    if (a === EMPTY || a === b) return b;
    return b === EMPTY ? a : this.combine(UNION, Math.min(a, b), Math.max(a, b));
  }

  intersection(a: number, b: number): number {
    if (a === EMPTY || b === EMPTY) return EMPTY;
    return a === b ? a : this.combine(INTERSECTION, Math.min(a, b), Math.max(a, b));
  }

  difference(a: number, b: number): number {
    if (a === EMPTY || a === b) return EMPTY;
    return b === EMPTY ? a : this.combine(DIFFERENCE, a, b);
  }

  /** The set of one state, given by level. */
  of(state: Uint8Array): number {
    return state.reduceRight(
      (below, value, level) => (value ? this.node(level, EMPTY, below) : this.node(level, below, EMPTY)),
      WHOLE,
    );
  }

  has(set: number, state: Uint8Array): boolean {
    let node = set;
    for (let level = 0; level < this.levels && node !== EMPTY; level++) node = this.childOf(node, state[level]);
    return node !== EMPTY;
  }

  /** The state of a set, which is not empty, that differs from a given one in the fewest bits. */
  nearest(set: number, to: Uint8Array): Uint8Array {
    const costOf = this.fold(Infinity, 0, (level, low, high) => Math.min(low + to[level], high + 1 - to[level]));
    let node = set;
    return to.map((wanted) => {
      const [same, other] = [this.childOf(node, wanted), this.childOf(node, 1 - wanted)];
      const keeps = costOf(same) <= costOf(other) + 1;
      node = keeps ? same : other;
      return keeps ? wanted : 1 - wanted;
    });
  }

  count(set: number): bigint {
    return this.fold(0n, 1n, (_, low, high) => low + high)(set);
  }

  /** The states of a set with every level set to 0 that is not kept. */
  projector(isKept: (level: number) => boolean): (set: number) => number {
    return this.fold(EMPTY, WHOLE, (level, low, high) =>
      isKept(level) ? this.node(level, low, high) : this.node(level, this.union(low, high), EMPTY),
    );
  }

  /** What an event makes of those states of a set to which it applies. */
  image(set: number, { top, values, after }: Omit<Event, 'id'>): number {
    const known = new Map<number, number>();
    const visit = (node: number): number => {
      const level = this.levelOf(node);
      if (node === EMPTY || level >= top + values.length) return node;
      let result = known.get(node);
      if (result !== undefined) return result;
      const children = [EMPTY, EMPTY];
      for (let value = 0; value < 2; value++) {
        if (level >= top && values[level - top] === 1 - value) continue;
        const next = level < top || after[level - top] === ANY ? value : after[level - top];
        children[next] = this.union(children[next], visit(this.childOf(node, value)));
      }
      result = this.node(level, children[0], children[1]);
      known.set(node, result);
      return result;
    };
    return visit(set);
  }

  within(set: number, cube: Cube): number {
    return this.image(set, { ...cube, after: cube.values });
  }

  /** A quick test of whether a set has a state in a cube, which looks only at the levels of the cube. */
  meeter(set: number): (cube: Cube) => boolean {
    const layers = [[set]];
    for (let level = 0; level < this.levels; level++) {
      const children = layers[level].flatMap((node) => [this.childOf(node, 0), this.childOf(node, 1)]);
      layers.push([...new Set(children)].filter((node) => node !== EMPTY));
    }
    return ({ top, values }) => {
      const seen = new Set<number>();
      const meets = (node: number, at: number): boolean => {
        if (node === EMPTY || seen.has(node)) return false;
        if (at === values.length) return true;
        seen.add(node);
        return (
          (values[at] !== 1 && meets(this.childOf(node, 0), at + 1)) ||
          (values[at] !== 0 && meets(this.childOf(node, 1), at + 1))
        );
      };
      return layers[top].some((node) => meets(node, 0));
    };
  }

  private keyOf(a: number, b: number, c: number): Int32Array {
    const { key } = this;
    key[0] = a;
    key[1] = b;
    key[2] = c;
    return key;
  }

  private apply(operation: number, a: number, b: number): number {
    if (operation === UNION) return this.union(a, b);
    return operation === INTERSECTION ? this.intersection(a, b) : this.difference(a, b);
  }

  private combine(operation: number, a: number, b: number): number {
    const known = this.recall(operation, a, b);
    if (known >= 0) return known;
    const low = this.apply(operation, this.childOf(a, 0), this.childOf(b, 0));
    const high = this.apply(operation, this.childOf(a, 1), this.childOf(b, 1));
    return this.remember(operation, a, b, this.node(this.levelOf(a), low, high));
  }

  /** A value for each set, from those of its children. */
  private fold<Value>(
    empty: Value,
    whole: Value,
    join: (level: number, low: Value, high: Value) => Value,
  ): (set: number) => Value {
    const known = new Map([
      [EMPTY, empty],
      [WHOLE, whole],
    ]);
    const visit = (node: number): Value => {
      const value =
        known.get(node) ?? join(this.levelOf(node), visit(this.childOf(node, 0)), visit(this.childOf(node, 1)));
      known.set(node, value);
      return value;
    };
    return visit;
  }
}
