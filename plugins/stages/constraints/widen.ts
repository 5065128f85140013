// Weakens derived constraints. The inequalities are sufficient, not necessary, so this drops those that later ones made
// needless, and then moves each bound outwards for as long as the netlist verifies.
// Invariant: `best` has passed verification, so the budget may run out at any time.
import type { Bounds } from 'rubato-eda/model';
import type { Assignment } from './delays.ts';
import type { TimingProblem, VerifiedBounds } from './search.ts';
import { ILP, WIDENING_STATES } from './tuning.ts';

/** The lower (0) or the upper (1) bound of one delay. */
interface Bound {
  readonly delay: number;
  readonly side: 0 | 1;
}

class Widening {
  private readonly problem: TimingProblem;
  private best: VerifiedBounds;
  private runsLeft: number;

  constructor(problem: TimingProblem, found: VerifiedBounds, maxRuns: number) {
    this.problem = problem;
    this.best = found;
    this.runsLeft = Math.floor(Math.min(maxRuns, WIDENING_STATES / found.verdict.states));
  }

  run(): VerifiedBounds {
    const { program, delays } = this.problem;
    // The netlist failed without the last inequality.
    for (const race of this.best.races.slice(0, -1)) {
      const rest = this.best.races.filter((each) => each !== race);
      const assignment = program.solve(rest);
      if (assignment) this.adopt(assignment, rest);
    }
    const bounds = delays.list.flatMap((_, delay): Bound[] => [
      { delay, side: 0 },
      { delay, side: 1 },
    ]);
    // A bound that can go all the way is no constraint at all, which is worth more than widening another a little.
    for (const bound of bounds) if (this.roomOf(bound) > 0) this.moveTo(bound, this.limitOf(bound));
    for (const bound of bounds) this.moveGradually(bound);
    return this.best;
  }

  private valueOf({ delay, side }: Bound): number {
    return this.best.assignment[delay][side];
  }

  private limitOf({ delay, side }: Bound): number {
    return this.problem.delays.list[delay].range[side];
  }

  private roomOf(bound: Bound): number {
    const isAtLimit = this.valueOf(bound) === this.limitOf(bound);
    return isAtLimit ? 0 : Math.abs(this.limitOf(bound) - this.valueOf(bound));
  }

  /** Makes some bounds the best if they verify, and says whether they did. */
  private adopt(assignment: Assignment, races = this.best.races): boolean {
    let { verdict } = this.best;
    if (String(assignment) !== String(this.best.assignment)) {
      if (this.runsLeft === 0) return false;
      this.runsLeft--;
      verdict = this.problem.verify(this.problem.delays.apply(assignment));
    }
    if (verdict.status !== 'pass') return false;
    this.best = { assignment, races, verdict };
    return true;
  }

  private moveTo({ delay, side }: Bound, time: number): boolean {
    const { assignment } = this.best;
    const [lower, upper] = assignment[delay];
    const moved: Bounds = side === 0 ? [time, upper] : [lower, time];
    if (!this.problem.program.allows(assignment, delay, moved)) return false;
    return this.adopt(assignment.with(delay, moved));
  }

  /** An exponential search: the distance doubles while it verifies, and halves from the first failure on. */
  private moveGradually(bound: Bound): void {
    const outwards = bound.side === 0 ? -1 : 1;
    let distance = 1;
    let isGrowing = true;
    while (distance >= 1 && this.roomOf(bound) > 0 && this.runsLeft > 0) {
      const fits = distance <= Math.min(this.roomOf(bound), ILP.horizon);
      const hasMoved = fits ? this.moveTo(bound, this.valueOf(bound) + outwards * distance) : false;
      if (!hasMoved) isGrowing = false;
      distance = isGrowing ? 2 * distance : distance / 2;
    }
  }
}

export function widenBounds(problem: TimingProblem, found: VerifiedBounds, maxRuns: number): VerifiedBounds {
  return new Widening(problem, found, maxRuns).run();
}
