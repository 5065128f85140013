// The integer linear program (ILP) over the free delays: bounds as wide, and lower bounds as small, as some
// inequalities allow. After Yoneda, Kitai and Myers, "Automatic derivation of timing constraints by failure analysis".
// Invariant: every program holds the user's limits and the widths of its delays, so that every solution meets them.
import type { Bounds, IntegerProgram, LinearConstraint, Solver } from 'rubato-eda/model';
import { type Assignment, labelOf } from './delays.ts';
import type { Delay } from './free-delays.ts';
import { boundName, delayOf, excessOf, type Inequality, lowerBoundOf, upperBoundOf } from './inequality.ts';
import { ILP } from './tuning.ts';

type Variable = IntegerProgram['variables'][number];

/** The inequalities that keep the two bounds of a delay neither too close nor too far apart. */
function widthLimitsOf(delay: Delay, index: number): Inequality[] {
  const [least, most] = delay.width;
  const widthTimes = (sign: number, atMost: number): Inequality => ({
    terms: [
      [-sign, lowerBoundOf(index)],
      [sign, upperBoundOf(index)],
    ],
    atMost,
    reason: `the width of ${labelOf(delay)}`,
  });
  return most === Infinity ? [widthTimes(-1, -least)] : [widthTimes(-1, -least), widthTimes(1, most)];
}

/**
 * A row that holds only if a 0-1 variable is 1. Otherwise it is relaxed by the most that it could be exceeded (big M).
 */
function switchedBy(name: string, row: LinearConstraint, variables: ReadonlyMap<string, Variable>): LinearConstraint {
  let mostExcess = -row.atMost;
  for (const [factor, variable] of row.terms) {
    const { lower = 0, upper = 0 } = variables.get(variable) ?? {};
    mostExcess += factor * (factor > 0 ? upper : lower);
  }
  const bigM = Math.max(1, mostExcess);
  return { ...row, terms: [...row.terms, [bigM, name]], atMost: row.atMost + bigM };
}

export class DelayProgram {
  private readonly delays: readonly Delay[];
  private readonly limits: readonly Inequality[];
  private readonly solver: Solver;
  private readonly widthLimits: readonly (readonly Inequality[])[];
  /** The whole range of each delay. */
  private readonly widest: Assignment;

  constructor(delays: readonly Delay[], limits: readonly Inequality[], solver: Solver) {
    this.delays = delays;
    this.limits = limits;
    this.solver = solver;
    this.widthLimits = delays.map(widthLimitsOf);
    this.widest = delays.map(({ range }) => range);
  }

  /** The delays that anything limits. The others keep their range, and stay out of the program. */
  private limitedDelays(races: readonly Inequality[]): number[] {
    const summands = [...this.limits, ...races].flatMap(({ terms }) => terms);
    const named = new Set(summands.map(([, variable]) => delayOf(variable)));
    const breaksWidth = (index: number): boolean =>
      this.widthLimits[index].some((limit) => excessOf(limit, this.widest) > 0);
    return [...this.delays.keys()].filter((index) => named.has(index) || breaksWidth(index));
  }

  private nameOf(variable: number): string {
    const index = delayOf(variable);
    const label = labelOf(this.delays[index]).replace(/\W/g, '_').slice(0, ILP.mostNameLength);
    return `${boundName(variable)}${index}_${label}`;
  }

  private variablesOf(index: number): Variable[] {
    const [lower, upper] = this.widest[index];
    const bounds = { lower, upper: Math.min(upper, lower + ILP.horizon) };
    const upperWeight = upper === Infinity ? ILP.weights.openUpper : ILP.weights.upper;
    return [
      { name: this.nameOf(lowerBoundOf(index)), ...bounds, weight: ILP.weights.lower },
      { name: this.nameOf(upperBoundOf(index)), ...bounds, weight: upperWeight },
    ];
  }

  private rowsOf(stem: string, inequalities: readonly Inequality[]): LinearConstraint[] {
    return inequalities.map(({ terms, atMost }, at) => ({
      name: `${stem}${at + 1}`,
      atMost,
      terms: terms.map(([coefficient, variable]) => [coefficient, this.nameOf(variable)]),
    }));
  }

  /** Its first rows are the races, in their order. */
  build(races: readonly Inequality[]): IntegerProgram {
    const limited = this.limitedDelays(races);
    const widths = limited.flatMap((index) => this.widthLimits[index]);
    return {
      variables: limited.flatMap((index) => this.variablesOf(index)),
      constraints: [
        ...this.rowsOf('race', races),
        ...this.rowsOf('limit', this.limits),
        ...this.rowsOf('width', widths),
      ],
    };
  }

  solve(races: readonly Inequality[]): Assignment | undefined {
    const limited = new Set(this.limitedDelays(races));
    if (limited.size === 0) return this.widest;
    const solution = this.solver.solve(this.build(races));
    if (solution.status !== 'optimal') return undefined;
    const solved = (variable: number): number => solution.values.get(this.nameOf(variable)) ?? 0;
    return this.widest.map((range, index): Bounds => {
      if (!limited.has(index)) return range;
      const upper = solved(upperBoundOf(index));
      const isAtHorizon = upper >= range[0] + ILP.horizon;
      return [solved(lowerBoundOf(index)), isAtHorizon ? range[1] : upper];
    });
  }

  /** One inequality of each group, such that all of them can hold together. */
  chooseOneOfEach(groups: readonly (readonly Inequality[])[]): Inequality[] | undefined {
    const races = groups.flat();
    const program = this.build(races);
    // Any solution will do, so nothing has a weight.
    const bounds = program.variables.map((each) => ({
      ...each,
      upper: Math.min(each.upper, each.lower + ILP.choiceHorizon),
      weight: 0,
    }));
    const switches = races.map((_, at) => ({ name: `chosen${at}`, lower: 0, upper: 1, weight: 0 }));
    const byName = new Map(bounds.map((each) => [each.name, each]));
    const constraints = program.constraints.map((row, at) =>
      at < races.length ? switchedBy(switches[at].name, row, byName) : row,
    );
    let first = 0;
    for (const [at, { length }] of groups.entries()) {
      // At least one switch of the group is on.
      const terms = switches.slice(first, first + length).map(({ name }) => [-1, name] as const);
      constraints.push({ name: `group${at}`, terms, atMost: -1 });
      first += length;
    }
    const solution = this.solver.solve({ variables: [...bounds, ...switches], constraints });
    if (solution.status !== 'optimal') return undefined;
    const chosen = new Set(races.filter((_, at) => solution.values.get(switches[at].name) === 1));
    return groups.flatMap((group) => group.find((race) => chosen.has(race)) ?? []);
  }

  /** Whether one delay can take other bounds within the user's limits. */
  allows(assignment: Assignment, index: number, bounds: Bounds): boolean {
    const changed = assignment.with(index, bounds);
    return [...this.limits, ...this.widthLimits[index]].every((limit) => excessOf(limit, changed) <= 0);
  }

  /**
   * Of inequalities that cannot all hold, an irreducible infeasible subset: each is dropped if the rest still cannot.
   */
  conflictAmong(races: readonly Inequality[]): Inequality[] {
    let kept = [...races];
    for (const race of races) {
      const rest = kept.filter((each) => each !== race);
      if (!this.solve(rest)) kept = rest;
    }
    return kept;
  }
}
