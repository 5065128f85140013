/**
 * The constants that steer the searches, in one record for each algorithm. They are judgements, not derived values.
 * They decide how long a search takes and whether a conservative check gives an answer, never whether a pass is right.
 */

export const ZONE_SEARCH = {
  /** Older firings are ordered before all future ones, which keeps a DBM small. That costs zones but not exactness. */
  mostPastFirings: 24,
  /** Expansions between two reports of progress, so that reporting costs next to nothing. */
  progressEvery: 1024,
  /** WebAssembly memory cannot shrink, so a larger one is dropped after its search. */
  mostBytesReused: 1 << 26,
} as const;

export const REDUCTION = {
  /** Reduction costs more for each state, so it starts only once a full search has stored this much. */
  startsBeyond: { maxStates: 10_000, maxMegabytes: 50 },
  /** Independent loops drift apart without end. Past this many times the longest delay, all actions are ordered again. */
  mostDriftInDelays: 6,
  /** Each cycle that ignores an action makes the search start again. After this many starts the full search takes over. */
  mostRounds: 12,
  /** The firings that a replay may add to a reduced path. If it needs more, the full search finds the trace. */
  mostExtraFirings: 200_000,
  /**
   * What each action that could make a false literal true counts against choosing it as the scapegoat. One that would
   * join the ready set counts most; one that is disabled, or comes too late, only leads to further actions.
   */
  scapegoatCosts: { joinsSet: 16, disabled: 2, tooLate: 1 },
} as const;

export const RANDOM_RUNS = {
  /** The firings of all runs together. They grow only linearly with the design, so that finding nothing costs little. */
  firings: { base: 2000, perAction: 60 },
  /** The length of one run, in which each action can fire a few times. */
  firingsPerRun: { base: 100, perAction: 8 },
  /**
   * Runs take turns at these: the chance that a delay is at its upper bound, and whether an action keeps its end for
   * the whole run. The last is a fast circuit in which now and then one gate is slow.
   */
  delayPolicies: [
    { lateChance: 0.5, fixed: true },
    { lateChance: 0.5, fixed: false },
    { lateChance: 0.05, fixed: false },
  ],
  /** A late delay with no upper bound lasts up to this many times the longest other, and mostly far less. */
  unboundedInDelays: 4,
} as const;

export const SATURATION = {
  /** Operations on diagrams recurse once or twice for each bit, and the stack holds about ten thousand calls. */
  mostBits: 2500,
  /** Of one transition. Each latched guard that it touches may double them. */
  mostCases: 512,
  /** The order of the bits is left as it is after this many rounds that gain nothing. */
  idleRoundsOfOrdering: 10,
  /** The states that the search for one trace may keep. */
  bytesForTrace: 100_000_000,
} as const;

export const SIZE_ESTIMATE = {
  /** It costs about as much as a search of this many states, so a smaller one is spared it. */
  afterStates: 20_000,
  /** A diagram that needs more is given up within a few seconds. */
  megabytesForCount: 100,
  /** So many firings can tell a few hundred million states from fewer. */
  runs: 6,
  firings: 4000,
  startUp: 2000,
  /** The power by which an unbounded delay has a long tail. */
  unevenness: 0.9,
  /** Runs that often come back to their own states have too few to choose from. */
  leastFreshShare: 0.9,
} as const;

export const ORDERINGS = {
  /** After its first failure a search goes on, to this many times the states, since each further one saves a search. */
  growthAfterFailure: 1.5,
  /** It always may take this many more, which costs less than starting again. */
  statesAfterFailure: 500,
} as const;

export const STARVATION = {
  /** Each sweep follows paths through one more edge back to an earlier state. What they leave is looked at in full. */
  sweeps: 8,
  /** In a trace, a strict bound is met by a whole tick if possible, and otherwise by ever smaller parts of one. */
  strictMargins: [1, 1 / 2, 1 / 8, 1 / 64],
} as const;

/** For the two conservative checks. */
export const HAZARD_CHECKS = {
  /** A gate's truth table doubles with each input. */
  mostInputs: 14,
  /** The function of a complex gate is simplified up to this many inputs, past which that costs more than it saves. */
  mostInputsSimplified: 10,
  /** A cone with more literals or more levels is cut, since a reconvergent one doubles with each level. */
  largestCone: 2000,
  /** Stabilisation keeps two bytes for each net in each state. This bounds their product. */
  mostNetValues: 200_000_000,
  /** After this many joins of one symbolic state, a bound that still moves is dropped, so that the check ends. */
  joinsBeforeWidening: 40,
} as const;
