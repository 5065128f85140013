// The constants that steer speed-independent mapping. None bears on whether a result is right: the verifier decides that.

export const SUPPORTS = {
  /** The truth table of this many variables fits two words, and few libraries have a cell with more pins. */
  widestCell: 6,
  /** A signal that needs more literals is only known to be very wide. Its patterns must fit one word. */
  widest: 16,
  /** Supports are listed up to this many literals beyond the smallest, since a larger one may have better polarities. */
  spareLiterals: 1,
  /** The most supports of one function. Nets that are equally good as context multiply them. */
  most: 30,
  /** The most steps of the search for them. */
  steps: 3000,
  /** The ways to build one signal that are kept. */
  options: 48,
  /** The ways to connect one stack of a generalized C-element that are tried with those of the other. */
  perStack: 3,
  /** The supports from which the literals of a function are estimated. */
  estimatedFrom: 3,
} as const;

/** Estimates, in areas of an inverter. They were found by trial on the classic benchmarks. */
export const PRICES = {
  /** An inverter that is still missing costs its own area, and the literals by which it will be acknowledged. */
  missingInverter: 3,
  /** A function that no one cell has takes two cells at least, and a signal between them. */
  noCell: 3,
  perLiteral: 1.75,
} as const;

export const SEARCH = {
  /** How many partial circuits go on at each step. A wider search is made only if the one before finds nothing. */
  widths: [2, 6],
  /** The unbuilt signals of one circuit for which new signals are tried, the dearest first. */
  targets: 2,
  /** The supports of a target from which the functions of new signals are drawn. */
  supportsDrawnFrom: 3,
  /** The signals, beside the target, that are tried as the one which acknowledges an edge. */
  otherWaiters: 3,
  /** A search ends after this many steps in a row that bring no lower estimate. */
  patience: 3,
  /** The best cells of a target whose missing inverters are tried. */
  cellsDrawnFrom: 4,
  /** Work is counted in states, summed over the insertions that are tried. This much takes about half a minute. */
  work: 100_000_000,
  /** Past this much work on one circuit, the first insertion that gains is as good as the best. */
  workPerCircuit: 1_000_000,
  /** An insertion is given up once it is dearer than the worst that is kept, by what other wires might still gain. */
  hopedGain: { perWire: 3, wires: 2 },
  /** Each new signal adds states. Beyond this many, one step would take minutes. */
  mostStates: 60_000,
} as const;

export const DIVISORS = {
  /** The sizes of the parts of a product that are tried as a gate, and as one side of a latch. */
  gateLiterals: [2, 3],
  latchLiterals: [1, 2],
  /** The supports of the set and of the reset function from which those are drawn. */
  supportsOfHalf: 2,
} as const;
