// The constants of mapping for the period. None bears on whether a result is right: the verifier decides that.

export interface Hurry {
  /** The price of an inverter after a cell, in areas of an inverter. */
  readonly outputInverter: number;
  /** Likewise of one inverter's delay in a cycle in which each signal of the specification rises and falls. */
  readonly perEdge: number;
}

export interface Coding {
  readonly title: string;
  /** The `csc.cost`, unless the flow has its own. */
  readonly cost?: string;
  /** Signals are taken to need from one gate delay to this many. Without it, all delays are ignored. */
  readonly levels?: number;
}

/** The ways in which the state signals are placed again. */
export const CODINGS: Readonly<Record<'timed' | 'untimed', readonly Coding[]>> = {
  timed: [
    { title: 'untimed coding' },
    { title: 'coding for one gate to a signal', cost: 'critical-edges', levels: 1 },
    { title: 'coding for two gates to a signal', cost: 'critical-edges', levels: 2 },
  ],
  untimed: [{ title: 'untimed coding' }, { title: 'fast untimed coding', cost: 'critical-edges' }],
};

/** A candidate that needs more is being padded or split, and so will not be the fastest. */
export const QUICK = {
  /** The verifications of a timed cover. */
  attempts: 12,
  /** The share of the usual effort in the search for single cells. */
  share: 0.02,
} as const;

/** How the search for single cells weighs time. It was found by trial on the classic benchmarks. */
export const HURRY: Hurry = { outputInverter: 2, perEdge: 2 };

export const CODING = {
  /** An edge on the critical cycle weighs as much as this many literals, which make gates too wide for one cell. */
  literalsPerEdge: 5,
} as const;

export const PACE = {
  /** The walk lasts for so many edges of each signal of the specification. */
  edgesPerSignal: 24,
  /** Delays vary by this share around their means, so that a path with little slack counts too. */
  spread: 0.3,
  /** The gate delays of a signal that still lacks an inverter, and of one that no cell fits. */
  levels: { noInverter: 1.25, noCell: 1.5 },
  /** As in the analyser, a delay with no upper bound has its mean this far above its lower bound. */
  unboundedMean: 1,
} as const;

export const RANKING = {
  /** Periods within this share of each other are within the noise of a short simulation, and the area decides. */
  noise: 0.005,
} as const;

export const REFINING = {
  /** The most changes of cells that are simulated. */
  trials: 400,
  /** The least share of the period that a change must gain. */
  leastGain: 0.002,
} as const;
