// Finds a CSC conflict that no speed-independent insertion can resolve. A state signal may not delay an input, so it
// cannot tell apart two states that the environment reaches from one state without waiting for the circuit.
// Invariant: a conflict that is returned has such a common state. One may be missed when the budget runs out.
import { Budget } from 'rubato-eda/kernel';
import { type CodingConflict, isDriven, type Net, reverseEdges, type StateGraph } from 'rubato-eda/model';
import { IRREDUCIBLE_BUDGET } from './tuning.ts';

export function findIrreducible(
  net: Net,
  graph: StateGraph,
  conflicts: readonly CodingConflict[],
): CodingConflict | undefined {
  const { start, target, transition } = reverseEdges(graph.edges);
  const driven = net.transitions.map((each) => isDriven(net, each));
  const budget = new Budget(IRREDUCIBLE_BUDGET);

  /** The states from which inputs and dummies alone lead to this one. */
  const ancestorsOf = (state: number): Set<number> => {
    const found = new Set([state]);
    for (const each of found) {
      for (let edge = start[each]; edge < start[each + 1]; edge++) {
        budget.spend(1);
        if (budget.exhausted) return found;
        if (!driven[transition[edge]]) found.add(target[edge]);
      }
    }
    return found;
  };
  return conflicts.find(({ states }) => {
    const [first, second] = states.map(ancestorsOf);
    return [...first].some((state) => second.has(state));
  });
}
