// The two covering problems of logic minimisation: all minimal hitting sets, and the cheapest unate cover.
// Both count their steps, and what they give when the budget ends is still valid, though perhaps not the best.
import type { Budget } from './budget.ts';

/**
 * The minimal sets of at most `limit` elements that meet every given set; only some of them if the budget
 * runs out. After Murakami and Uno, "Efficient algorithms for dualizing large-scale hypergraphs".
 */
export function minimalHittingSets(sets: readonly (readonly number[])[], limit: number, budget: Budget): number[][] {
  const occurrences: number[][] = [];
  sets.forEach((set, index) => {
    for (const element of set) {
      while (occurrences.length <= element) occurrences.push([]);
      occurrences[element].push(index);
    }
  });
  const hits = sets.map(() => 0);
  // The exclusive or of the chosen elements in each set, which names the one if there is but one.
  const hitters = sets.map(() => 0);
  const hitAlone = occurrences.map(() => 0);
  const barred = occurrences.map(() => false);
  const chosen: number[] = [];
  const found: number[][] = [];

  const choose = (element: number): void => {
    for (const set of occurrences[element]) {
      if (hits[set] === 0) hitAlone[element]++;
      else if (hits[set] === 1) hitAlone[hitters[set]]--;
      hits[set]++;
      hitters[set] ^= element;
    }
    chosen.push(element);
  };
  const retract = (element: number): void => {
    chosen.pop();
    for (const set of occurrences[element]) {
      hits[set]--;
      hitters[set] ^= element;
      if (hits[set] === 0) hitAlone[element]--;
      else if (hits[set] === 1) hitAlone[hitters[set]]++;
    }
  };
  const search = (): void => {
    const missed = hits.indexOf(0);
    if (missed < 0) found.push([...chosen]);
    if (missed < 0 || chosen.length >= limit) return;
    const options = sets[missed].filter((element) => !barred[element]);
    for (const element of options) {
      if (!budget.spend(occurrences[element].length + 8)) break;
      choose(element);
      if (chosen.every((each) => hitAlone[each] > 0)) search();
      retract(element);
      barred[element] = true;
    }
    for (const element of options) barred[element] = false;
  };
  if (limit >= 0) search();
  return found;
}

export interface Column {
  readonly cost: number;
  readonly rows: readonly number[];
}

export interface CoveringProblem<Item extends Column> {
  readonly rowCount: number;
  /** Of equally good ones, the earlier is preferred. */
  readonly columns: readonly Item[];
  /** Solutions that cost more are of no interest. */
  readonly limit: number;
  /** No row may be covered twice. */
  readonly disjoint?: boolean;
}

function undominated<Item extends Column>({ columns, disjoint }: CoveringProblem<Item>, budget: Budget): Item[] {
  const seen = new Set<bigint>();
  const masks: bigint[] = [];
  return columns
    .toSorted((a, b) => a.cost - b.cost)
    .filter(({ rows }) => {
      const mask = rows.reduce((bits, row) => bits | (1n << BigInt(row)), 0n);
      if (seen.has(mask)) return false;
      seen.add(mask);
      if (disjoint || !budget.spend(masks.length)) return true;
      if (masks.some((other) => (mask & other) === mask)) return false;
      masks.push(mask);
      return true;
    });
}

/**
 * The cheapest columns that cover every row, by branch and bound on a dual-ascent bound. If the budget runs
 * out, the best found until then.
 */
export function solveCovering<Item extends Column>(problem: CoveringProblem<Item>, budget: Budget): Item[] | undefined {
  const columns = undominated(problem, budget);
  const coverers = Array.from({ length: problem.rowCount }, (): number[] => []);
  columns.forEach(({ rows }, column) => {
    for (const row of rows) coverers[row].push(column);
  });
  const slack = columns.map(() => 0);
  const barred = columns.map(() => 0);
  const chosen: Item[] = [];
  let best: Item[] | undefined;
  let ceiling = problem.limit + 1;

  /** Leaves in `slack` what each column would cost beyond the bound. */
  const lowerBound = (options: readonly number[][]): number => {
    for (const row of options) for (const column of row) slack[column] = columns[column].cost;
    let bound = 0;
    for (const row of options) {
      let least = Infinity;
      for (const column of row) least = Math.min(least, slack[column]);
      for (const column of row) slack[column] -= least;
      bound += least;
    }
    return bound;
  };
  const search = (open: readonly number[], cost: number): void => {
    if (open.length === 0) {
      if (cost < ceiling) [best, ceiling] = [[...chosen], cost];
      return;
    }
    if (!budget.spend(open.reduce((sum, row) => sum + coverers[row].length + 8, 0))) return;
    const options = open.map((row) => coverers[row].filter((column) => barred[column] === 0));
    options.sort((a, b) => a.length - b.length);
    const bound = cost + lowerBound(options);
    const branches = options[0].map((column) => ({ column, bound: bound + slack[column] }));
    branches.sort((a, b) => a.bound - b.bound);
    for (const branch of branches) {
      const item = columns[branch.column];
      if (branch.bound < ceiling) {
        const rivals = problem.disjoint ? item.rows.flatMap((row) => coverers[row]) : [];
        for (const rival of rivals) barred[rival]++;
        chosen.push(item);
        search(
          open.filter((row) => !item.rows.includes(row)),
          cost + item.cost,
        );
        chosen.pop();
        for (const rival of rivals) barred[rival]--;
      }
      barred[branch.column]++;
    }
    for (const { column } of branches) barred[column]--;
  };
  search([...coverers.keys()], 0);
  return best;
}
