import type { Budget } from 'rubato-eda/kernel';
import { addRow, spreadRows } from 'rubato-eda/kernel';
import { type CoverProblem, type Cube, literalCount } from './code-table.ts';
import { exactCover } from './exact-cover.ts';
import { greedyCover } from './greedy-cover.ts';

const LARGEST_WHOLE_TABLE = 1024;
const FIRST_SAMPLE = 96;
const ROWS_PER_ROUND = 48;

type Solve = (problem: CoverProblem) => Cube[] | undefined;

/**
 * Solves a problem on a sample of its rows, and adds rows that the result gets wrong until there is none.
 * The sample is a relaxation, so a cover that is minimal for it and right for all rows is minimal.
 */
function sampler(problem: CoverProblem): (solve: Solve) => Cube[] | undefined {
  const { table, on, off } = problem;
  if (table.size <= LARGEST_WHOLE_TABLE) return (solve) => solve(problem);
  const onRows = spreadRows(on, FIRST_SAMPLE);
  const offRows = spreadRows(off, FIRST_SAMPLE);
  return (solve) => {
    for (;;) {
      const sample = table.select([...onRows, ...offRows]);
      const part = { ...problem, table: sample, on: sample.noRows(), off: sample.noRows() };
      for (let row = 0; row < sample.size; row++) addRow(row < onRows.length ? part.on : part.off, row);
      const cubes = solve(part);
      if (!cubes) return undefined;
      const count = Math.max(ROWS_PER_ROUND, sample.size >> 3);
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
