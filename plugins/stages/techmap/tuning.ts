// The constants that steer mapping and repair. None bears on whether a result is right: the verifier decides that.
// Sizes and weights were found by trial.

/** Repair, and the prices of risks. */
export const TUNING = {
  /**
   * What each level of `RISK` adds to the cost of a cone, in areas of a small gate. A risk that padding mends costs half
   * a gate, since most never show. One that needs an assumption costs more than any sensible cover, and a hopeless one
   * more still, so that such cones are taken last but are taken. A node without a known risk is still one more net
   * that must settle in time, so of two covers of equal area the one with fewer is taken.
   */
  riskPrices: [0.01, 0.5, 40, 200],
  /** The same once a slow environment is counted on anyway, so that one more assumption only breaks ties. */
  riskPricesWithSlowEnvironment: [0.01, 0.5, 0.1, 200],
  /** A repair that takes more verifications starts again from the covers of least risk, whatever their area. */
  attemptsBeforeSafeCovers: 12,
  /** The price of a risk that padding mends from then on, since padding has not mended it. */
  priceOfFailedPadding: 20,
  /** A slow environment waits this many times the slowest signal, which lets a few gates in a row settle. */
  slowEnvironmentFactor: 3,
  /** The failures that one verification is asked for. Each further one makes it search longer. */
  failuresPerVerification: 4,
  /**
   * Padding beyond this many times the slowest cone, and beyond this many times the signal's specified lower bound, is
   * not what a race lacks: it would only push a signal into the next cycle of its environment.
   */
  mostPaddingInCones: 3,
  mostPaddingInSpecified: 2,
  /** Up to this many links in all, adding to one chain at a time is nearly always the least padding. */
  linksWithoutSolver: 6,
  /** Beyond them, the solver is asked again once the padding has this many times the area that it last found. */
  nearlyLeast: 1.1,
  /** The `effort` of the speed-independent mapper as one strategy among several, which is a fraction of a second. */
  independentEffort: 0.003,
  /** The other covers that are tried for one signal because they are smaller than its padding. They may fail too. */
  coversBeforePadding: 3,
  /** A cone whose nodes still lag after this many paddings gives way to the next, whatever that costs. */
  paddingsPerCone: 6,
  /** From this many signals that play the same part, learning the padding of each alone takes too many verifications. */
  leastLikeSignals: 8,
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

/** Repair that delays every signal until the inner nets have settled. */
export const SETTLING = {
  /** Below this many literals in wide signals, finding the races one by one is quick, and takes far less padding. */
  leastLiterals: 150,
  /** Padding is there anyway, so a risk that it mends only breaks ties. */
  riskPrices: [0, 0.1, 40, 200],
  /** Each mends every cone at once, so a design that needs more has a cone with no good cover. */
  attempts: 24,
  /** The slowest inner net seldom races the fastest signal, so these shares of its time are tried afterwards. */
  shorterShares: [0.6, 0.3],
} as const;

/** Matching the function of a cell with a term. */
export const MATCHING = {
  /** Cells with more inputs are not used, since their matches grow exponentially. */
  mostInputs: 9,
  /** Up to this many operands are grouped in every way. More are only cut into runs. */
  freelyGrouped: 4,
  /** The most groupings of one operator's operands, and the most matches that go on from one operand. */
  mostBindings: 64,
  /** Of the operands that arrive last, this many are tried as the one that masks the inner gates. */
  masksTried: 2,
  /** A term of more literals is wide. The classic benchmarks have few such, and real controllers many. */
  widestInFull: 12,
  /** The matches of a wide term with one cell, at each of the cell's inner operators. */
  bindingsOfWideTerm: 1,
  /** The operands that are tried on those operators, in all. */
  triesOfWideTerm: 12,
} as const;

/** Covering a term with cells. */
export const COVERING = {
  /** The trees that are kept for a term that feeds another cell. Repair needs more than the cheapest. */
  treesPerNode: 3,
  /** The trees that are kept for a term as the top cell's, beside the variants of the best. */
  treesPerRoot: 12,
  /** A match is not followed if it promises no less than the tree of this rank costs, counting from 0. */
  cutOffRank: 6,
  /** The best matches of a term, which are also tried with the runners-up on their pins. */
  variedMatches: 2,
  /** The matches that are followed for a term of up to so many literals. Each covers further terms in turn. */
  matchesBySize: [
    { literals: 5, matches: Infinity },
    { literals: 8, matches: 12 },
    { literals: Infinity, matches: 5 },
  ],
  /** Where few matches are followed, those go last that put a pulse on a pin. What such a pin is expected to cost, in areas of a small gate. */
  pulsePrice: 100,
  /** Past this many new terms in one form, only the likeliest match of each is followed. */
  termsPerForm: 60,
  /** Or this many of a term that one cell may take whole, so that such a cell is among them. */
  lateMatchesOfSmallTerm: 4,
  /** Until a term is covered, it is taken to need a small gate for every so many literals. */
  literalsPerGate: 3,
  /** The share of its area that an inverter on a signal is charged, since it often serves other gates too. */
  inverterShare: 0.75,
  /** What one inverter delay costs, in areas of a small gate, by objective. For `area` it only breaks ties. */
  delayPrices: { area: 0.001, delay: 20 },
  /** Stands for an unbounded delay, so that costs stay finite and can be compared. */
  longestDelay: 1e6,
} as const;

/** Listing the cones of one signal, and choosing among them. */
export const CONES = {
  /** The trees that are kept for each way to write a form as a combinational gate, with or without feedback. */
  treesPerGate: 6,
  /** The trees that are kept for a form on all the state-holding cells together. */
  treesPerLatch: 12,
  /** Beside those, the trees that are kept for having one signal that masks all their gates. */
  maskedTreesPerLatch: 8,
  /** The matches of a set or a reset function that are tried with the other. */
  bindingsPerHalf: 12,
  /** Forms are covered this many at a time, and only until a cone with little risk is found. */
  formsPerBatch: 8,
  /** A batch also ends at this many literals, since covering takes time in proportion to their square at least. */
  literalsPerBatch: 120,
  /** Beyond this many literals of one signal, further forms are covered only when no cone is left. */
  literalsForSafety: 400,
  /** A risk is little if its price is at most this many times that of one that padding mends. */
  acceptedRisk: 2,
  /** Estimating a risk walks the state graph, so one choice estimates at most this many new cones. */
  estimatesPerChoice: 60,
} as const;

/** Steps along edges of the state graph, by which risks are estimated. */
export const RISK_STEPS = {
  /** For one node. A race shows within a few events of its start, if it does at all. */
  perNode: 30_000,
  /** For all terms together, and for all cones. Each takes about a second. After that, only repair finds a risk. */
  terms: 30_000_000,
  cones: 60_000_000,
} as const;

/** The pairs of concurrent events that are looked at for a pulse. More are sampled evenly, since each shows in many states. */
export const MOST_DIAMONDS = 20_000;

/** The longest path that the estimate of a risk follows, which bounds its recursion. */
export const LONGEST_LAG_PATH = 300;

/** The most buffers, or pairs of inverters, in the padding of one signal. */
export const MOST_PADDING_LINKS = 40;
