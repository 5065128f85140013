/**
 * Exact two-level minimisation for the fewest literals, by generating primes and solving the unate covering problem. It
 * covers a few rows of the on-set with the primes through them, and adds rows that the result misses until there is
 * none.
 *
 * Invariant: each round solves a relaxation of the whole problem, so the first cover that misses no row is minimal.
 */
import {
  addRow,
  type Budget,
  countBits,
  firstRow,
  listRows,
  minimalHittingSets,
  solveCovering,
  spreadRows,
} from 'rubato-eda/kernel';
import { awkwardness, type CoverProblem, type Cube, literalsAt } from './code-table.ts';
import { EXACT_COVER } from './tuning.ts';

/**
 * The minimal sets of literals in which a row differs from the off-set, the smallest first.
 * The primes through the row are their minimal hitting sets.
 */
function minimalDifferences(problem: CoverProblem, offRows: readonly number[], row: number, budget: Budget): Cube[] {
  const { table } = problem;
  const words = table.codeWords;
  const usable = new Int32Array(words);
  for (const literal of literalsAt(problem, row)) addRow(usable, literal >> 1);
  const differences = new Int32Array(offRows.length * words);
  const bySize = Array.from({ length: table.signals + 1 }, (): number[] => []);
  offRows.forEach((other, index) => {
    let size = 0;
    for (let word = 0; word < words; word++) {
      differences[index * words + word] = (table.codeWord(row, word) ^ table.codeWord(other, word)) & usable[word];
      size += countBits(differences[index * words + word]);
    }
    bySize[size].push(index * words);
  });
  const isWithin = (small: number, large: number): boolean => {
    for (let word = 0; word < words; word++) if (differences[small + word] & ~differences[large + word]) return false;
    return true;
  };
  const minimal: number[] = [];
  for (const group of bySize) for (const at of group) if (!minimal.some((kept) => isWithin(kept, at))) minimal.push(at);
  budget.spend(offRows.length + minimal.length ** 2);
  return minimal.map((at) => listRows(differences.subarray(at, at + words)).map((bit) => table.literalAt(row, bit)));
}

/** Rows of the on-set no two of which fit in one cube. */
function independentRows(problem: CoverProblem, budget: Budget): number[] {
  const { table, on, off } = problem;
  const rows: number[] = [];
  for (const row of spreadRows(on, EXACT_COVER.rowsForLowerBound)) {
    const literals = literalsAt(problem, row);
    const isApart = (other: number): boolean =>
      table.meets(
        literals.filter((literal) => table.literalAt(other, literal >> 1) === literal),
        off,
      );
    const affordable = budget.spend(rows.length * table.words);
    if (affordable && rows.every(isApart)) rows.push(row);
  }
  return rows;
}

/** A cover with the fewest literals. Undefined if none is within `limit`, or if the budget runs out first. */
export function exactCover(problem: CoverProblem, limit: number, budget: Budget): Cube[] | undefined {
  const { table, on, output } = problem;
  if (firstRow(on) < 0) return [];
  const offRows = listRows(problem.off);
  const differencesAt = (row: number): Cube[] => minimalDifferences(problem, offRows, row, budget);

  // Each independent row needs a cube of its own, which bounds how large any one cube can be.
  let spare = limit;
  const anchors: { row: number; differences: Cube[]; least: number }[] = [];
  for (const row of independentRows(problem, budget)) {
    const differences = differencesAt(row);
    if (differences[0]?.length === 0) return undefined;
    let least = 0;
    while (minimalHittingSets(differences, least, budget).length === 0) {
      least++;
      if (least > spare || budget.exhausted) return undefined;
    }
    spare -= least;
    anchors.push({ row, differences, least });
  }

  const primes = new Map<string, { cube: Cube; cost: number; rows: number[]; reach: number; awkward: number }>();
  const rows: number[] = [];
  const addToProblem = (row: number, differences: Cube[], largest: number): void => {
    for (const prime of primes.values()) if (table.holds(prime.cube, row)) prime.rows.push(rows.length);
    budget.spend(primes.size);
    rows.push(row);
    for (const cube of minimalHittingSets(differences, largest, budget)) {
      const key = cube.sort((a, b) => a - b).join();
      const affordable = budget.spend(rows.length + table.words + EXACT_COVER.stepsPerPrime);
      if (!affordable) return;
      if (primes.has(key)) continue;
      const covered = [...rows.keys()].filter((index) => table.holds(cube, rows[index]));
      const reach = table.count(cube, on);
      const awkward = awkwardness(cube, output);
      primes.set(key, { cube, cost: cube.length, rows: covered, reach, awkward });
    }
  };
  for (const { row, differences, least } of anchors) addToProblem(row, differences, spare + least);

  while (!budget.exhausted) {
    const columns = [...primes.values()].sort((a, b) => b.reach - a.reach || a.awkward - b.awkward);
    const cubes = solveCovering({ rowCount: rows.length, columns, limit }, budget)?.map(({ cube }) => cube);
    if (!cubes) return undefined;
    const missed = spreadRows(table.outside(cubes, on), EXACT_COVER.rowsPerRound);
    if (missed.length === 0) return cubes;
    // The primes that pass through an independent row are known already.
    for (const row of missed) addToProblem(row, differencesAt(row), spare);
  }
  return undefined;
}
