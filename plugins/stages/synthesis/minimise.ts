/**
 * Two-level minimisation of a function that is given on the rows of a table: a greedy cover first, whose size then
 * bounds the exact search. A large table is solved on a sample of its rows, which grows by those that the result gets
 * wrong.
 *
 * Invariant: a cover is returned only once it is right on every row. The sample is a relaxation, so one that is minimal
 * for it is then minimal.
 */
import type { Budget } from 'rubato-eda/kernel';
import { addRow, spreadRows } from 'rubato-eda/kernel';
import { type CoverProblem, type Cube, literalCount } from './code-table.ts';
import { exactCover } from './exact-cover.ts';
import { greedyCover } from './greedy-cover.ts';
import { SAMPLING } from './tuning.ts';

type Solve = (problem: CoverProblem) => Cube[] | undefined;

/** Runs solvers on one sample, so that each starts with the rows that the earlier ones needed. */
function sampler(problem: CoverProblem): (solve: Solve) => Cube[] | undefined {
  const { table, on, off } = problem;
  if (table.size <= SAMPLING.largestWholeTable) return (solve) => solve(problem);
  const onRows = spreadRows(on, SAMPLING.firstRows);
  const offRows = spreadRows(off, SAMPLING.firstRows);
  return (solve) => {
    for (;;) {
      const sample = table.select([...onRows, ...offRows]);
      const part = { ...problem, table: sample, on: sample.noRows(), off: sample.noRows() };
      for (let row = 0; row < sample.size; row++) addRow(row < onRows.length ? part.on : part.off, row);
      const cubes = solve(part);
      if (!cubes) return undefined;
      const count = Math.max(SAMPLING.rowsPerRound, sample.size >> 3);
      onRows.push(...spreadRows(table.outside(cubes, on), count));
      offRows.push(...spreadRows(table.inside(cubes, off), count));
      if (onRows.length + offRows.length === sample.size) return cubes;
    }
  };
}

/**
 * A cover of at most `limit` literals, if one is found. With a budget that lasts, it has the fewest literals,
 * and undefined means that there is none.
 */
export function minimise(problem: CoverProblem, limit: number, budget?: Budget): Cube[] | undefined {
  const solveSampled = sampler(problem);
  const quick = solveSampled((part) => greedyCover(part, limit));
  if (!budget || (!quick && limit === Infinity)) return quick;
  return solveSampled((part) => exactCover(part, quick ? literalCount(quick) : limit, budget)) ?? quick;
}
