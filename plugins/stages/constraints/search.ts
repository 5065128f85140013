// Derives timing constraints, after Yoneda, Kitai and Myers, "Automatic derivation of timing constraints by failure
// analysis": solve the ILP, verify its bounds, add an inequality against the failure, and repeat. Where the
// inequalities cannot all hold it backtracks, then lets the solver choose among them, and at last slows all the inputs.
// Invariant: bounds are returned only with the verdict of a verification that passed under exactly those bounds.
import { atCorner, type Bounds, type Net, type Netlist, slowEnvironment, type Verdict } from 'rubato-eda/model';
import type { Assignment, Delays } from './delays.ts';
import { canHold, excessOf, type Inequality } from './inequality.ts';
import type { DelayProgram } from './program.ts';
import { findRaces, type Race } from './races.ts';
import { ILP, SEARCH, SLOW_INPUTS } from './tuning.ts';

export interface TimingProblem {
  readonly spec: Net;
  readonly netlist: Netlist;
  readonly delays: Delays;
  readonly program: DelayProgram;
  verify(netlist: Netlist): Verdict;
}

export interface VerifiedBounds {
  readonly assignment: Assignment;
  /** The inequalities that led to them. */
  readonly races: readonly Inequality[];
  readonly verdict: Verdict;
}

export interface SearchOptions {
  /** Try the inequality first that is nearest to holding. */
  readonly weights: boolean;
  readonly maxRuns: number;
}

export interface SearchResult {
  readonly found?: VerifiedBounds;
  readonly runs: number;
  readonly backtracks: number;
  /** The last set of inequalities that could not hold. */
  readonly conflict: readonly Inequality[];
  /** The verification that reached a limit, which ends the search. */
  readonly undecided?: Verdict;
}

/** The near races of a failure, or all of them if none is near. They are sorted with the near ones first. */
const nearestOf = (races: readonly Race[]): Race[] => races.filter(({ near }) => near === races[0].near);

class ConstraintSearch {
  private readonly problem: TimingProblem;
  private readonly options: SearchOptions;
  private readonly visited = new Set<string>();
  /** For each failure so far, the races that could prevent it, the best first. */
  private readonly remedies: Race[][] = [];
  private runs = 0;
  private backtracks = 0;
  private conflict: readonly Inequality[] = [];
  private undecided: Verdict | undefined;

  constructor(problem: TimingProblem, options: SearchOptions) {
    this.problem = problem;
    this.options = options;
  }

  run(): SearchResult {
    const found = this.backtrack([]) ?? this.chooseJointly() ?? this.slowInputs();
    const { runs, backtracks, conflict, undecided } = this;
    return { found, runs, backtracks, conflict, undecided };
  }

  private mustStop(): boolean {
    return this.undecided !== undefined || this.runs >= this.options.maxRuns;
  }

  private verify(assignment: Assignment): Verdict {
    this.runs++;
    const verdict = this.problem.verify(this.problem.delays.apply(assignment));
    if (verdict.status === 'limit') this.undecided = verdict;
    return verdict;
  }

  /**
   * Records the races that could prevent a failure, and returns them. There are none for a verdict that is no failure.
   */
  private learnFrom(verdict: Verdict, assignment: Assignment): Race[] {
    if (verdict.status !== 'fail') return [];
    const { spec, delays } = this.problem;
    const excess = (race: Race): number => excessOf(race, assignment, ILP.horizon);
    const byExcess = (a: Race, b: Race): number => (this.options.weights ? excess(a) - excess(b) : 0);
    // An inequality that holds already would give the same bounds again.
    const broken = findRaces(verdict.findings[0], spec, atCorner(delays.apply(assignment), verdict.corner), delays)
      .filter((race) => excess(race) > 0)
      .sort((a, b) => Number(b.near) - Number(a.near) || byExcess(a, b));
    const possible = broken.filter((race) => canHold(race, delays.list));
    if (possible.length === 0 && broken.length > 0) this.conflict = [broken[0]];
    this.remedies.push(possible);
    return possible;
  }

