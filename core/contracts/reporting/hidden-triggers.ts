import { internalCauses } from '../../algorithms/internal-causes.ts';
import type { Diagnostic } from '../../flow/diagnostic.ts';
import { hasEdges, isExcited, kindOf, type Net, placeNeighbours, type StateGraph } from '../../model/index.ts';

const MOST_SHOWN = 20;

/** Whether some edge of one signal leads to a state that excites another, from one that does not. */
function triggers(net: Net, graph: StateGraph, cause: number, effect: number): boolean {
  const { start, target, transition } = graph.edges;
  for (let state = 0; state < graph.size; state++) {
    if (isExcited(graph, state, effect)) continue;
    for (let edge = start[state]; edge < start[state + 1]; edge++)
      if (net.transitions[transition[edge]].signal === cause && isExcited(graph, target[edge], effect)) return true;
  }
  return false;
}

/**
 * A warning for each input that waits for an internal signal. Without the edges of a state graph the net's arcs decide,
 * and an arc that is never the last to be ready is reported too.
 */
export function reportHiddenTriggers(net: Net, graph?: StateGraph): Diagnostic[] {
  const { producers } = placeNeighbours(net);
  const exact = graph && hasEdges(graph) ? graph : undefined;
  const diagnostics: Diagnostic[] = [];
  for (const input of net.transitions.filter((each) => kindOf(net, each) === 'input')) {
    const hidden = internalCauses(net, input, producers)
      .filter((cause) => !exact || triggers(net, exact, cause, input.signal))
      .map((cause) => net.signals[cause].name);
    if (hidden.length === 0) continue;
    diagnostics.push({
      severity: 'warning',
      code: 'explore.hidden-trigger',
      message: `the input ${input.name} ${exact ? 'waits' : 'may wait'} for the internal ${hidden.join(' and ')}, which no environment can see`,
      hint: 'A circuit works only if the input comes late enough. Let it wait for an output, or make the signal one.',
      ...input.origin,
    });
    if (diagnostics.length === MOST_SHOWN) break;
  }
  return diagnostics;
}
