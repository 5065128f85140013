// A zone as a DBM, with the operations of the kernel (assembly/zones.ts). Each is given a canonical DBM and leaves one.
import type { Arena } from './arena.ts';

export const INFINITY = 0x3fffffff;
/** Delays stay below the first and bounds below the second, so that no sum of them overflows. */
export const MAX_TICKS = 2 ** 25;
export const MAX_BOUND = 2 ** 27;

/** Rows are padded to four words, the width of a SIMD vector. */
const strideFor = (size: number): number => (size + 3) & ~3;

/** A canonical difference-bound matrix in the arena. */
export interface Matrix {
  address: number;
  stride: number;
  size: number;
}

export function wordsFor(size: number): number {
  return size * strideFor(size);
}

export function matrixAt(address: number, size: number): Matrix {
  return { address, stride: strideFor(size), size };
}

/**
 * The zone that is being worked on. An operation takes its variables from two lists, `early` and `late`,
 * which the caller fills beforehand and which the operation empties.
 */
export class Zone implements Matrix {
  address = 0;
  stride = 0;
  size = 0;
  /** Where `pack` writes. */
  packed = 0;
  private readonly arena: Arena;
  private capacity = 0;
  private earlyList = 0;
  private lateList = 0;
  private earlyCount = 0;
  private lateCount = 0;

  constructor(arena: Arena) {
    this.arena = arena;
  }

  /** Makes room for this many variables. The zone is lost. */
  reserve(size: number): void {
    this.stride = strideFor(size);
    if (size < this.capacity) return;
    const { arena } = this;
    this.capacity = strideFor(size + (size >>> 1) + 16);
    this.address = arena.allocate(wordsFor(this.capacity));
    this.packed = arena.allocate(wordsFor(this.capacity));
    this.earlyList = arena.allocate(2 * this.capacity);
    this.lateList = arena.allocate(this.capacity);
    arena.kernel.setScratch(4 * arena.allocate(this.capacity));
  }

  /** Starts again with one variable. */
  restart(): void {
    this.size = 1;
    this.arena.words[this.address] = 0;
  }

  /** The most by which one variable can exceed another. */
  bound(variable: number, other: number): number {
    return this.arena.words[this.address + variable * this.stride + other];
  }

  early(variable: number, slack: number): void {
    const at = this.earlyList + 2 * this.earlyCount++;
    this.arena.words[at] = variable;
    this.arena.words[at + 1] = slack;
  }

  late(variable: number): void {
    this.arena.words[this.lateList + this.lateCount++] = variable;
  }

  /** Becomes the part of a zone in which no early variable exceeds a late one by more than its slack, if there is any. */
  order({ address, stride, size }: Matrix): boolean {
    const { earlyList, earlyCount, lateList, lateCount } = this;
    this.size = size;
    this.earlyCount = this.lateCount = 0;
    const { order } = this.arena.kernel;
    return (
      order(
        4 * this.address,
        4 * this.stride,
        4 * address,
        4 * stride,
        size,
        4 * earlyList,
        earlyCount,
        4 * lateList,
        lateCount,
      ) !== 0
    );
  }

  /** Adds a variable that is at most `upper` after the cause, and that no early one exceeds by more than its slack. */
  extend(cause: number, upper: number): number {
    const { address, stride, size, earlyList, earlyCount } = this;
    this.earlyCount = 0;
    this.arena.kernel.extend(4 * address, 4 * stride, size, cause, upper, 4 * earlyList, earlyCount);
    return this.size++;
  }

  /** Copies out the late variables, and returns their largest finite bound in magnitude. */
  gather(target: number): number {
    const { address, stride, lateList, lateCount } = this;
    this.lateCount = 0;
    return this.arena.kernel.gather(
      4 * target,
      4 * strideFor(lateCount),
      4 * address,
      4 * stride,
      4 * lateList,
      lateCount,
    );
  }

  /** Packs the bounds between the late variables where none is before an early one, and returns their size in words. */
  pack(width: number): number {
    const { address, stride, earlyList, earlyCount, lateList, lateCount } = this;
    this.earlyCount = this.lateCount = 0;
    this.arena.kernel.pack(
      4 * this.packed,
      width,
      4 * address,
      4 * stride,
      4 * lateList,
      lateCount,
      4 * earlyList,
      earlyCount,
    );
    return strideFor((lateCount * (lateCount - 1) * width + 3) >>> 2);
  }
}
