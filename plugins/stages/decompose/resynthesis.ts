// Decomposition by resynthesis, after Myers, Beerel and Meng, "Technology mapping of timed circuits". A new signal in
// the STG takes over some literals of a wide gate, and the whole circuit is synthesised again. This repeats greedily.
// Invariant: a signal is kept only if it lowers the excess over the fan-in, which is a whole number, so the loop ends.
import type { ExploredNet, GateSplitter, SignalInserter, StageContext } from 'rubato-eda';
import {
  countLiterals,
  type Equation,
  type Logic,
  nameSupply,
  namesInUse,
  type Synthesised,
  type Synthesiser,
} from 'rubato-eda/model';
import { RESYNTHESIS } from './tuning.ts';

type Design = ExploredNet & { readonly logic: Logic };

/** By how many inputs the sums and the products of an equation exceed the fan-in, in all. */
function excessOf(equation: Equation, fanIn: number): number {
  const covers = equation.form === 'set-reset' ? [equation.set, equation.reset] : [equation.cover];
  const widths = covers.flatMap((cover) => [cover.length, ...cover.map(({ length }) => length)]);
  return widths.reduce((sum, width) => sum + Math.max(0, width - fanIn), 0);
}

/** The whole part is the excess, and the fraction counts the literals. */
function costOf({ equations }: Logic, fanIn: number): number {
  const tieBreak = countLiterals(equations) / RESYNTHESIS.literalsPerExcess;
  return equations.reduce((sum, each) => sum + excessOf(each, fanIn), tieBreak);
}

function splitWideGates(inserter: SignalInserter, synthesiser: Synthesiser, fanIn: number): Synthesised {
  const synthesise = ({ net, graph }: ExploredNet): Design => ({
    net,
    graph,
    logic: synthesiser.synthesise(net, graph),
  });
  const estimate = ({ net, graph }: ExploredNet): number =>
    costOf(synthesiser.synthesise(net, graph, { effort: 'estimate' }), fanIn);

  /** The best design with one more signal, if any has less excess. */
  const narrowed = (design: Design, signal: string): Design | undefined => {
    const wide = design.logic.equations.filter((each) => excessOf(each, fanIn) > 0);
    if (wide.length === 0) return undefined;
    const before = new Set(wide.map((each) => each.signal));
    const ranked = inserter
      .candidates(design, { signal, before, count: RESYNTHESIS.estimated })
      .map((candidate) => ({ candidate, cost: estimate(candidate.predict()) }))
      .sort((a, b) => a.cost - b.cost);
    let best: Design | undefined;
    let costToBeat = Math.floor(costOf(design.logic, fanIn));
    for (const { candidate } of ranked.slice(0, RESYNTHESIS.explored)) {
      const inserted = candidate.insert();
      if (!inserted) continue;
      const next = synthesise(inserted);
      const cost = costOf(next.logic, fanIn);
      if (cost >= costToBeat) continue;
      best = next;
      costToBeat = cost;
    }
    return best;
  };

  const freshName = nameSupply(namesInUse(inserter.original.net));
  let design = synthesise(inserter.original);
  for (;;) {
    const next = narrowed(design, freshName('split'));
    if (!next) return design;
    design = next;
  }
}

export async function loadSplitter(context: StageContext): Promise<GateSplitter> {
  const synthesiser = await context.engine('synthesiser');
  return { split: (inserter, fanIn) => splitWideGates(inserter, synthesiser, fanIn) };
}
