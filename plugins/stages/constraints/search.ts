import { type Bounds, type Net, type Netlist, slowEnvironment, type Verdict } from 'rubato-eda/model';
import type { Assignment, Delays } from './delays.ts';
import { excessOf, type Inequality } from './inequality.ts';
import { HORIZON, type Program } from './program.ts';
import { findRaces, type Race } from './races.ts';

export interface Found {
  readonly assignment: Assignment;
  readonly races: readonly Inequality[];
  readonly verdict: Verdict;
}

export interface SearchOptions {
  readonly weights: boolean;
  readonly maxRuns: number;
  verify(netlist: Netlist): Verdict;
}

const RACES_PER_FAILURE = 6;
/** Beyond this, taking back the latest choice keeps missing the one that is at fault. */
const MOST_BACKTRACKS = 24;
/** Races far from a failure mostly move it elsewhere, so few are tried once the near ones cannot hold together. */
const MOST_FAR_ROUNDS = 8;
/** Widening verifies whole state spaces, so it is bounded by their states. */
const WIDENING_STATES = 400_000;

/** Solves, verifies, adds an inequality against the failure, and backtracks when they cannot all hold. */
export class ConstraintSearch {
  runs = 0;
  backtracks = 0;
  /** The last set of inequalities that could not hold, and the last verdict that was none. */
  conflict: readonly Inequality[] = [];
  undecided: Verdict | undefined;
  private readonly spec: Net;
  private readonly delays: Delays;
  private readonly program: Program;
  private readonly options: SearchOptions;
  private readonly seen = new Set<string>();
  /** For each failure so far, the races that could prevent it, the best first. */
  private readonly remedies: Race[][] = [];

  constructor(spec: Net, delays: Delays, program: Program, options: SearchOptions) {
    this.spec = spec;
    this.delays = delays;
    this.program = program;
    this.options = options;
  }

  private verify(assignment: Assignment): Verdict {
    this.runs++;
    const verdict = this.options.verify(this.delays.apply(assignment));
    if (verdict.status === 'limit') this.undecided = verdict;
    return verdict;
  }

  /** Whether the most favourable bounds would meet it, which needs no solver. */
  private isPossible({ terms, atMost }: Inequality): boolean {
    return (
      terms.reduce(
        (sum, [coefficient, variable]) =>
          sum + coefficient * this.delays.list[variable >> 1].range[Number(coefficient < 0)],
        0,
      ) <= atMost
    );
  }

  private get spent(): boolean {
    return this.undecided !== undefined || this.runs >= this.options.maxRuns;
  }

  /** Verifies the widest bounds within some inequalities. A failure gives the races that could prevent it. */
  private attempt(races: readonly Inequality[], assignment: Assignment): Found | Race[] {
    const verdict = this.verify(assignment);
    if (verdict.status !== 'fail') return verdict.status === 'pass' ? { assignment, races, verdict } : [];
    const weightOf = (race: Inequality): number => excessOf(race, assignment, HORIZON);
    const all = findRaces(verdict.findings[0], this.spec, this.delays.apply(assignment), this.delays).filter(
      (race) => weightOf(race) > 0,
    );
    all.sort((a, b) => Number(b.near) - Number(a.near) || (this.options.weights ? weightOf(a) - weightOf(b) : 0));
    const possible = all.filter((race) => this.isPossible(race));
    if (possible.length === 0 && all.length > 0) this.conflict = [all[0]];
    this.remedies.push(possible);
    return possible;
  }

  private descend(races: readonly Inequality[]): Found | undefined {
    const assignment = this.program.solve(races);
    if (!assignment) this.conflict = races;
    if (!assignment || this.spent || this.seen.has(String(assignment))) return undefined;
    this.seen.add(String(assignment));
    const outcome = this.attempt(races, assignment);
    if (!Array.isArray(outcome)) return outcome;
    for (const race of outcome.slice(0, RACES_PER_FAILURE)) {
      const found = this.descend([...races, race]);
      if (found || this.spent || this.backtracks >= MOST_BACKTRACKS) return found;
      this.backtracks++;
    }
    return undefined;
  }

