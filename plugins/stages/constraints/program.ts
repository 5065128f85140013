import type { Bounds, IntegerProgram, Solver } from 'rubato-eda/model';
import { type Assignment, type Delay, labelOf } from './delays.ts';
import { excessOf, type Inequality } from './inequality.ts';

/** Stands for infinity, since every variable needs a bound. */
export const HORIZON = 1_000_000;

/** Smaller, since a row that is switched off must stay well above the solver's tolerance. */
const CHOICE_HORIZON = 10_000;

/** An upper bound that may be infinite is not worth raising lower bounds for. */
const OPEN_WEIGHT = 0.001;

/** The integer program over some delays: as wide, and with as small lower bounds, as the inequalities allow. */
export class Program {
  readonly delays: readonly Delay[];
  readonly limits: readonly Inequality[];
  private readonly solver: Solver;

  constructor(delays: readonly Delay[], limits: readonly Inequality[], solver: Solver) {
    this.delays = delays;
    this.limits = limits;
    this.solver = solver;
  }

  private widthLimits(index: number): Inequality[] {
    const { width } = this.delays[index];
    const reason = `the width of ${labelOf(this.delays[index])}`;
    const least: Inequality = {
      terms: [
        [1, 2 * index],
        [-1, 2 * index + 1],
      ],
      atMost: -width[0],
      reason,
    };
    return width[1] === Infinity
      ? [least]
      : [
          least,
          {
            terms: [
              [-1, 2 * index],
              [1, 2 * index + 1],
            ],
            atMost: width[1],
            reason,
          },
        ];
  }

  /** Over the delays that anything limits. The others keep their range. */
  build(races: readonly Inequality[]): IntegerProgram & { used: number[] } {
    const named = new Set(
      [...this.limits, ...races].flatMap(({ terms }) => terms.map(([, variable]) => variable >> 1)),
    );
    const used = [...this.delays.keys()].filter(
      (index) =>
        named.has(index) ||
        this.widthLimits(index).some(
          (limit) =>
            excessOf(
              limit,
              this.delays.map(({ range }) => range),
            ) > 0,
        ),
    );
    const nameOf = (variable: number): string =>
      `${variable & 1 ? 'max' : 'min'}${variable >> 1}_${labelOf(this.delays[variable >> 1])
        .replace(/\W/g, '_')
        .slice(0, 40)}`;
    const variables = used.flatMap((index) => {
      const [lower, upper] = this.delays[index].range;
      const bounds = { lower, upper: Math.min(upper, lower + HORIZON) };
      return [
        { name: nameOf(2 * index), ...bounds, weight: -2 },
        { name: nameOf(2 * index + 1), ...bounds, weight: upper === Infinity ? OPEN_WEIGHT : 1 },
      ];
    });
    const rows = (stem: string, all: readonly Inequality[]) =>
      all.map(({ terms, atMost }, at) => ({
        name: `${stem}${at + 1}`,
        atMost,
        terms: terms.map(([coefficient, variable]) => [coefficient, nameOf(variable)] as const),
      }));
    return {
      used,
      variables,
      constraints: [
        ...rows('race', races),
        ...rows('limit', this.limits),
        ...rows(
          'width',
          used.flatMap((index) => this.widthLimits(index)),
        ),
      ],
    };
  }

  solve(races: readonly Inequality[]): Assignment | undefined {
    const assignment = this.delays.map(({ range }) => range);
    const program = this.build(races);
    const solution = program.used.length > 0 ? this.solver.solve(program) : undefined;
    if (solution?.status !== 'optimal') return solution ? undefined : assignment;
    for (const [at, index] of program.used.entries()) {
      const [lower = 0, upper = 0] = [0, 1].map((side) => solution.values.get(program.variables[2 * at + side].name));
      assignment[index] = [lower, upper >= this.delays[index].range[0] + HORIZON ? this.delays[index].range[1] : upper];
    }
    return assignment;
  }

  /** One inequality of each group, such that all of them can hold together. */
  choose(groups: readonly (readonly Inequality[])[]): Inequality[] | undefined {
    const races = groups.flat();
    const { variables: open, constraints } = this.build(races);
    const variables = open.map((each) => ({
      ...each,
      upper: Math.min(each.upper, each.lower + CHOICE_HORIZON),
      weight: 0,
    }));
    const bounds = new Map(variables.map((each) => [each.name, each]));
    // A race that is not chosen is relaxed by the most that it could be exceeded.
    const switched = constraints.map((row, at) => {
      if (at >= races.length) return row;
      const worst = row.terms.map(
        ([factor, name]) => factor * (bounds.get(name)?.[factor > 0 ? 'upper' : 'lower'] ?? 0),
      );
      const room = Math.max(
        1,
        worst.reduce((a, b) => a + b, -row.atMost),
      );
      return { ...row, terms: [...row.terms, [room, `chosen${at}`] as const], atMost: row.atMost + room };
    });
    let next = 0;
    const covered = groups.map((group, at) => ({
      name: `group${at}`,
      terms: group.map(() => [-1, `chosen${next++}`] as const),
      atMost: -1,
    }));
    const solution = this.solver.solve({
      variables: [...variables, ...races.map((_, at) => ({ name: `chosen${at}`, lower: 0, upper: 1, weight: 0 }))],
      constraints: [...switched, ...covered],
    });
    if (solution.status !== 'optimal') return undefined;
    const chosen = new Set(races.filter((_, at) => solution.values.get(`chosen${at}`) === 1));
    return groups.flatMap((group) => group.find((race) => chosen.has(race)) ?? []);
  }

  /** Whether one delay can take other bounds within the user's limits. */
  allows(assignment: Assignment, index: number, bounds: Bounds): boolean {
    return [...this.limits, ...this.widthLimits(index)].every(
      (limit) => excessOf(limit, assignment.with(index, bounds)) <= 0,
    );
  }

  /** Of inequalities that cannot all hold, some that still cannot, and of which none can be left out. */
  conflictAmong(races: readonly Inequality[]): Inequality[] {
    return races.reduce(
      (kept: Inequality[], race) =>
        this.solve(kept.filter((each) => each !== race)) ? kept : kept.filter((each) => each !== race),
      [...races],
    );
  }
}
