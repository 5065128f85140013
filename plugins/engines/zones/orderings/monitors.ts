/**
 * One small automaton for each ordering, which holds back the last edge of the slow path while the fast path is under
 * way. It starts when `from` fires, at some time t, and then points at one edge of each path.
 *
 * Invariant: the edge of `fast` at which it points has been excited ever since the one before it fired, and so fires by t
 * plus the upper bounds up to it. The edge of `slow` was not yet excited when the one before it fired, and so fires no
 * sooner than t plus the lower bounds up to it. Where either cannot be told, the monitor gives up. So for delays that
 * meet an ordering, its monitor holds back only firings that cannot happen.
 */
import { type PathPair, START } from 'rubato-eda/model';
import type { Move } from '../system/machine.ts';
import { NO_EDGE, type PathEdges } from './edges.ts';

/** Its state is 0 while it is idle, and otherwise 1 + fast * (the length of slow) + slow, for the two positions. */
interface Monitor {
  readonly fast: readonly number[];
  readonly slow: readonly number[];
  readonly word: number;
  readonly shift: number;
  readonly mask: number;
}

/** The sign bit is left alone, so that a state read from a word is never negative. */
const BITS_PER_WORD = 31;

const stateOf = ({ word, shift, mask }: Monitor, key: Int32Array): number => (key[word] >> shift) & mask;

export class Monitors {
  /** The words of a state: those of the machine, and then those of the monitors. */
  readonly words: number;
  private readonly edges: PathEdges;
  private readonly all: Monitor[] = [];
  private readonly atStart: Monitor[] = [];
  /** By edge. */
  private readonly startedBy: Monitor[][];
  /** How many monitors run in the state that was entered last. */
  runningCount = 0;
  /** Those monitors, and for each the edge that it holds back, if any, and the edge of `fast` at which it points. */
  private readonly running: Monitor[] = [];
  private readonly held: Int32Array;
  private readonly awaited: Int32Array;

  constructor(edges: PathEdges, orderings: readonly PathPair[], machineWords: number) {
    this.edges = edges;
    this.held = new Int32Array(orderings.length);
    this.awaited = new Int32Array(orderings.length);
    this.startedBy = Array.from({ length: edges.count }, () => []);
    let word = machineWords - 1;
    let shift = BITS_PER_WORD;
    for (const { from, fast, slow } of orderings) {
      const width = 32 - Math.clz32(fast.length * slow.length);
      if (shift + width > BITS_PER_WORD) [word, shift] = [word + 1, 0];
      const [fastEdges, slowEdges] = [fast, slow].map((path) => path.map((name) => edges.named(name)));
      const monitor = { fast: fastEdges, slow: slowEdges, word, shift, mask: 2 ** width - 1 };
      shift += width;
      this.all.push(monitor);
      (from === START ? this.atStart : this.startedBy[edges.named(from)]).push(monitor);
    }
    this.words = word + 1;
  }

  /** The initial state, with the monitors that start there. */
  initial(start: Int32Array): Int32Array {
    const key = new Int32Array(this.words);
    key.set(start);
    for (const monitor of this.atStart) key[monitor.word] |= this.pointAt(monitor, 0, 0, key) << monitor.shift;
    return key;
  }

  /** Takes a state in hand, for `holdsBack` and `follow`. */
  enter(key: Int32Array): void {
    const { all, running, held, awaited } = this;
    let count = 0;
    for (let at = 0; at < all.length; at++) {
      const monitor = all[at];
      const state = stateOf(monitor, key);
      if (state === 0) continue;
      const { fast, slow } = monitor;
      const isAtLast = state % slow.length === 0;
      running[count] = monitor;
      held[count] = isAtLast ? slow[slow.length - 1] : NO_EDGE;
      awaited[count] = isAtLast ? fast[state / slow.length - 1] : NO_EDGE;
      count++;
    }
    this.runningCount = count;
  }

  holdsBack(edge: number): boolean {
    for (let at = 0; at < this.runningCount; at++) if (this.awaitedBefore(edge, at) !== NO_EDGE) return true;
    return false;
  }

  /** The edge for which one of the running monitors holds another back, or else no edge. */
  awaitedBefore(edge: number, at: number): number {
    return this.held[at] === edge ? this.awaited[at] : NO_EDGE;
  }

  /** Writes the monitors' words of the state after a move, whose other words are there already. */
  follow(key: Int32Array, move: Move, edge: number, next: Int32Array, machineWords: number): void {
    for (let word = machineWords; word < this.words; word++) next[word] = 0;
    const { running, edges } = this;
    for (let at = 0; at < this.runningCount; at++) {
      const monitor = running[at];
      next[monitor.word] |= this.advance(monitor, key, move, edge, next) << monitor.shift;
    }
    if (edge === NO_EDGE) return;
    const started = this.startedBy[edge];
    for (let at = 0; at < started.length; at++) {
      const monitor = started[at];
      if (stateOf(monitor, next) !== 0 || edges.isExcited(monitor.slow[0], key)) continue;
      next[monitor.word] |= this.pointAt(monitor, 0, 0, next) << monitor.shift;
    }
  }

  private advance(monitor: Monitor, key: Int32Array, move: Move, edge: number, next: Int32Array): number {
    const { fast, slow } = monitor;
    const state = stateOf(monitor, key) - 1;
    const inFast = Math.floor(state / slow.length);
    let inSlow = state % slow.length;
    if (edge === slow[inSlow]) {
      inSlow++;
      if (inSlow === slow.length || this.edges.isExcited(slow[inSlow], key)) return 0;
    }
    if (edge === fast[inFast]) return this.pointAt(monitor, inFast + 1, inSlow, next);
    return this.edges.staysDue(fast[inFast], key, move, next) ? 1 + inFast * slow.length + inSlow : 0;
  }

  /** The state that points at the first excited edge of `fast` from a position on. Skipping some only ends it sooner. */
  private pointAt({ fast, slow }: Monitor, first: number, inSlow: number, key: Int32Array): number {
    for (let at = first; at < fast.length; at++)
      if (this.edges.isExcited(fast[at], key)) return 1 + at * slow.length + inSlow;
    return 0;
  }
}
