import { Budget } from 'rubato-eda/kernel';
import type { Colouring } from './colouring.ts';

/** Points that make a signal, with what it is predicted to leave. */
export interface Candidate {
  readonly set: readonly number[];
  readonly conflicts: number;
  readonly score: number;
}

/** The literals that the remaining conflicts will cost: each further signal about halves them. */
export function outlook(conflicts: number): number {
  return conflicts === 0 ? 0 : 12 + 5 * Math.log2(conflicts);
}

const STEPS = 60_000;
const GROWN = 6;
const MOST_POINTS = 32;

export const byScore = (a: Candidate, b: Candidate): number => a.score - b.score;

/** Searches the sets of points: pairs and triples first, then the best of those grown and shifted. */
export class SignalSearch {
  private readonly colouring: Colouring;
  private readonly effort: number;
  private readonly found = new Map<string, Candidate>();
  /** Points by their cycles, which must cancel within a signal. */
  private readonly byCycles = new Map<number, number[]>();
  private readonly tight: number[];

  constructor(colouring: Colouring, effort: number) {
    this.colouring = colouring;
    this.effort = effort;
    const { points } = colouring;
    for (const [index, { cycles }] of points.entries())
      this.byCycles.get(cycles)?.push(index) ?? this.byCycles.set(cycles, [index]);
    this.tight = [...points.keys()].filter((index) => points[index].tight);
  }

  private judge(set: number[], worst = Infinity): Candidate | undefined {
    const conflicts = this.colouring.conflictsAfter(set);
    if (conflicts < 0 || conflicts > worst) return undefined;
    const score = set.reduce((sum, index) => sum + 1 + this.colouring.points[index].literals, outlook(conflicts));
    const candidate = { set: set.sort((a, b) => a - b), conflicts, score };
    this.found.set(set.join(), candidate);
    return candidate;
  }

  private cyclesOf(set: readonly number[]): number {
    return set.reduce((sum, index) => sum ^ this.colouring.points[index].cycles, 0);
  }

  /** Adds `count` tight points in every way that cancels. */
  private extend(set: readonly number[], count: number, after: number, worst: number, budget: Budget): void {
    const { points } = this.colouring;
    for (const index of count === 1 ? (this.byCycles.get(this.cyclesOf(set)) ?? []) : this.tight) {
      if (index <= after || !points[index].tight || set.includes(index)) continue;
      if (!budget.spend(1)) return;
      if (count === 1) this.judge([...set, index], worst);
      else this.extend([...set, index], count - 1, index, worst, budget);
    }
  }

  /** The sets that differ in one point and leave no more conflicts. */
  neighbours({ set, conflicts }: Candidate): Candidate[] {
    return set.flatMap((old, at) =>
      (this.byCycles.get(this.colouring.points[old].cycles) ?? []).flatMap((index) =>
        set.includes(index) ? [] : (this.judge(set.with(at, index), conflicts) ?? []),
      ),
    );
  }

  run(): Candidate[] {
    const budget = (): Budget => new Budget(STEPS * this.effort);
    const fewest = (): Candidate[] =>
      [...this.found.values()].sort((a, b) => a.conflicts - b.conflicts || byScore(a, b));
    if (this.colouring.toggles) this.extend([], 1, -1, Infinity, budget());
    this.extend([], 2, -1, Infinity, budget());
    // With choice, one rise may need a fall on each of several branches.
    const branching = this.byCycles.size > 1;
    if (branching) this.extend([], 3, -1, Infinity, budget());
    for (let count = 4; branching && count <= 5 && this.found.size === 0; count++)
      this.extend([], count, -1, Infinity, budget());
    const grown = new Set<Candidate['set']>();
    const growing = budget();
    for (let least = Infinity, stale = 0; least > 0 && stale < 2 && !growing.exhausted; ) {
      const best = fewest();
      stale = (best[0]?.conflicts ?? least) < least ? 0 : stale + 1;
      least = best[0]?.conflicts ?? 0;
      for (const candidate of best
        .filter(({ set }) => !grown.has(set) && set.length < MOST_POINTS)
        .slice(0, least > 0 ? GROWN : 0)) {
        const { set, conflicts } = candidate;
        grown.add(set);
        this.neighbours(candidate);
        this.extend(set, 2, -1, conflicts - 1e-9, growing);
        if (branching) for (const at of set.keys()) this.extend(set.toSpliced(at, 1), 2, -1, conflicts - 1e-9, growing);
      }
    }
    return [...this.found.values()].sort(byScore);
  }
}
