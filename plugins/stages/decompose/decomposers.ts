import type { StageContext } from 'rubato-eda';
import { countLiterals, type Decomposer, type Equation, hasEdges } from 'rubato-eda/model';
import { formsOf, inOrderOfArrival, triggersOf, withOwnLiteral } from './forms.ts';

/** Alternatives take time in proportion to the states, and a large design is not repaired by trying many. */
const STATES_WITH_ALL_ALTERNATIVES = 5000;

/** After Nelson, "Technology mapping of timed asynchronous circuits". The net stays as it is. */
export async function loadStructural(context: StageContext): Promise<Decomposer> {
  const synthesiser = await context.engine('synthesiser');
  const proposers = await Promise.all(
    context.extensionNames('decompositionCandidates').map((name) => context.extension('decompositionCandidates', name)),
  );
  return {
    decompose(design, { fanIn, alternatives }) {
      const { net, graph, logic } = design;
      const triggers = triggersOf(net);
      const count = graph ? Math.floor(alternatives * Math.min(1, STATES_WITH_ALL_ALTERNATIVES / graph.size)) : 0;
      // Covers that switch only once for each use make inner gates that the output acknowledges.
      const monotonic =
        graph && count > 0 && hasEdges(graph)
          ? synthesiser.synthesise(net, graph, { style: 'standard-c', setReset: true, budget: 20_000 }).equations
          : [];
      const forms = logic.equations.map((equation, done) => {
        const { signal } = equation;
        context.progress({ count: done, unit: 'signals' });
        const others: Equation[] = graph && count > 0 ? synthesiser.alternatives(net, graph, signal, { count }) : [];
        const all = [equation, ...monotonic.filter((each) => each.signal === signal), ...others].sort(
          (a, b) => countLiterals([a]) - countLiterals([b]),
        );
        const guarded = graph ? all.flatMap(withOwnLiteral).slice(0, 2) : [];
        const offered = graph ? proposers.flatMap((each) => each.propose(signal, design)) : [];
        const ordered = [...offered, ...[...all, ...guarded].flatMap(formsOf)].map((form) =>
          inOrderOfArrival(form, triggers.get(signal) ?? new Set()),
        );
        return { signal, forms: [...new Map(ordered.map((form) => [JSON.stringify(form), form])).values()] };
      });
      return { ...design, forms, fanIn };
    },
  };
}

/** The coder inserts the signals that resynthesis.ts chooses. What is still too wide is split structurally. */
export async function loadResynthesis(context: StageContext): Promise<Decomposer> {
  const structural = await loadStructural(context);
  const coder = await context.engine('coder');
  return {
    decompose(design, options) {
      const narrowed = design.graph && coder.split?.(design.net, options.splitAbove ?? options.fanIn);
      return structural.decompose(narrowed ?? design, options);
    },
  };
}
