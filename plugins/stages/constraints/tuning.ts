// The constants that steer the derivation of timing constraints. None bears on whether a result is right: every set of
// bounds that is returned has been verified. The counts were found by trial.

/** The integer linear program (ILP). */
export const ILP = {
  /** Stands for infinity, since every variable needs a bound. */
  horizon: 1_000_000,
  /** Smaller where inequalities are switched by big-M terms, which must stay well above the solver's tolerance. */
  choiceHorizon: 10_000,
  /** The objective is that of Yoneda, Kitai and Myers, which favours wide bounds and then small lower ones. */
  weights: {
    lower: -2,
    upper: 1,
    /** An upper bound that may be infinite is not worth raising lower bounds for. */
    openUpper: 0.001,
  },
  /** Of a delay's label in the name of its variable, which keeps the LP file readable. */
  mostNameLength: 40,
} as const;

/** The search for inequalities. */
export const SEARCH = {
  /** The inequalities that backtracking tries against one failure. */
  racesPerFailure: 6,
  /** Beyond this, taking back the latest choice keeps missing the one that is at fault. */
  mostBacktracks: 24,
  /** The inequalities of each failure that the solver may choose from once the near ones cannot hold together. */
  farRacesPerFailure: 12,
  /** Races far from a failure mostly move it elsewhere, so only this many rounds try them. */
  mostFarRounds: 8,
} as const;

/** The fallback, which slows every free input. */
export const SLOW_INPUTS = {
  /** The first wait, in delays of the slowest gate, which lets a few gates in a row settle. */
  firstWait: 4,
  /** Each further wait is this many times as long. */
  growth: 3,
  /** Waits stay below this many times the sum of all gate delays. If that is not enough, slowness is not what lacks. */
  longestWait: 12,
} as const;

/** Widening verifies whole state spaces, so it stops once it has searched about this many states. */
export const WIDENING_STATES = 400_000;