  /** Keeps every failure, and at a dead end lets the solver choose a remedy for all of them at once. */
  private chooseJointly(): Found | undefined {
    const nearest = (group: readonly Race[]) => group.filter(({ near }) => near === group[0].near);
    let races: Inequality[] | undefined;
    let farRounds = 0;
    while (!this.spent && this.remedies.length > 0 && this.remedies.every(({ length }) => length > 0)) {
      const earlier: Inequality[] | undefined = races;
      const extended: Inequality[][] = earlier
        ? nearest(this.remedies.at(-1) ?? []).map((race) => [...earlier, race])
        : [];
      races = extended.find((each) => this.program.solve(each));
      if (farRounds === 0) races ??= this.program.choose(this.remedies.map(nearest));
      if ((farRounds > 0 || !races) && ++farRounds > MOST_FAR_ROUNDS) break;
      races ??= this.program.choose(this.remedies.map((group) => group.slice(0, 2 * RACES_PER_FAILURE)));
      const assignment = races && this.program.solve(races);
      if (!races || !assignment) break;
      const outcome = this.attempt(races, assignment);
      if (!Array.isArray(outcome)) return outcome;
    }
    return undefined;
  }

  run(): Found | undefined {
    return this.descend([]) ?? this.chooseJointly();
  }

  /** The blunt answer, for when the search has found none: every free input slower than any chain of gates. */
  slowDown({ gates }: Netlist): Found | undefined {
    const uppers = gates.map(({ rise, fall }) => Math.max(rise[1], fall[1])).filter(Number.isFinite);
    const total = 3 * uppers.reduce((a, b) => a + b, 1);
    for (let time = 4 * Math.max(1, ...uppers); time < 4 * total && !this.undecided; time *= 3) {
      let assignment = this.program.solve([]) ?? [];
      const before = assignment;
      for (const { transition, delay } of assignment.length > 0 ? slowEnvironment(this.spec, time) : []) {
        const index = this.delays.of({ transition }) ?? -1;
        const bounds: Bounds | undefined = assignment[index] && [
          Math.min(delay[0], assignment[index][1]),
          assignment[index][1],
        ];
        if (bounds && bounds[0] > assignment[index][0] && this.program.allows(assignment, index, bounds))
          assignment = assignment.with(index, bounds);
      }
      const verdict = assignment === before ? undefined : this.verify(assignment);
      if (verdict?.status === 'pass') return { assignment, races: [], verdict };
    }
    return undefined;
  }

  /** Drops the inequalities that later ones made needless, and then moves each bound outwards for as long as it verifies. */
  widen(found: Found): Found {
    let best = found;
    let budget = Math.min(this.options.maxRuns, WIDENING_STATES / found.verdict.states);
    const holds = (assignment: Assignment | undefined, races = best.races): boolean => {
      if (!assignment) return false;
      const verdict =
        String(assignment) === String(best.assignment)
          ? best.verdict
          : budget-- >= 1
            ? this.options.verify(this.delays.apply(assignment))
            : undefined;
      if (verdict?.status === 'pass') best = { assignment, races, verdict };
      return verdict?.status === 'pass';
    };
    for (const race of found.races.slice(0, -1)) {
      const rest = best.races.filter((each) => each !== race);
      holds(this.program.solve(rest), rest);
    }
    for (const whole of [true, false]) {
      for (const [index, { range }] of this.delays.list.entries()) {
        for (const side of [0, 1]) {
          const moved = (time: number): boolean => {
            const bounds: Bounds = side ? [best.assignment[index][0], time] : [time, best.assignment[index][1]];
            return this.program.allows(best.assignment, index, bounds) && holds(best.assignment.with(index, bounds));
          };
          const room = (): number => Math.abs(range[side] - best.assignment[index][side]);
          if (whole && room() > 0) moved(range[side]);
          // Steps double while they verify, and then halve.
          for (
            let [step, growing] = [1, true];
            !whole && step >= 1 && room() > 0 && budget >= 1;
            step = growing ? 2 * step : step / 2
          ) {
            if (step > room() || step > HORIZON || !moved(best.assignment[index][side] + (side ? step : -step)))
              growing = false;
          }
        }
      }
    }
    return best;
  }
}
