/**
 * The constants of the estimates, in one record for each algorithm. Apart from the quantile they are judgements, which
 * trade precision against time. No verdict rests on them.
 */

export const SIMULATION = {
  /** One part in so many of the events is a warm-up, and is not counted. */
  warmUpOneIn: 20,
  /** The cycles are divided into this many batches, whose means are close to independent. */
  batches: 20,
  /** Student's t at 97.5% for one less than that many. */
  tQuantile: 2.093,
  /** A simulation that only ranks candidates is short, but grows with the net, so that each batch has cycles. */
  quickEvents: { base: 4000, perTransition: 200 },
  /** In such a simulation, how far a delay with no upper bound reaches past its lower bound. */
  quickUnbounded: 2,
  /** Likewise for a netlist with its environment. That is about eighty cycles, and gives the period within 1%. */
  circuitEvents: { base: 1000, perTransition: 60 },
  /** A gate is critical if it takes more than this share of the period. */
  criticalShare: 0.005,
} as const;

export const MARKOV = {
  /** The iteration ends after so many sweeps, or once one moves less than `settledBelow` of the probability. */
  mostSweeps: 5000,
  settledBelow: 1e-11,
  /** How a sweep weighs a state's old share against what enters it. Undamped, a periodic chain would never settle. */
  damping: { kept: 0.2, entering: 0.8 },
  /** The quantiles at which the chance of winning a race is integrated. */
  slices: 200,
  /** Delays this close are a tie, which each side wins half of the time. */
  tieWithin: 1e-9,
  /** Every edge has at least this chance, so that no state is left with none. An arc taken no more often is dropped. */
  negligible: 1e-12,
} as const;

export const TRUNCATED_NORMAL = {
  /** The uniform pieces that stand for it. A power of two, for the binary search. */
  pieces: 512,
  /** It is cut this many deviations from its mean, beyond which lie about two parts in a billion. */
  deviations: 6,
} as const;
