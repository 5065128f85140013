// Structural decomposition, after Nelson, "Technology mapping of timed asynchronous circuits". Each signal gets several
// forms: other covers of its function, each factored in a few ways, with the operands that arrive last nearest to the
// output. Matching then cuts them into gates. Invariant: the STG stays as it is, so no signal is added.
import type { DecompositionCandidates } from 'rubato-eda';
import {
  type Behaviour,
  countLiterals,
  type DecompositionOptions,
  type Equation,
  hasEdges,
  type Subject,
  type Synthesised,
  type Synthesiser,
} from 'rubato-eda/model';
import { formsOf, inOrderOfArrival, triggersOf, withOwnLiteral } from './forms.ts';
import { STRUCTURAL } from './tuning.ts';

interface Tools {
  readonly synthesiser: Synthesiser;
  readonly proposers: readonly DecompositionCandidates[];
  /** With the signals that are done. */
  onProgress(count: number): void;
}

const byLiterals = (a: Equation, b: Equation): number => countLiterals([a]) - countLiterals([b]);

/** For a signal, its other equations. There are none without a state graph, and fewer in a large one. */
function alternativesIn(
  { net, graph }: Synthesised,
  wanted: number,
  synthesiser: Synthesiser,
): (signal: string) => Equation[] {
  const count = graph ? Math.floor(wanted * Math.min(1, STRUCTURAL.statesWithAllAlternatives / graph.size)) : 0;
  if (!graph || count === 0) return () => [];
  // Covers that switch only once for each use make inner gates that the output acknowledges.
  const standardC = { style: 'standard-c', setReset: true, budget: STRUCTURAL.monotonicBudget } as const;
  const monotonic = hasEdges(graph) ? synthesiser.synthesise(net, graph, standardC).equations : [];
  return (signal) => [
    ...monotonic.filter((each) => each.signal === signal),
    ...synthesiser.alternatives(net, graph, signal, { count }),
  ];
}

export function decomposeStructurally(
  design: Synthesised,
  { fanIn, alternatives }: DecompositionOptions,
  { synthesiser, proposers, onProgress }: Tools,
): Subject {
  const triggers = triggersOf(design.net);
  const alternativesOf = alternativesIn(design, alternatives, synthesiser);
  const formsFor = (equation: Equation): Behaviour[] => {
    const { signal } = equation;
    const others = alternativesOf(signal);
    const equations = [equation, ...others].sort(byLiterals);
    // Mapping gets to few forms of a wide signal, and the monotonic one is the likeliest to have no hazard.
    const isWide = countLiterals([equation]) > STRUCTURAL.widestByLiterals;
    const first = isWide ? others.slice(0, 1).flatMap((each) => formsOf(each).slice(-1)) : [];
    // Mapping can tell whether any further form is right only with a state graph.
    if (!design.graph) return equations.flatMap(formsOf);
    const guarded = equations.flatMap(withOwnLiteral).slice(0, STRUCTURAL.guardedEquations);
    const proposed = proposers.flatMap((each) => each.propose(signal, design));
    return [...proposed, ...first, ...[...equations, ...guarded].flatMap(formsOf)];
  };
  const forms = design.logic.equations.map((equation, done) => {
    const { signal } = equation;
    onProgress(done);
    const ordered = formsFor(equation).map((form) => inOrderOfArrival(form, triggers.get(signal) ?? new Set()));
    const distinct = new Map(ordered.map((form) => [JSON.stringify(form), form]));
    return { signal, forms: [...distinct.values()] };
  });
  return { ...design, forms, fanIn };
}
