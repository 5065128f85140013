/**
 * The constants that steer direct synthesis. They are judgements, not derived values. Too small a one can give a wrong
 * equation or a needless refusal, which is one reason why the flow verifies the equations afterwards.
 */
export const TUNING = {
  /** A net with no more transitions is unfolded whole, once for all outputs. */
  mostTransitionsWhole: 300,
  /** In a larger net each output gets a projection onto so many neighbours, and more while it has a CSC conflict. */
  neighbours: [6, 16, 48],
  /** How far a projection follows arcs, for each neighbour that it keeps. */
  reachPerNeighbour: 5,
  /** Rounds of a marked graph: those that settle its timing, those studied, and those that give the last a future. */
  rounds: { warmUp: 2, studied: 2, future: 2 },
  /** The choices that one run goes through. The runs multiply with each. */
  choicesPerRun: 3,
  /** Concurrent choices multiply the runs, and past this many the net is refused. */
  mostRuns: 3000,
  /** A stretch with no choice that is this many times as long as the net has transitions is taken to be a loop. */
  loopAfterRounds: 4,
  /** The counterexamples gathered before the cover is minimised again, which is the costly part of a round. */
  witnessesPerRound: 24,
} as const;
