/** The constants that steer abstraction. They are judgements, and decide only whether a proof is found, and how soon. */
export const TUNING = {
  /** A module with more outputs is verified one output at a time, which keeps each block small. */
  mostOutputsInBlock: 6,
  /** So many blocks from all over go first, since a design that cannot be divided fails in most of them. */
  firstBlocks: 4,
  /** A block that fails may only have lost too much timing. Each refinement keeps more signals and follows more arcs. */
  refinements: [
    { moreSignals: 0, reach: 40 },
    { moreSignals: 3, reach: 80 },
    { moreSignals: 8, reach: 160 },
    { moreSignals: 14, reach: 320 },
  ],
  /** Dividing pays only while each block is small, and a design may have hundreds. */
  blockLimits: { maxStates: 50_000, maxMegabytes: 200 },
  /** Far more than one design has, and little memory for a worker that runs many. */
  mostBlocksRemembered: 20_000,
  /** Each contraction that made a place unsafe is undone at the cost of one search. After so many, the block is refined. */
  mostContractionsUndone: 12,
} as const;
