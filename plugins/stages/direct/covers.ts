/**
 * Derives an equation from the unfolding of a net, with no state graph.
 * After Jung and Myers, "Direct synthesis of timed circuits from free-choice STGs". A cover starts from the first state
 * of each region, which leaves little but its triggers. It shrinks while the order of events shows a state that it
 * wrongly holds in, and expands while one shows that it misses, so a trigger that timing makes redundant never enters.
 *
 * Invariant: an equation is returned only when a search of all regions finds no new cut in which it is wrong.
 */
import {
  and,
  type Equation,
  equationBehaviour,
  evaluate,
  type Net,
  nextValue,
  not,
  or,
  productsOf,
  pushNegations,
  type StateGraph,
  type Style,
  type Synthesiser,
} from 'rubato-eda/model';
import type { Cut, Cuts, Region } from './cuts.ts';
import { TUNING } from './tuning.ts';

/** The states that have been found to matter, as a graph for a synthesiser. */
class Witnesses {
  conflict = false;
  private readonly net: Net;
  private readonly output: number;
  private readonly rows = new Map<string, { index: number; excited: boolean; edges: Map<number, number[]> }>();

  constructor(net: Net, output: number) {
    this.net = net;
    this.output = output;
  }

  get size(): number {
    return [...this.rows.values()].reduce((sum, { edges }) => sum + 1 + edges.size, 0);
  }

  add(cuts: Cuts, { excited }: Region, cut: Cut): { index: number; edges: Map<number, number[]> } {
    const code = this.net.signals.map(({ name }) => cuts.valueAt(cut, name)).join('');
    const row = this.rows.get(code) ?? { index: this.rows.size, excited, edges: new Map() };
    this.rows.set(code, row);
    this.conflict ||= row.excited !== excited;
    return row;
  }

  /** Transition i is an edge of signal i, and the last one is a dummy that joins the states of a region. */
  design(): { net: Net; graph: StateGraph } {
    const { signals } = this.net;
    const words = (signals.length + 31) >>> 5;
    const keys = new Uint32Array(this.rows.size * words);
    const enabled = new Uint32Array(this.rows.size * words);
    const start = new Uint32Array(this.rows.size + 1);
    const arcs: [number, number][] = [];
    for (const [code, { index, excited, edges }] of this.rows) {
      for (let signal = 0; signal < code.length; signal++)
        keys[index * words + (signal >>> 5)] |= Number(code[signal]) << signal;
      if (excited) enabled[index * words + (this.output >>> 5)] |= 1 << this.output;
      for (const [target, moved] of edges)
        for (const signal of moved) arcs.push([signal < 0 ? signals.length : signal, target]);
      start[index + 1] = arcs.length;
    }
    const transitions = [...signals.keys(), -1].map((signal) => ({
      name: String(signal),
      signal,
      edge: '~' as const,
      rules: [],
      post: [],
    }));
    const edges = {
      start,
      transition: Uint32Array.from(arcs, ([fired]) => fired),
      target: Uint32Array.from(arcs, ([, to]) => to),
    };
    return {
      net: { ...this.net, places: [], transitions },
      graph: {
        size: this.rows.size,
        signalCount: signals.length,
        keys,
        keyWords: words,
        signalWords: words,
        enabled,
        excited: enabled,
        edges,
      },
    };
  }
}

/** The smallest equation of an output that is right in every cut; undefined if its signals cannot tell them apart. */
export function deriveEquation(
  net: Net,
  output: number,
  runs: readonly Cuts[],
  style: Style,
  synthesiser: Synthesiser,
): Equation | undefined {
  const { name } = net.signals[output];
  const witnesses = new Witnesses(net, output);
  const regions = runs.flatMap((cuts) =>
    cuts
      .regionsOf(name)
      .filter((region) => region.holds(region.least))
      .map((region) => ({ cuts, region })),
  );
  for (const { cuts, region } of regions) witnesses.add(cuts, region, region.least);
  while (!witnesses.conflict) {
    const design = witnesses.design();
    const [equation] = synthesiser.synthesise(design.net, design.graph, { style, signals: [name] }).equations;
    const behaviour = equationBehaviour(equation);
    const next = nextValue(behaviour, name);
    const shorts = 'set' in behaviour ? [and([behaviour.set, behaviour.reset])] : [];
    let found = 0;
    const known = witnesses.size;
    for (const { cuts, region } of regions) {
      const heading = region.value ^ Number(region.excited);
      const products = style === 'standard-c' ? productsOf(equation, heading ? 'set' : 'reset') : [];
      // In its region a product is on throughout or not at all, and afterwards it does not come on again.
      const unsteady = region.excited
        ? products.map((product) =>
            evaluate(product, (each) => cuts.valueAt(region.least, each)) ? not(product) : product,
          )
        : [];
      const [wrong] = cuts.earliest(region, pushNegations(or([heading ? not(next) : next, ...shorts, ...unsteady])));
      if (wrong) {
        const { index } = witnesses.add(cuts, region, wrong);
        if (region.excited) witnesses.add(cuts, region, region.least).edges.set(index, [-1]);
      }
      for (const product of region.excited ? [] : products) {
        for (const off of cuts.earliest(region, pushNegations(not(product)))) {
          const [on] = cuts.earliest(region, pushNegations(product), off);
          if (!on) continue;
          const moved = [...net.signals.keys()].filter(
            (signal) => cuts.valueAt(on, net.signals[signal].name) !== cuts.valueAt(off, net.signals[signal].name),
          );
          const before = witnesses.add(cuts, region, off);
          const after = witnesses.add(cuts, region, on);
          before.edges.set(after.index, moved);
        }
      }
      if (!wrong) continue;
      found++;
      if (found >= TUNING.witnessesPerRound && witnesses.size > known) break;
    }
    if (witnesses.size === known && !witnesses.conflict) return equation;
  }
  return undefined;
}
