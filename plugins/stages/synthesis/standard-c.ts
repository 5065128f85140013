/**
 * Monotonic covers for a standard C-implementation, under the covering and entrance constraints as Thacker and Myers
 * state them in "Synthesis of timed circuits using BDDs".
 *
 * Invariant: each gate switches on only inside the excitation regions that it serves, so the output acknowledges it.
 * One gate may serve several regions, but no region has two.
 */
import { type Budget, difference, hasRow, type RowSet, solveCovering, union, withRow } from 'rubato-eda/kernel';
import { asOneGate, type Cube, literalCount } from './code-table.ts';
import { minimise } from './minimise.ts';
import {
  coversRegion,
  type MonotonicProblem,
  monotonicCubes,
  type Region,
  regionRows,
  tightestCube,
  widenCube,
} from './monotonic-cubes.ts';
import { MONOTONIC_COVER } from './tuning.ts';

/**
 * One gate of several cubes for regions that no single cube serves. Where a minimal cover switches on in a
 * quiescent state, either that state must be left out or the one before it taken in; both are tried.
 */
function sumOfProducts(problem: MonotonicProblem, regions: readonly Region[], budget?: Budget): Cube[] | undefined {
  const { table, adjacency, quiescent } = problem;
  const rows = regionRows(problem, regions);
  const others = union(problem.off, difference(problem.on, rows));
  let best = minimise({ ...problem, on: rows, off: union(others, quiescent) }, Infinity);
  const pending: { on: RowSet; off: RowSet }[] = [{ on: rows, off: others }];
  for (let attempt = 0; ; attempt++) {
    const next = pending.pop();
    if (!next) break;
    const affordable = budget
      ? budget.spend(MONOTONIC_COVER.stepsPerAttempt + table.size)
      : attempt < MONOTONIC_COVER.attemptsWithoutBudget;
    if (!affordable) break;
    const cubes = minimise({ ...problem, ...next }, best ? literalCount(best) - 1 : Infinity, budget);
    if (!cubes) continue;
    const entrance = adjacency.findEntrance(cubes, quiescent);
    if (!entrance) {
      best = cubes;
      continue;
    }
    const { on, off } = next;
    if (!hasRow(off, entrance.from)) pending.push({ on: withRow(withRow(on, entrance.from), entrance.to), off });
    if (!hasRow(on, entrance.to)) pending.push({ on, off: withRow(off, entrance.to) });
  }
  return best;
}

/** Gates of several cubes for the regions, each shared where that makes it no larger. */
function complexGates(problem: MonotonicProblem, regions: readonly Region[], budget?: Budget): Cube[] | undefined {
  const gates: { regions: Region[]; cubes: Cube[] }[] = [];
  for (const region of regions) {
    const cubes = sumOfProducts(problem, [region], budget);
    if (!cubes) return undefined;
    let shared = false;
    for (const gate of gates) {
      const joint = sumOfProducts(problem, [...gate.regions, region], budget);
      if (!joint || literalCount(joint) > Math.max(literalCount(cubes), literalCount(gate.cubes))) continue;
      gate.regions.push(region);
      gate.cubes = joint;
      shared = true;
      break;
    }
    if (!shared) gates.push({ regions: [region], cubes });
  }
  return gates.flatMap(({ cubes }) => asOneGate(cubes));
}

/** The cheapest division of the regions among single cubes. Each cube is found from the first region it serves. */
function shareCubes(problem: MonotonicProblem, regions: Region[], limit: number, budget: Budget): Cube[] | undefined {
  const columns = regions.flatMap((_, first) => {
    const open = regions.slice(first);
    const tightest = budget.exhausted ? undefined : tightestCube(problem, open);
    const cubes = tightest ? monotonicCubes(problem, open, { tightest, limit, everyGroup: true }, budget) : [];
    const served = (cube: Cube): number[] => [...regions.keys()].filter((row) => coversRegion(cube, regions[row]));
    return cubes.map((cube) => ({ cube, cost: cube.length, rows: served(cube) }));
  });
  return solveCovering({ rowCount: regions.length, columns, limit, disjoint: true }, budget)?.map(({ cube }) => cube);
}

/** The cubes of a set or reset function, with one for each region wherever a single cube can serve it. */
export function monotonicCover(problem: MonotonicProblem, budget?: Budget): Cube[] | undefined {
  const cubes: Cube[] = [];
  const complex: Region[] = [];
  for (let open = problem.regions; open.length > 0; ) {
    const tightest = tightestCube(problem, open);
    if (!tightest) {
      complex.push(open[0]);
      open = open.slice(1);
      continue;
    }
    const quick = widenCube(problem, open, tightest);
    const search = { tightest, limit: quick.length, everyGroup: false };
    const cube = (budget && monotonicCubes(problem, open, search, budget)[0]) ?? quick;
    cubes.push(cube);
    open = open.filter((region) => !coversRegion(cube, region));
  }
  const sums = complexGates(problem, complex, budget);
  const simple = problem.regions.filter((region) => !complex.includes(region));
  const shared = budget && cubes.length > 1 ? shareCubes(problem, simple, literalCount(cubes) - 1, budget) : undefined;
  return sums && [...(shared ?? cubes), ...sums];
}
