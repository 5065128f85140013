// The constants that steer decomposition. They decide which forms and signals are tried, not whether a result is right.
// The counts were found by trial.

export const STRUCTURAL = {
  /** Alternatives take time in proportion to the states, and a large design is not repaired by trying many. */
  statesWithAllAlternatives: 5000,
  /** The minimiser's budget for the monotonic covers, which are only one choice among several. */
  monotonicBudget: 20_000,
  /** The smallest equations of a signal that are also offered with the signal's own literal in each product. */
  guardedEquations: 2,
  /** The forms of a signal with no more literals than this are offered strictly from the smallest on. */
  widestByLiterals: 12,
} as const;

export const RESYNTHESIS = {
  /** The candidates for each signal whose logic is estimated. */
  estimated: 500,
  /** The best of those, which are explored and synthesised in full. */
  explored: 6,
  /** This many literals weigh as much as one input too many, so that they only break ties. */
  literalsPerExcess: 1e4,
} as const;
