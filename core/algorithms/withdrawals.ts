// Finds where one signal's edge takes away another's, which is what arbitration is for.
import { isDriven, type Net } from '../model/net.ts';
import { isExcited, isMarked, type StateGraph, signalValue } from '../model/state-graph.ts';

/** An edge of the signal `by` may disable an edge of the driven `signal`. Both are indices. */
export interface Withdrawal {
  readonly signal: number;
  readonly by: number;
  /** Whether the edge that is lost is a rise. */
  readonly rises: boolean;
  /** Whether the edge that withdraws it is. */
  readonly byRise: boolean;
  /** Whether the lost edge would have disabled the other in its turn. A level that may go at any time is not mutual. */
  readonly mutual: boolean;
}

/** Each kind once, in the order of the states. The graph must have its edges. */
export function findWithdrawals(net: Net, graph: StateGraph): Withdrawal[] {
  const { start, target, transition } = graph.edges;
  const signalOf = net.transitions.map(({ signal }) => signal);
  const driven = net.transitions.map((each) => isDriven(net, each));
  const found = new Map<string, Withdrawal>();
  for (let state = 0; state < graph.size; state++) {
    for (let lost = start[state]; lost < start[state + 1]; lost++) {
      if (!driven[transition[lost]]) continue;
      const signal = signalOf[transition[lost]];
      for (let edge = start[state]; edge < start[state + 1]; edge++) {
        const by = signalOf[transition[edge]];
        if (by < 0 || by === signal || isExcited(graph, target[edge], signal)) continue;
        const rises = signalValue(graph, state, signal) === 0;
        const byRise = signalValue(graph, state, by) === 0;
        const keepsTokens = net.transitions[transition[edge]].rules.every(({ place }) =>
          isMarked(graph, target[lost], place),
        );
        const mutual = !keepsTokens || !isExcited(graph, target[lost], by);
        found.set(`${signal} ${by} ${rises} ${byRise} ${mutual}`, { signal, by, rises, byRise, mutual });
      }
    }
  }
  return [...found.values()];
}
