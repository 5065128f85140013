/**
 * The constants that steer modular synthesis. They are judgements, not derived values. They bear on time, on the number
 * of literals and on whether a limit is reached.
 */
export const TUNING = {
  /** In a net with no more transitions, a projection follows arcs without limit. */
  smallNetTransitions: 200,
  /** A net with no more signals may have a state graph that is small enough to fall back on. */
  smallNetSignals: 40,
  /** A projection of a small net with more states has lost too much timing, and the net itself takes its place. */
  mostStatesOfProjection: 5000,
  /** For each output, of which several run at once. */
  megabytesPerOutput: 1000,
  /** The states that a search of the whole net may take before it starts again with partial order reduction. */
  mostStatesUnreduced: 15_000,
  /** More dummies than this, left over by contraction, interleave so much that their orders are better left out. */
  mostDummies: 12,
  /** How far from an output a projection follows arcs at first. */
  firstReach: 40,
  /** A projection that is unsafe or inconsistent doubles its reach while that is below this. */
  reachDoublesBelow: 160,
  /** What the reach gains when signals are added blindly, since they lie further out. */
  reachPerWidening: 20,
  /** The reach of a projection into which a state signal is inserted. It is wide, since the signal stays in the net. */
  codingReach: 200,
  /** The hidden signals nearest to the output, among which more are chosen. */
  neighbours: 24,
  /** The CSC conflicts whose traces are replayed on the whole net, each at the cost of two searches. */
  conflictsReplayed: 4,
  /** The signals that tell a conflict apart and are tried, each at the cost of one state graph. */
  candidates: 6,
  /** A conflict that a replay finds in the whole net is believed once the projection has more signals than this. */
  signalsBeforeRealConflict: 12,
  /** The fewest signals that are added blindly, to resolve a conflict or to look for a smaller equation. */
  leastSignalsAdded: 3,
  /** Places and transitions looked at to replay one trace. In a long pipeline a replay can wander off to the far end. */
  mostReplayWork: 40_000,
  /** Each round inserts a state signal at least. This ends a search that only moves its conflicts about. */
  mostRounds: 64,
} as const;
