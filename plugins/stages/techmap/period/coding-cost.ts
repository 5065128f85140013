// Places state signals off the critical cycle, for a net whose cells are not known yet: every edge takes the same time.
import type { CodingCost } from 'rubato-eda';
import { countLiterals, type Net, type StateGraph } from 'rubato-eda/model';
import { behaviourOf, type Wire } from '../independent/behaviour.ts';
import { paceOf } from './pace.ts';
import { CODING } from './tuning.ts';

function priceOfEdges(net: Net, graph: StateGraph): number {
  const wires = net.signals.map(({ name, kind }): Wire => ({ name, role: kind === 'internal' ? 'free' : 'fixed' }));
  const behaviour = behaviourOf(net, graph, wires, Infinity);
  const delays = wires.map(() => 1);
  return behaviour ? CODING.literalsPerEdge * paceOf(behaviour, delays) : 0;
}

export const criticalEdges: CodingCost = {
  cost: ({ net, graph, logic }) => countLiterals(logic.equations) + priceOfEdges(net, graph),
  surcharge: ({ net, graph }) => priceOfEdges(net, graph),
};
