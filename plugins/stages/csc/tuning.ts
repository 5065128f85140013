// The constants that steer state coding. They decide which signals are tried, and in which order. None bears on whether
// a result is right, since every net that is kept has been explored. Sizes and weights were found by trial.

/** The states on which candidates are predicted. */
export const SAMPLING = {
  /** Pairs of states with one code grow with the square of the graph, so beyond this many they are drawn at random. */
  mostPairs: 4096,
  /** A random draw can miss rare conflicts, so this many known ones are always added to it. */
  knownConflicts: 64,
  /** A graph of more than twice this many states gives about this many, evenly spread, beside those of the pairs. */
  spreadStates: 2048,
  /** States that are kept for each transition, so that a rare one has an excitation region in the sample. */
  statesPerTransition: 6,
} as const;

/** The places in the STG at which a new signal may switch. */
export const POINTS = {
  /** Concurrent points grow with the square of the net. The tight ones and the shortest are kept. */
  mostConcurrent: 1500,
  /** How many transitions ahead to look for the witness of a hanging transition. */
  witnessDepth: 6,
  /** The witnesses that are tried for each start, the nearest first. */
  witnessesPerStart: 2,
  /** A rough count of the literals that a point adds. It orders candidates until the synthesiser has counted. */
  literals: { tight: 1, concurrent: 2, hanging: 3 },
} as const;

/** The search for the points of one signal. */
export const SIGNAL_SEARCH = {
  /** The sets of points that each phase may look at, at an effort of 1. */
  budget: 60_000,
  /** A large graph lowers the effort, but not below this: sets are rated on the sample, whose size is bounded. */
  leastEffort: 0.5,
  /** With choice, first sets of up to this many points are tried while no smaller one resolves anything. */
  mostSeedPoints: 5,
  /** The best sets that are grown in each round. */
  grownPerRound: 6,
  /** Growing stops after this many rounds in a row that leave as many conflicts. */
  staleRounds: 2,
  /** A set of this many points is grown no further. */
  mostPoints: 32,
} as const;

/** What a candidate is expected to cost, in literals. */
export const PRICES = {
  /** Any conflict that is left needs one more signal, with its gate and its literals in other gates. */
  nextSignal: 12,
  /** Each further signal is taken to halve the conflicts, so this is paid for each doubling of them. */
  perDoubling: 5,
  /** A conflict that a signal starts counts for less than one that it leaves: the two may resolve each other. */
  newConflictWeight: 0.75,
  /** A hanging transition makes the circuit depend on timing, which mapping must then keep. */
  hanging: 4,
  /** What a signal is taken to add if the synthesiser was not asked. */
  unestimatedSignal: 4,
  /** Added to the cost of a solution for each hanging transition. It is small enough only to break ties. */
  hangingTieBreak: 1e-6,
} as const;

/** The beam search over nets. */
export const BEAM = {
  /** At an effort of 1. */
  widths: {
    /** The nets that are kept at each depth. */
    beam: 5,
    /** The candidates of one net whose literals are estimated. */
    estimates: 30,
    /** The candidates of one net that are explored and kept. */
    children: 4,
    /** The solutions that are improved by moving their signals. */
    descents: 2,
  },
  /** Beyond this many states the widths shrink with the square root of the graph, as each candidate costs more. */
  statesAtFullWidth: 400,
  /** The search gives up after more than this many signals in a row that leave no fewer conflicts. */
  staleDepths: 3,
  /** Timing can undo a prediction, so for each child this many candidates without an estimate are held in reserve. */
  sparesPerChild: 8,
  /** The estimates know nothing of a surcharge, so this many candidates are explored for each child that is kept. */
  triedPerSurchargedChild: 4,
  /** The pairs of concurrent outputs that concurrency reduction tries, as a multiple of the width `estimates`. */
  orderingsPerEstimate: 4,
  /** A candidate is dropped if it has more states than a base, plus a multiple of its parent's for each refinement. */
  stateLimit: { base: 2000, growth: 8 },
  /** The minimiser's budget when solutions are compared. The stage `synthesis` minimises the winner again. */
  synthesisBudget: 50_000,
} as const;

/** The edges that the search for an irreducible conflict may follow. If it runs out, the insertion search is tried. */
export const IRREDUCIBLE_BUDGET = 2_000_000;

/** Signals that are inserted into a net that has CSC already. */
export const INSERTER = {
  /** Each candidate is explored and synthesised in full, which is too slow beyond this. */
  mostStates: 100_000,
  /** In a sample of more states than this, fewer candidates are offered in proportion. */
  statesAtFullWidth: 200,
} as const;
