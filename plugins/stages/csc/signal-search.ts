// Searches for the sets of insertion points that make a good state signal: all pairs and triples first, and then a
// local search that moves and adds points in the best of them.
// Invariant: a set is completed or changed only by a point that makes its cycle signatures XOR to 0.
import { Budget } from 'rubato-eda/kernel';
import type { Colouring, PointSet } from './colouring.ts';
import { PRICES, SIGNAL_SEARCH } from './tuning.ts';

/** Points that make a signal. */
export interface Candidate {
  readonly set: PointSet;
  /** The CSC conflicts that it is predicted to leave. */
  readonly conflicts: number;
  /** The literals that it and the signals after it are expected to cost. */
  readonly score: number;
}

/** Counts of conflicts are scaled, and so are fractions. Taking this off makes "at most" mean "fewer". */
const EPSILON = 1e-9;

/** The literals that it is expected to take to resolve so many conflicts. */
export function literalsToResolve(conflicts: number): number {
  return conflicts === 0 ? 0 : PRICES.nextSignal + PRICES.perDoubling * Math.log2(conflicts);
}

export const byScore = (a: Candidate, b: Candidate): number => a.score - b.score;

export class SignalSearch {
  private readonly colouring: Colouring;
  private readonly effort: number;
  private readonly found = new Map<string, Candidate>();
  private readonly bySignature = new Map<number, number[]>();
  private readonly tight: number[];
  /** With choice, one rise may need a fall on each of several branches, so sets of odd size count too. */
  private readonly hasChoice: boolean;

  constructor(colouring: Colouring, effort: number) {
    const { points } = colouring;
    this.colouring = colouring;
    this.effort = Math.max(effort, SIGNAL_SEARCH.leastEffort);
    for (const [index, { signature }] of points.entries()) {
      const alike = this.bySignature.get(signature);
      if (alike) alike.push(index);
      else this.bySignature.set(signature, [index]);
    }
    this.tight = [...points.keys()].filter((index) => points[index].tight);
    this.hasChoice = this.bySignature.size > 1;
  }

  /** All the candidates that were found, the best first. */
  run(): Candidate[] {
    this.seed();
    this.grow();
    return [...this.found.values()].sort(byScore);
  }

  /** The sets that differ in one point and leave no more conflicts. */
  neighbours({ set, conflicts }: Candidate): Candidate[] {
    return set.flatMap((old, at) => {
      const alike = this.bySignature.get(this.colouring.points[old].signature) ?? [];
      const others = alike.filter((index) => !set.includes(index));
      return others.flatMap((index) => this.record(set.with(at, index), conflicts) ?? []);
    });
  }

  private newBudget(): Budget {
    return new Budget(SIGNAL_SEARCH.budget * this.effort);
  }

  /** Keeps a set if it makes a signal that leaves at most so many conflicts. */
  private record(set: number[], mostConflicts: number): Candidate | undefined {
    const conflicts = this.colouring.conflictsAfter(set);
    if (conflicts < 0 || conflicts > mostConflicts) return undefined;
    // Each point costs a literal in the signal's own gate, beside those that it adds to others.
    const score = set.reduce(
      (sum, index) => sum + 1 + this.colouring.points[index].literals,
      literalsToResolve(conflicts),
    );
    set.sort((a, b) => a - b);
    const candidate = { set, conflicts, score };
    this.found.set(set.join(), candidate);
    return candidate;
  }

  /** Records every consistent way to add `count` tight points. They are added in rising order, from above `after`. */
  private extend(set: PointSet, count: number, mostConflicts: number, budget: Budget, after = -1): void {
    const { colouring } = this;
    const isLast = count === 1;
    const choices = isLast ? (this.bySignature.get(colouring.signatureOf(set)) ?? []) : this.tight;
    for (const index of choices) {
      if (index <= after || !colouring.points[index].tight || set.includes(index)) continue;
      budget.spend(1);
      if (budget.exhausted) return;
      if (isLast) this.record([...set, index], mostConflicts);
      else this.extend([...set, index], count - 1, mostConflicts, budget, index);
    }
  }

  private seed(): void {
    const trySetsOf = (count: number): void => this.extend([], count, Infinity, this.newBudget());
    if (this.colouring.hasToggles) trySetsOf(1);
    trySetsOf(2);
    if (!this.hasChoice) return;
    trySetsOf(3);
    for (let count = 4; count <= SIGNAL_SEARCH.mostSeedPoints && this.found.size === 0; count++) trySetsOf(count);
  }

  /** Improves the sets that leave the fewest conflicts, until one leaves none or they stop getting better. */
  private grow(): void {
    const grown = new Set<PointSet>();
    const budget = this.newBudget();
    let fewest = Infinity;
    let staleRounds = 0;
    while (staleRounds < SIGNAL_SEARCH.staleRounds && !budget.exhausted) {
      const ranked = [...this.found.values()].sort((a, b) => a.conflicts - b.conflicts || byScore(a, b));
      if (ranked.length === 0 || ranked[0].conflicts === 0) return;
      staleRounds = ranked[0].conflicts < fewest ? 0 : staleRounds + 1;
      fewest = ranked[0].conflicts;
      const open = ranked.filter(({ set }) => !grown.has(set) && set.length < SIGNAL_SEARCH.mostPoints);
      for (const candidate of open.slice(0, SIGNAL_SEARCH.grownPerRound)) {
        grown.add(candidate.set);
        this.vary(candidate, budget);
      }
    }
  }

  /** Records the sets in which one point is moved, two are added, or one is replaced by two. */
  private vary(candidate: Candidate, budget: Budget): void {
    const { set, conflicts } = candidate;
    const fewer = conflicts - EPSILON;
    this.neighbours(candidate);
    this.extend(set, 2, fewer, budget);
    if (this.hasChoice) for (const at of set.keys()) this.extend(set.toSpliced(at, 1), 2, fewer, budget);
  }
}
