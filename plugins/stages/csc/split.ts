// Decomposition by insertion: a new signal takes over some literals of a wide gate, and all is synthesised again.
import {
  analyseCoding,
  countLiterals,
  type Equation,
  type Logic,
  type Net,
  nameSupply,
  namesInUse,
  refineNet,
  type Synthesised,
} from 'rubato-eda/model';
import { Colouring } from './colouring.ts';
import { findPoints } from './points.ts';
import { Sample } from './sample.ts';
import { type CodingEngines, exploreRefined, medianDelay } from './search.ts';

const ESTIMATES = 500;
const EXPLORED = 6;
const MOST_STATES = 100_000;

function excessOf(equation: Equation, fanIn: number): number {
  const covers = equation.form === 'set-reset' ? [equation.set, equation.reset] : [equation.cover];
  return covers
    .flatMap((cover) => [cover.length, ...cover.map(({ length }) => length)])
    .reduce((sum, width) => sum + Math.max(0, width - fanIn), 0);
}

/** How far products and sums exceed the fan-in. Literals only break ties. */
function costOf({ equations }: Logic, fanIn: number): number {
  return equations.reduce((sum, each) => sum + excessOf(each, fanIn), countLiterals(equations) / 1e4);
}

export function splitGates(
  given: Net,
  { explorer, synthesiser }: CodingEngines,
  fanIn: number,
): Synthesised | undefined {
  const original = explorer.explore(given, { traces: false, maxStates: MOST_STATES });
  if (original.status !== 'complete') return undefined;
  const fresh = nameSupply(namesInUse(given));
  const delay = medianDelay(given);
  let design = { net: given, graph: original.graph, logic: synthesiser.synthesise(given, original.graph) };
  for (let before = Infinity; Math.floor(costOf(design.logic, fanIn)) < before; ) {
    before = Math.floor(costOf(design.logic, fanIn));
    const { net, graph, logic } = design;
    const wide = new Set(logic.equations.filter((each) => excessOf(each, fanIn) > 0).map(({ signal }) => signal));
    const sample = new Sample(net, graph);
    const points = findPoints(sample, { mayName: () => true });
    const colouring = new Colouring(sample, points);
    const feedsWide = (index: number): boolean =>
      points[index].blocks.some((signal) => wide.has(net.signals[signal].name));
    const pairs = [...points.keys()]
      .filter(feedsWide)
      .flatMap((a) =>
        [...points.keys()].flatMap((b) =>
          points[b].tight && points[a].cycles === points[b].cycles && colouring.conflictsAfter([a, b]) === 0
            ? [[a, b]]
            : [],
        ),
      );
    const signal = fresh('split');
    const stride = Math.ceil((pairs.length / ESTIMATES) * Math.max(1, sample.states.length / 200));
    const ranked = pairs
      .filter((_, at) => at % stride === 0)
      .map((set) => {
        const predicted = colouring.predict(set, signal);
        return {
          set,
          cost: costOf(synthesiser.synthesise(predicted.net, predicted.graph, { effort: 'estimate' }), fanIn),
        };
      })
      .sort((a, b) => a.cost - b.cost);
    for (const { set } of ranked.slice(0, EXPLORED)) {
      const refined = refineNet(net, colouring.insertion(set, signal, delay));
      const explored = exploreRefined(explorer, refined, original, { maxStates: MOST_STATES });
      if (!explored || analyseCoding(refined, explored.graph).conflicts.length > 0) continue;
      const next = synthesiser.synthesise(refined, explored.graph);
      const cost = costOf(next, fanIn);
      if (cost < before && cost < costOf(design.logic, fanIn))
        design = { net: refined, graph: explored.graph, logic: next };
    }
  }
  return design;
}
