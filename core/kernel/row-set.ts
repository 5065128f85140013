// Sets of states or of rows of a table, one bit each.
/** A set of rows, 32 to a word. */
export type RowSet = Int32Array;

export function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

export function addRow(set: RowSet, row: number): void {
  set[row >>> 5] |= 1 << row;
}

export function hasRow(set: RowSet, row: number): boolean {
  return (set[row >>> 5] & (1 << row)) !== 0;
}

export function withRow(set: RowSet, row: number): RowSet {
  const larger = set.slice();
  addRow(larger, row);
  return larger;
}

export function union(a: RowSet, b: RowSet): RowSet {
  const both = a.slice();
  for (let word = 0; word < both.length; word++) both[word] |= b[word];
  return both;
}

export function difference(a: RowSet, b: RowSet): RowSet {
  const rest = a.slice();
  for (let word = 0; word < rest.length; word++) rest[word] &= ~b[word];
  return rest;
}

/** The first row, or -1. */
export function firstRow(set: RowSet): number {
  for (let word = 0; word < set.length; word++) if (set[word] !== 0) return 32 * word + lowestBit(set[word]);
  return -1;
}

export function listRows(set: RowSet): number[] {
  const rows: number[] = [];
  for (let word = 0; word < set.length; word++) {
    for (let bits = set[word]; bits !== 0; bits &= bits - 1) rows.push(32 * word + lowestBit(bits));
  }
  return rows;
}

/** Up to `count` rows, spread evenly over the words that have any. */
export function spreadRows(set: RowSet, count: number): number[] {
  let filled = 0;
  for (let word = 0; word < set.length; word++) if (set[word] !== 0) filled++;
  if (filled < count) {
    const rows = listRows(set);
    const step = Math.ceil(rows.length / count);
    return rows.filter((_, index) => index % step === 0);
  }
  const rows: number[] = [];
  for (let word = 0, credit = 0; word < set.length; word++) {
    if (set[word] === 0) continue;
    credit += count;
    if (credit < filled) continue;
    credit -= filled;
    rows.push(32 * word + lowestBit(set[word]));
  }
  return rows;
}

/** The rows below `size` that pass a test. */
export function rowsWhere(size: number, test: (row: number) => boolean): RowSet {
  const set = new Int32Array((size + 31) >>> 5);
  for (let row = 0; row < size; row++) if (test(row)) addRow(set, row);
  return set;
}

export function intersection(a: RowSet, b: RowSet): RowSet {
  const both = a.slice();
  for (let word = 0; word < both.length; word++) both[word] &= b[word];
  return both;
}

export function symmetricDifference(a: RowSet, b: RowSet): RowSet {
  const either = a.slice();
  for (let word = 0; word < either.length; word++) either[word] ^= b[word];
  return either;
}

export function meet(a: RowSet, b: RowSet): boolean {
  for (let word = 0; word < a.length; word++) if ((a[word] & b[word]) !== 0) return true;
  return false;
}

export function isSubset(inner: RowSet, outer: RowSet): boolean {
  for (let word = 0; word < inner.length; word++) if ((inner[word] & ~outer[word]) !== 0) return false;
  return true;
}