  /** A depth-first search, with one more inequality at each level. */
  private backtrack(races: readonly Inequality[]): VerifiedBounds | undefined {
    const assignment = this.problem.program.solve(races);
    if (!assignment) {
      this.conflict = races;
      return undefined;
    }
    if (this.mustStop() || this.visited.has(String(assignment))) return undefined;
    this.visited.add(String(assignment));
    const verdict = this.verify(assignment);
    if (verdict.status === 'pass') return { assignment, races, verdict };
    const remedies = this.learnFrom(verdict, assignment);
    for (const race of remedies.slice(0, SEARCH.racesPerFailure)) {
      const found = this.backtrack([...races, race]);
      if (found || this.mustStop() || this.backtracks >= SEARCH.mostBacktracks) return found;
      this.backtracks++;
    }
    return undefined;
  }

  /** The same inequalities and one against the latest failure, if any fits them. */
  private extended(races: readonly Inequality[]): Inequality[] | undefined {
    const extensions = nearestOf(this.remedies.at(-1) ?? []).map((race) => [...races, race]);
    return extensions.find((each) => this.problem.program.solve(each));
  }

  /** Keeps every failure, and at a dead end lets the solver choose a remedy for all of them at once. */
  private chooseJointly(): VerifiedBounds | undefined {
    const { remedies } = this;
    const { program } = this.problem;
    let races: Inequality[] | undefined;
    // The rounds since the near races first failed to hold together. More failures cannot mend that.
    let farRounds = 0;
    while (!this.mustStop() && remedies.length > 0 && remedies.every(({ length }) => length > 0)) {
      if (races) races = this.extended(races);
      if (!races && farRounds === 0) races = program.chooseOneOfEach(remedies.map(nearestOf));
      if (!races || farRounds > 0) farRounds++;
      if (farRounds > SEARCH.mostFarRounds) return undefined;
      races ??= program.chooseOneOfEach(remedies.map((group) => group.slice(0, SEARCH.farRacesPerFailure)));
      const assignment = races && program.solve(races);
      if (!races || !assignment) return undefined;
      const verdict = this.verify(assignment);
      if (verdict.status === 'pass') return { assignment, races, verdict };
      this.learnFrom(verdict, assignment);
    }
    return undefined;
  }

  /**
   * The given bounds with each free input waiting so long, as far as it may. The same object if none can wait longer.
   */
  private withInputsWaiting(time: number, bounds: Assignment): Assignment {
    const { spec, delays, program } = this.problem;
    let assignment = bounds;
    for (const { transition, delay } of slowEnvironment(spec, time)) {
      const index = delays.indexOf({ transition });
      if (index === undefined) continue;
      const [lower, upper] = assignment[index];
      const slower: Bounds = [Math.min(delay[0], upper), upper];
      if (slower[0] > lower && program.allows(assignment, index, slower)) assignment = assignment.with(index, slower);
    }
    return assignment;
  }

  /** The blunt answer: every free input slower than any chain of gates. It may go beyond `maxRuns`. */
  private slowInputs(): VerifiedBounds | undefined {
    const { netlist, program } = this.problem;
    const widest = program.solve([]);
    if (!widest) return undefined;
    const uppers = netlist.gates.map(({ rise, fall }) => Math.max(rise[1], fall[1])).filter(Number.isFinite);
    const first = SLOW_INPUTS.firstWait * Math.max(1, ...uppers);
    const longest = SLOW_INPUTS.longestWait * uppers.reduce((a, b) => a + b, 1);
    for (let time = first; time < longest && !this.undecided; time *= SLOW_INPUTS.growth) {
      const assignment = this.withInputsWaiting(time, widest);
      if (assignment === widest) continue;
      const verdict = this.verify(assignment);
      if (verdict.status === 'pass') return { assignment, races: [], verdict };
    }
    return undefined;
  }
}

export function deriveBounds(problem: TimingProblem, options: SearchOptions): SearchResult {
  return new ConstraintSearch(problem, options).run();
}
