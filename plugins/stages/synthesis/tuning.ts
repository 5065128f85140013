/**
 * The constants that steer the search for covers, in one record for each algorithm. They are judgements, not derived
 * values. They bear on time and on the number of literals, never on whether a cover is right.
 */

export const SAMPLING = {
  /** A table with no more rows is minimised whole, since a sample would soon be most of it. */
  largestWholeTable: 1024,
  /** The rows of the on-set, and of the off-set, with which a sample starts. */
  firstRows: 96,
  /** The wrong rows of each set that one round adds, or an eighth of the sample if that is more. */
  rowsPerRound: 48,
} as const;

export const EXACT_COVER = {
  /** The rows tried for the lower bound, each of which is compared with all that were kept before it. */
  rowsForLowerBound: 64,
  /** The missed rows that one round adds. Each brings all its primes, and a few often bring in the rest. */
  rowsPerRound: 4,
  /** What storing a prime costs in steps of the budget, besides testing it on the rows. */
  stepsPerPrime: 32,
} as const;

export const MONOTONIC_COVER = {
  /** The violating states looked at, to branch on the one that the fewest literals exclude. */
  violationsSampled: 16,
  /** What trying one cube costs in steps of the budget, besides the part that grows with the graph. */
  stepsPerCube: 64,
  /** The same for one attempt at a gate of several cubes, which is a whole minimisation. */
  stepsPerAttempt: 1024,
  /** With no budget, so many attempts are made before the best cover so far is kept. */
  attemptsWithoutBudget: 16,
} as const;

export const ALTERNATIVES = {
  /** An alternative is worth less than the first cover, and there are many more of them to find. */
  budget: 100_000,
  /** Banning different literals often gives the same cover again, so each cover asked for gets several rounds. */
  roundsPerCover: 3,
  /** Varying a cover takes a minimisation for each of its literals, and one literal matters little among so many. */
  widestVaried: 12,
} as const;

export const ALL_COVERS = {
  /** Each further cube of a region adds two variables for every signal to the BDD. */
  mostCubes: 6,
} as const;
