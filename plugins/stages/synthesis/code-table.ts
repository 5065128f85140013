// Cubes, and the table of state codes on which they are tested.
import { countBits, type RowSet } from 'rubato-eda/kernel';

/** A product of literals, each `2 * signal + value`. */
export type Cube = readonly number[];

export function literalCount(cubes: readonly Cube[]): number {
  return cubes.reduce((sum, cube) => sum + cube.length, 0);
}

/** Equal for equal sums of products, in whatever order they are written. */
export function coverKey(cubes: readonly Cube[]): string {
  return cubes
    .map((cube) => `(${cube.toSorted().join()})`)
    .sort()
    .join('');
}

/** Turns a block of 32 by 32 bits over its diagonal, by swapping ever smaller quarters. */
function transposeBlock(block: Int32Array): void {
  for (let span = 16, mask = 0xffff; span !== 0; span >>= 1, mask ^= mask << span) {
    for (let low = 0; low < 32; low = (low + span + 1) & ~span) {
      const swapped = ((block[low] >>> span) ^ block[low + span]) & mask;
      block[low] ^= swapped << span;
      block[low + span] ^= swapped;
    }
  }
}

/**
 * Rows with one bit for each signal, kept by column too, so that a cube is tested on 32 rows at a time.
 * A row may have further bits, which are ignored.
 */
export class CodeTable {
  readonly size: number;
  readonly signals: number;
  /** The length of a set of rows. */
  readonly words: number;
  readonly codeWords: number;
  private readonly rows: Uint32Array;
  private readonly stride: number;
  private readonly columns: Int32Array;

  constructor(rows: Uint32Array, stride: number, size: number, signals: number) {
    const words = (size + 31) >>> 5;
    this.rows = rows;
    this.stride = stride;
    this.size = size;
    this.signals = signals;
    this.words = words;
    this.codeWords = (signals + 31) >>> 5;
    this.columns = new Int32Array(signals * words);
    const block = new Int32Array(32);
    for (let word = 0; word < words; word++) {
      const height = Math.min(32, size - 32 * word);
      for (let part = 0; part < this.codeWords; part++) {
        if (height < 32) block.fill(0);
        for (let row = 0; row < height; row++) block[row] = rows[(32 * word + row) * stride + part];
        transposeBlock(block);
        const width = Math.min(32, signals - 32 * part);
        for (let bit = 0; bit < width; bit++) this.columns[(32 * part + bit) * words + word] = block[bit];
      }
    }
  }

  noRows(): RowSet {
    return new Int32Array(this.words);
  }

  allRows(): RowSet {
    const all = this.noRows().fill(-1);
    if (this.size % 32 !== 0) all[this.words - 1] = (1 << this.size) - 1;
    return all;
  }

  /** The rows in which a signal is 1. Not a copy. */
  column(signal: number): RowSet {
    return this.columns.subarray(signal * this.words, (signal + 1) * this.words);
  }

  codeWord(row: number, word: number): number {
    return this.rows[row * this.stride + word];
  }

  literalAt(row: number, signal: number): number {
    return 2 * signal + ((this.codeWord(row, signal >>> 5) >>> signal) & 1);
  }

  minterm(row: number): number[] {
    const cube: number[] = [];
    for (let signal = 0; signal < this.signals; signal++) cube.push(this.literalAt(row, signal));
    return cube;
  }

  holds(cube: Cube, row: number): boolean {
    for (const literal of cube) if (this.literalAt(row, literal >> 1) !== literal) return false;
    return true;
  }

  /** Those of `bits`, one word of a set of rows, that lie in the cube. */
  match(cube: Cube, word: number, bits: number): number {
    const { columns, words } = this;
    let left = bits;
    for (let index = 0; index < cube.length && left !== 0; index++) {
      // The mask is all ones for a negative literal, which inverts the column.
      left &= columns[(cube[index] >> 1) * words + word] ^ ((cube[index] & 1) - 1);
    }
    return left;
  }

  meets(cube: Cube, set: RowSet): boolean {
    for (let word = 0; word < this.words; word++) if (this.match(cube, word, set[word]) !== 0) return true;
    return false;
  }

  count(cube: Cube, set: RowSet): number {
    let count = 0;
    for (let word = 0; word < this.words; word++) count += countBits(this.match(cube, word, set[word]));
    return count;
  }

  /** The rows of a set that lie in none of the cubes. */
  outside(cubes: readonly Cube[], set: RowSet): RowSet {
    const rest = set.slice();
    for (const cube of cubes) {
      for (let word = 0; word < this.words; word++) rest[word] ^= this.match(cube, word, rest[word]);
    }
    return rest;
  }

  inside(cubes: readonly Cube[], set: RowSet): RowSet {
    const rows = this.outside(cubes, set);
    for (let word = 0; word < this.words; word++) rows[word] ^= set[word];
    return rows;
  }

  /** Those of the literals that hold in every row of a set. */
  common(literals: Cube, set: RowSet): number[] {
    return literals.filter((literal) => !this.meets([literal ^ 1], set));
  }

  /** A table of the given rows alone. */
  select(rows: readonly number[]): CodeTable {
    const { codeWords } = this;
    const codes = new Uint32Array(rows.length * codeWords);
    rows.forEach((row, index) => {
      for (let word = 0; word < codeWords; word++) codes[index * codeWords + word] = this.codeWord(row, word);
    });
    return new CodeTable(codes, codeWords, rows.length, this.signals);
  }
}

/** A function known on some rows of a table. Every other code is free. */
export interface CoverProblem {
  readonly table: CodeTable;
  readonly on: RowSet;
  readonly off: RowSet;
  /** The signal that the cover drives. Of equally small cubes, one that does not read it is preferred. */
  readonly output: number;
  /** Literals that the cover may not use. */
  readonly banned: readonly number[];
}

/** The literals that a cube through a row can have. */
export function literalsAt({ table, banned }: Pick<CoverProblem, 'table' | 'banned'>, row: number): number[] {
  return table.minterm(row).filter((literal) => !banned.includes(literal));
}

/** Orders cubes of one size by how awkward they are to build: feedback is worst, then inputs of both polarities. */
export function awkwardness(cube: Cube, output: number): number {
  const positive = cube.reduce((sum, literal) => sum + (literal & 1), 0);
  const feedback = cube.some((literal) => literal >> 1 === output);
  return (feedback ? cube.length : 0) + Math.min(positive, cube.length - positive);
}

/** For a cube that only serves its region together with others, all the cubes of their one gate. */
export const sumOf = new WeakMap<Cube, readonly Cube[]>();

export function asOneGate(cubes: Cube[]): Cube[] {
  for (const cube of cubes) sumOf.set(cube, cubes);
  return cubes;
}
