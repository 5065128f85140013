/**
 * Heuristic two-level minimisation: a row that is not yet covered is expanded to a prime, until none is left, and each
 * cube is then refitted to the rows that it alone covers.
 *
 * Invariant: no cube of the cover meets the off-set, and on return they cover the on-set together.
 */
import { firstRow, type RowSet } from 'rubato-eda/kernel';
import { type CodeTable, type CoverProblem, type Cube, literalCount, literalsAt } from './code-table.ts';

/** Drops each literal in turn if the rest still avoid `off`. */
function dropLiterals(table: CodeTable, cube: Cube, off: RowSet): Cube {
  const kept = [...cube];
  for (let index = 0; index < kept.length; ) {
    // The cube avoids `off`, so only the half that dropping the literal adds can meet it.
    kept[index] ^= 1;
    if (table.meets(kept, off)) {
      kept[index] ^= 1;
      index++;
    } else kept.splice(index, 1);
  }
  return kept;
}

/** A small choice among literals that together avoid `off`: those without an alternative, then greedily. */
function chooseLiterals({ table, off, output }: CoverProblem, literals: Cube): Cube {
  const cube = literals.filter((literal, index) => table.meets(literals.with(index, literal ^ 1), off));
  const essential = cube.length;
  for (let left = table.inside([cube], off); firstRow(left) >= 0; left = table.inside([cube], left)) {
    // The literal that leaves the fewest rows of the off-set; of equal ones, one that is no feedback.
    const scores = literals.map((literal) => 2 * table.count([literal], left) + (literal >> 1 === output ? 1 : 0));
    cube.push(literals[scores.indexOf(Math.min(...scores))]);
  }
  return cube.length > essential + 1 ? dropLiterals(table, cube, off) : cube;
}

/** A prime through a row that takes in many of the `wanted` rows. */
function expand(problem: CoverProblem, row: number, wanted: RowSet): Cube | undefined {
  const { table, off } = problem;
  const literals = literalsAt(problem, row);
  const shared = table.common(literals, wanted);
  if (!table.meets(shared, off)) return chooseLiterals(problem, shared);
  if (table.meets(literals, off)) return undefined;
  const ranked = literals.map((literal) => ({ literal, kept: table.count([literal], wanted) }));
  const widest = dropLiterals(
    table,
    ranked.sort((a, b) => a.kept - b.kept).map(({ literal }) => literal),
    off,
  );
  const chosen = chooseLiterals(problem, table.common(literals, table.inside([widest], wanted)));
  return chosen.length < widest.length ? chosen : widest;
}

/** Refits each cube to the rows that it alone covers, and drops it if there are none. */
function refit(problem: CoverProblem, cubes: Cube[]): void {
  const { table, on } = problem;
  for (let index = 0; index < cubes.length && cubes.length > 1; index++) {
    const own = table.outside(cubes.toSpliced(index, 1), on);
    const row = firstRow(own);
    if (row < 0) {
      cubes.splice(index, 1);
      index--;
    } else {
      const cube = chooseLiterals(problem, table.common(literalsAt(problem, row), own));
      if (cube.length < cubes[index].length) cubes[index] = cube;
    }
  }
}

/** A good cover, found quickly. Undefined if there is no cover, or this one has more than `limit` literals. */
export function greedyCover(problem: CoverProblem, limit: number): Cube[] | undefined {
  const cubes: Cube[] = [];
  let wanted = problem.on;
  for (let row = firstRow(wanted); row >= 0; row = firstRow(wanted)) {
    const cube = expand(problem, row, wanted);
    if (!cube) return undefined;
    cubes.push(cube);
    // Refitting seldom halves a cover.
    if (literalCount(cubes) > 2 * limit) return undefined;
    wanted = problem.table.outside([cube], wanted);
  }
  refit(problem, cubes);
  return literalCount(cubes) <= limit ? cubes : undefined;
}
