// Solves complete state coding (CSC): inserts state signals into an STG until no two states with one code disagree on
// an output. A beam search adds one signal at each depth, and the first solutions are then improved by moving one
// signal at a time. The kinds of insertion are those of Krieger, "Complete state coding of timed asynchronous
// circuits".
// Invariant: a net is called solved only if its own, fully explored state graph has no conflict.
import { type CodingOptions, type CodingResult, witnessOf } from 'rubato-eda';
import { analyseCoding, countLiterals, isTimed, type Net } from 'rubato-eda/model';
import { findIrreducible } from './irreducible.ts';
import { type CodingEngines, isSolved, type SearchNode, SearchTree, scopedTo } from './search-tree.ts';
import { literalsToResolve } from './signal-search.ts';
import { BEAM, PRICES } from './tuning.ts';

function countHanging({ refinements }: SearchNode): number {
  const points = refinements.flatMap((each) => ('signal' in each ? each.points : []));
  return points.filter(({ ends }) => ends.length === 0).length;
}

class BeamSearch {
  private readonly tree: SearchTree;
  private readonly engines: CodingEngines;
  private readonly options: CodingOptions;
  private readonly costs = new Map<SearchNode, number>();

  constructor(root: SearchNode, engines: CodingEngines, options: CodingOptions) {
    this.tree = new SearchTree(root, engines, options);
    this.engines = engines;
    this.options = options;
  }

  /** A solution, or else the node that came nearest. */
  run(): SearchNode {
    const { tree } = this;
    const { maxSignals = 64 } = this.options;
    let beam = [tree.root];
    let nearest = tree.root;
    let staleDepths = 0;
    for (let depth = 0; depth < maxSignals && staleDepths <= BEAM.staleDepths; depth++) {
      const level = beam.flatMap((node) => tree.children(node));
      if (level.length === 0) break;
      const solutions = this.rankSolutions(level).slice(0, tree.widths.descents);
      if (solutions.length > 0) return this.rankSolutions(solutions.map((node) => this.descend(node)))[0];

      // One place in the beam goes to the node with the fewest conflicts, however dear, so that the search advances.
      const [fewest] = level.toSorted((a, b) => this.conflictsOf(a) - this.conflictsOf(b));
      const byScore = level.toSorted((a, b) => this.scoreOf(a) - this.scoreOf(b));
      beam = [...new Set([...byScore.slice(0, Math.max(1, tree.widths.beam - 1)), fewest])];
      if (this.conflictsOf(fewest) < this.conflictsOf(nearest)) {
        nearest = fewest;
        staleDepths = 0;
      } else staleDepths++;
      tree.keepOnly([nearest, ...beam]);
    }
    return nearest;
  }

  /** The real count, lowered towards the prediction by no more than if all the conflicts were new ones. */
  private conflictsOf(node: SearchNode): number {
    const { conflicts } = this.tree.sampleOf(node);
    const predicted = node.predictedConflicts ?? conflicts;
    return Math.min(conflicts, Math.max(PRICES.newConflictWeight * conflicts, predicted));
  }

  /** The literals that a solution below this node is expected to have. */
  private scoreOf(node: SearchNode): number {
    return node.literals + (node.surcharge ?? 0) + literalsToResolve(this.conflictsOf(node));
  }

  /** Of a solution, by the flow's cost function. */
  private costOf(node: SearchNode): number {
    const known = this.costs.get(node);
    if (known !== undefined) return known;
    const { net, refinements } = node;
    const { graph } = node.explored;
    const { synthesiser, analyser } = this.engines;
    const { style } = this.options;
    const logic = synthesiser.synthesise(this.tree.scoped(net), graph, { style, budget: BEAM.synthesisBudget });
    const design = { net, graph, logic, refinements, period: () => analyser.period(net) };
    const stated = this.options.cost?.cost(design) ?? countLiterals(logic.equations);
    // Of equal solutions, one that leans less on timing is easier to map.
    const cost = stated + PRICES.hangingTieBreak * countHanging(node);
    this.costs.set(node, cost);
    return cost;
  }

  /** The solved ones among some nodes: the fewest signals first, and then the cheapest. */
  private rankSolutions(nodes: readonly SearchNode[]): SearchNode[] {
    const signalsOf = ({ net }: SearchNode): number => net.signals.length;
    return nodes.filter(isSolved).sort((a, b) => signalsOf(a) - signalsOf(b) || this.costOf(a) - this.costOf(b));
  }

  /** What a solution becomes if one refinement is taken out, and is made anew if it is still needed. */
  private replacementsOf({ refinements }: SearchNode, at: number): SearchNode[] {
    const { tree } = this;
    const rest = tree.refine(tree.root, refinements.toSpliced(at, 1), 0);
    if (!rest) return [];
    if (isSolved(rest)) return [rest];
    const dropped = refinements[at];
    return tree.children(rest, { mustSolve: true, signal: 'signal' in dropped ? dropped.signal : undefined });
  }

  /** Replaces each refinement in turn by the best one given the others, until none improves. */
  private descend(solution: SearchNode): SearchNode {
    let best = solution;
    let at = 0;
    // The refinement that was made last is the best given the others already.
    let settled = 1;
    while (settled < best.refinements.length) {
      const [next] = this.rankSolutions([best, ...this.replacementsOf(best, at)]);
      if (next === best) {
        settled++;
        at++;
      } else {
        // The new refinement goes to the end of the list, so `at` has come to the next one.
        best = next;
        settled = 1;
      }
      at %= best.refinements.length;
    }
    return best;
  }
}

export function solveCoding(net: Net, engines: CodingEngines, options: CodingOptions = {}): CodingResult {
  const { maxStates, maxMegabytes } = options;
  const explored = engines.explorer.explore(net, { traces: false, maxStates, maxMegabytes });
  if (explored.status === 'limit') return { status: 'limit', reason: explored.reason };
  if (explored.status === 'failed') return { status: 'failed', reason: explored.findings[0].message };
  const { conflicts } = analyseCoding(scopedTo(options.signals, net, net), explored.graph);
  const root: SearchNode = { net, explored, conflicts, refinements: [], literals: 0 };

  const irreducible = isSolved(root) ? undefined : findIrreducible(net, explored.graph, conflicts);
  // An ordering can remove the states of such a conflict, and a hanging transition can come between two inputs.
  const mayHang = isTimed(net) && options.hanging !== false;
  const isHopeless = irreducible !== undefined && !options.reduceConcurrency && !mayHang;
  const end = isSolved(root) || isHopeless ? root : new BeamSearch(root, engines, options).run();
  if (isSolved(end))
    return { status: 'solved', net: end.net, graph: end.explored.graph, refinements: [...end.refinements] };
  if (irreducible) return { status: 'irreducible', conflict: witnessOf(net, explored, irreducible) };
  return { status: 'unsolved', conflict: witnessOf(end.net, end.explored, end.conflicts[0]) };
}
