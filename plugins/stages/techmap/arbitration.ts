// Finds the pairs of outputs that need a mutex: those of which one can rise and so disable the other's rise.
// Invariant: each output is in at most one pair, which is the first that is found.
import { hasEdges, isDriven, isExcited, type Subject } from 'rubato-eda/model';

/** For each output of a pair, the other one. */
export function rivalsOf({ net, graph }: Subject): Map<string, string> {
  const rivals = new Map<string, string>();
  if (!graph || !hasEdges(graph)) return rivals;
  const { start, target, transition } = graph.edges;
  // For each transition, the output that it may raise, or -1.
  const raised = net.transitions.map((each) => (isDriven(net, each) && each.edge !== '-' ? each.signal : -1));
  const pair = (a: string, b: string): void => {
    if (rivals.has(a) || rivals.has(b)) return;
    rivals.set(a, b);
    rivals.set(b, a);
  };
  for (let state = 0; state < graph.size; state++) {
    for (let edge = start[state]; edge < start[state + 1]; edge++) {
      const winner = raised[transition[edge]];
      if (winner < 0) continue;
      for (let other = start[state]; other < start[state + 1]; other++) {
        const loser = raised[transition[other]];
        const isDisabled = loser >= 0 && loser !== winner && !isExcited(graph, target[edge], loser);
        if (isDisabled) pair(net.signals[winner].name, net.signals[loser].name);
      }
    }
  }
  return rivals;
}
