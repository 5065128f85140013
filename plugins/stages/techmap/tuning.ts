/** The constants that steer mapping and repair. None bears on whether a result is right: the verifier decides that. */
export const TUNING = {
  /**
   * What each level of `RISK` adds to the cost of a cone, in areas of a small gate. A risk that padding mends costs half
   * a gate, since most never show. One that needs an assumption costs more than any sensible cover, and a hopeless one
   * more still, so that such cones are taken last but are taken.
   */
  riskPrices: [0, 0.5, 40, 200],
  /** The same once a slow environment is counted on anyway, so that one more assumption only breaks ties. */
  riskPricesWithSlowEnvironment: [0, 0.5, 0.1, 200],
  /** A slow environment waits this many times the slowest signal, which lets a few gates in a row settle. */
  slowEnvironmentFactor: 3,
  /** Each further padding of one signal is this much longer, so that a long race needs few verifications. */
  paddingGrowth: 1.3,
  /** Padding beyond this many times the slowest cone is not what a race lacks. */
  mostPaddingInCones: 3,
  /** The states that may be searched, in all, to take back padding and covers that were not needed. */
  trimmingStates: 60_000,
  /** Above this many states, estimating the risk of each cone takes longer than verifying and repairing. */
  mostStatesForRisk: 50_000,
  /** What a node's own risk adds to any tree that has it, by level of `RISK`, in areas of a small gate. */
  nodeRiskPrices: [0, 0, 0.01, 100],
  /** Resynthesis is one try among several, so its searches get far less room than the first. */
  resynthesisLimits: { maxStates: 100_000, maxMegabytes: 300 },
  /** Resynthesis allows gates this many times the slowest of the first mapping, which leaves room for padding. */
  resynthesisSlack: 2,
  /** Signals are inserted until no product is wider than this, which nearly every library has as one cell. */
  insertedFanIn: 3,
} as const;
