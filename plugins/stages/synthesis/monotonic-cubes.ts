/**
 * Finds the single cubes that can serve excitation regions in a standard C-implementation (standard-c.ts).
 *
 * Invariant: a monotonic cube holds in all of each region that it meets, elsewhere only in quiescent states, and never
 * switches on in one of those.
 */
import type { Budget } from 'rubato-eda/kernel';
import { addRow, firstRow, type RowSet, spreadRows, union } from 'rubato-eda/kernel';
import { awkwardness, type CoverProblem, type Cube, literalsAt } from './code-table.ts';
import type { Adjacency } from './regions.ts';
import { MONOTONIC_COVER } from './tuning.ts';

export interface Region {
  /** The words of its set of rows that are not empty, each with its bits. */
  readonly words: readonly (readonly [word: number, bits: number])[];
  /** The usable literals that hold all over it. */
  readonly literals: Cube;
}

/** The cover of one edge of a signal in a standard C-implementation. `on` is the union of the regions. */
export interface MonotonicProblem extends CoverProblem {
  readonly adjacency: Adjacency;
  readonly quiescent: RowSet;
  readonly regions: readonly Region[];
}

export function describeRegion(problem: CoverProblem, states: readonly number[]): Region {
  const rows = problem.table.noRows();
  for (const state of states) addRow(rows, state);
  const words: [number, number][] = [];
  for (let word = 0; word < rows.length; word++) if (rows[word] !== 0) words.push([word, rows[word]]);
  return { words, literals: problem.table.common(literalsAt(problem, states[0]), rows) };
}

export function regionRows({ table }: CoverProblem, regions: readonly Region[]): RowSet {
  const rows = table.noRows();
  for (const { words } of regions) for (const [word, bits] of words) rows[word] |= bits;
  return rows;
}

export function coversRegion(cube: Cube, region: Region): boolean {
  return cube.every((literal) => region.literals.includes(literal));
}

/**
 * The states that keep a cube from being monotonic: those outside the open regions and the quiescent states,
 * those of a region that it covers in part, and quiescent ones in which it switches on. More literals cannot
 * mend any of them but by leaving it out.
 */
function violations(problem: MonotonicProblem, open: readonly Region[], cube: Cube): RowSet {
  const { table, on, off, adjacency, quiescent } = problem;
  const wrong = union(on, off);
  for (const region of open) {
    if (coversRegion(cube, region)) for (const [word, bits] of region.words) wrong[word] &= ~bits;
  }
  return union(table.inside([cube], wrong), adjacency.arrivingBy(cube, table.inside([cube], quiescent)));
}

/** The monotonic cube for the first open region that has the most literals, if any cube is monotonic. */
export function tightestCube(problem: MonotonicProblem, open: readonly Region[]): Cube | undefined {
  const { table, adjacency, quiescent } = problem;
  for (let cube = open[0].literals; ; ) {
    const wrong = violations(problem, open, cube);
    if (firstRow(wrong) < 0) return cube;
    const held = table.inside([cube], quiescent);
    const touched = open.filter(({ words }) => words.some(([word, bits]) => (wrong[word] & bits) !== 0));
    const wider = cube.filter(
      (literal) =>
        touched.every(({ literals }) => literals.includes(literal)) &&
        firstRow(adjacency.arrivingBy([literal], held)) < 0,
    );
    if (wider.length === cube.length) return undefined;
    cube = wider;
  }
}

/** Drops literals from a monotonic cube for as long as it stays so. */
export function widenCube(problem: MonotonicProblem, open: readonly Region[], tightest: Cube): Cube {
  let cube = tightest;
  for (let before = Infinity; cube.length < before; ) {
    before = cube.length;
    for (const literal of cube) {
      const wider = cube.filter((other) => other !== literal);
      if (!problem.table.meets(wider, problem.off) && firstRow(violations(problem, open, wider)) < 0) cube = wider;
    }
  }
  return cube;
}

/**
 * Monotonic cubes of at most `limit` literals for the first open region, the best first. With `everyGroup`,
 * they include a smallest one for each group of open regions that can share a cube with it.
 */
export function monotonicCubes(
  problem: MonotonicProblem,
  open: readonly Region[],
  { tightest, limit, everyGroup }: { tightest: Cube; limit: number; everyGroup: boolean },
  budget: Budget,
): Cube[] {
  const { table, off, output } = problem;
  const found: Cube[] = [];
  let largest = limit;
  const search = (cube: Cube, usable: Cube): void => {
    if (cube.length > largest) return;
    const affordable = budget.spend(MONOTONIC_COVER.stepsPerCube + open.length + (table.words >> 2));
    if (!affordable) return;
    const wrong = violations(problem, open, cube);
    const remedies = spreadRows(wrong, MONOTONIC_COVER.violationsSampled).map((row) =>
      usable.filter((literal) => !table.holds([literal], row)),
    );
    let [options] = remedies.sort((a, b) => a.length - b.length);
    if (remedies.length === 0) {
      found.push(cube);
      if (!everyGroup) largest = cube.length;
      const group = open.filter((region) => coversRegion(cube, region));
      options = usable.filter((literal) => group.some(({ literals }) => !literals.includes(literal)));
    }
    let rest = usable;
    for (const literal of options) {
      rest = rest.filter((other) => other !== literal);
      search([...cube, literal], rest);
    }
  };
  const essential = tightest.filter((literal, index) => table.meets(tightest.with(index, literal ^ 1), off));
  search(
    essential,
    tightest.filter((literal) => !essential.includes(literal)),
  );
  return found.sort((a, b) => a.length - b.length || awkwardness(a, output) - awkwardness(b, output));
}
