export const CHOICE = {
  /**
   * An ordering is comfortable if its slack is this many times its fast path. The shortest comfortable one is taken, since
   * longer paths leave more orders to search and more paths to list: on the classics, a third more and twice the time.
   */
  comfortableRatio: 1,
  /** A fork is comfortable if its wire may take as long as this many of the slowest gate. No back end leaves it longer. */
  comfortableGates: 2,
} as const;

export const SEARCH = {
  /** Each finding of a search may give an ordering, and so save a search. */
  findings: 32,
  /** A gate's view of its nets is kept in one word, and every subset of its pending branches is looked at. */
  mostNetsOfGate: 16,
} as const;

/** Enough to show where the circuit is tight. constraints.json and the report have them all. */
export const TIGHTEST_SHOWN = 3;
