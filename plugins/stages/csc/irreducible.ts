import { type CodingConflict, isDriven, type Net, reverseEdges, type StateGraph } from 'rubato-eda/model';

const STEPS = 2_000_000;

/** A conflict whose two states the environment can reach from one state without waiting for the circuit. */
export function findIrreducible(
  net: Net,
  graph: StateGraph,
  conflicts: readonly CodingConflict[],
): CodingConflict | undefined {
  const { start, target, transition } = reverseEdges(graph.edges);
  const driven = net.transitions.map((each) => isDriven(net, each));
  let steps = STEPS;
  const ancestors = (state: number): Set<number> => {
    const found = new Set([state]);
    for (const each of found) {
      for (let edge = start[each]; edge < start[each + 1] && steps-- > 0; edge++)
        if (!driven[transition[edge]]) found.add(target[edge]);
    }
    return found;
  };
  return conflicts.find(({ states }) => {
    const [first, second] = states.map(ancestors);
    return [...first].some((state) => second.has(state));
  });
}
