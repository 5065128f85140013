import { type CodingCandidates, type CodingOptions, type CodingResult, witnessOf } from 'rubato-eda';
import { meet } from 'rubato-eda/kernel';
import {
  type Analyser,
  analyseCoding,
  type Bounds,
  type CodingConflict,
  countLiterals,
  type Exploration,
  type Explorer,
  type Finding,
  isDriven,
  isTimed,
  type Limits,
  type Net,
  namesInUse,
  type Ordering,
  type Refinement,
  refineNet,
  type Synthesiser,
  transitionDelay,
  UNBOUNDED,
} from 'rubato-eda/model';
import { Colouring, MILDER } from './colouring.ts';
import { findIrreducible } from './irreducible.ts';
import { findPoints } from './points.ts';
import { Sample } from './sample.ts';
import { byScore, type Candidate, outlook, SignalSearch } from './signals.ts';

export interface CodingEngines {
  readonly explorer: Explorer;
  readonly synthesiser: Synthesiser;
  readonly analyser: Analyser;
  readonly proposers: readonly CodingCandidates[];
}

interface Node {
  readonly net: Net;
  readonly explored: Complete;
  readonly conflicts: readonly CodingConflict[];
  readonly refinements: readonly Refinement[];
  /** Literals so far, as far as conflicts let them be counted. */
  readonly literals: number;
  /** The conflicts that were predicted for it, with new ones counted as milder. */
  readonly predicted?: number;
}

/** For a graph of a few hundred states. Larger ones get fewer. */
const WIDTHS = { beam: 5, estimates: 30, children: 4, descents: 2 };
const STATES_AT_FULL_WIDTH = 400;
const PLATEAU = 3;

type Complete = Exploration & { status: 'complete' };

/** Explores a refined net. It must be as sound as the original, and keep every transition alive. */
export function exploreRefined(
  explorer: Explorer,
  net: Net,
  original: Complete,
  limits: Partial<Limits>,
): Complete | undefined {
  const explored = explorer.explore(net, { ...limits, traces: false });
  const isOld = ({ kind, subject }: Finding): boolean =>
    original.findings.some((each) => each.kind === kind && each.subject === subject);
  if (explored.status !== 'complete' || !explored.findings.every(isOld)) return undefined;
  const fired = new Set(explored.graph.edges.transition);
  return original.graph.edges.transition.every((index) => fired.has(index)) ? explored : undefined;
}

export function medianDelay(net: Net): Bounds {
  const delays = net.transitions.filter((each) => isDriven(net, each)).map(transitionDelay);
  return delays.sort((a, b) => (a[1] === b[1] ? a[0] - b[0] : a[1] - b[1]))[(delays.length - 1) >> 1] ?? UNBOUNDED;
}

/** The net with the other outputs of the original taken for inputs, so that their conflicts do not count. */
function withOutputs(net: Net, original: Net, names?: readonly string[]): Net {
  if (!names) return net;
  return {
    ...net,
    signals: net.signals.map((signal, at) =>
      at >= original.signals.length || names.includes(signal.name) ? signal : { ...signal, kind: 'input' },
    ),
  };
}

class CodingSearch {
  private readonly engines: CodingEngines;
  private readonly options: CodingOptions;
  private readonly root: Node;
  private readonly delay: Bounds;
  private readonly effort: number;
  private readonly samples = new Map<Node, Sample>();
  private tried = 0;

  constructor(root: Node, engines: CodingEngines, options: CodingOptions) {
    this.root = root;
    this.engines = engines;
    this.options = options;
    this.delay = options.delay ?? medianDelay(root.net);
    const { states, zones } = root.explored;
    this.effort = (options.effort ?? 1) * Math.min(1, Math.sqrt(STATES_AT_FULL_WIDTH / Math.max(states, zones)));
  }

  private width(name: keyof typeof WIDTHS): number {
    return Math.ceil(WIDTHS[name] * this.effort);
  }

  private mattering(net: Net): Net {
    return withOutputs(net, this.root.net, this.options.signals);
  }

  private sampleOf(node: Node): Sample {
    const sample = this.samples.get(node) ?? new Sample(node.net, node.explored.graph, this.mattering(node.net));
    this.samples.set(node, sample);
    return sample;
  }

  private realise(parent: Node, refinements: readonly Refinement[], literals: number): Node | undefined {
    this.options.onProgress?.(++this.tried);
    let net: Net;
    try {
      net = refinements.reduce(refineNet, parent.net);
    } catch {
      // It names a transition that is gone, or would delay an input.
      return undefined;
    }
    const { maxStates = Infinity, maxMegabytes } = this.options;
    const limits = {
      maxMegabytes,
      maxStates: Math.min(maxStates, 2000 + 8 * parent.explored.states * refinements.length),
    };
    const explored = exploreRefined(this.engines.explorer, net, this.root.explored, limits);
    if (!explored) return undefined;
    return {
      net,
      explored,
      conflicts: analyseCoding(this.mattering(net), explored.graph).conflicts,
      refinements: [...parent.refinements, ...refinements],
      literals,
    };
  }

  private nextName({ net }: Node): string {
    const { prefix = 'csc', reserved = [] } = this.options;
    const taken = new Set([...namesInUse(net), ...reserved]);
    let count = 0;
    while (taken.has(`${prefix}${count}`)) count++;
    return `${prefix}${count}`;
  }

  private mayName({ net }: Node): (index: number) => boolean {
    const named = this.options.transitions && new Set(this.options.transitions);
    return (index) => !named || index >= this.root.net.transitions.length || named.has(net.transitions[index].name);
  }

  private orderings(node: Node): Ordering[] {
    const { transitions } = node.net;
    const { sources } = this.sampleOf(node);
    const outputs = [...transitions.keys()]
      .filter((index) => isDriven(node.net, transitions[index]))
      .filter(this.mayName(node));
    const pairs = outputs.flatMap((a) =>
      outputs.flatMap((b) => (a !== b && meet(sources[a], sources[b]) ? [[a, b]] : [])),
    );
    return pairs
      .slice(0, 4 * this.width('estimates'))
      .flatMap(([a, b]) =>
        [false, true].map((marked) => ({ first: transitions[a].name, second: transitions[b].name, marked })),
      );
  }

  /** The best nets with one more signal. With `finishing`, only those that leave no conflict. */
  private children(node: Node, finishing = false, signal = this.nextName(node)): Node[] {
    const sample = this.sampleOf(node);
    const { hanging = true, reduceConcurrency } = this.options;
    const hangFor = hanging && this.delay[1] < Infinity ? this.delay[1] : undefined;
    const colouring = new Colouring(sample, findPoints(sample, { mayName: this.mayName(node), hangFor }));
    const search = new SignalSearch(colouring, Math.max(this.effort, 0.5));
    const counted = new Map<string, Candidate & { literals: number }>();
    const count = (candidates: readonly Candidate[], most: number): void => {
      const fresh = candidates.filter(
        ({ set, conflicts }) => !counted.has(set.join()) && (!finishing || conflicts === 0),
      );
      for (const candidate of fresh.slice(0, most)) {
        const { net, graph } = colouring.predict(candidate.set, signal);
        const literals = countLiterals(
          this.engines.synthesiser.synthesise(net, graph, { effort: 'estimate' }).equations,
        );
        const hangs = candidate.set.filter((index) => colouring.points[index].ends.length === 0).length;
        counted.set(candidate.set.join(), {
          ...candidate,
          literals,
          score: literals + outlook(candidate.conflicts) + 4 * hangs,
        });
      }
    };
    const ranked = () => [...counted.values()].sort(byScore);
    const all = search.run();
    count(all, this.width('estimates'));
    count(
      all.toSorted((a, b) => a.conflicts - b.conflicts),
      this.width('children'),
    );
    for (let best = ranked()[0], before = Infinity; best && best.score < before; best = ranked()[0]) {
      before = best.score;
      count(search.neighbours(best).sort(byScore), this.width('estimates') >> (best.conflicts > 0 ? 1 : 0));
    }
    const children: Node[] = [];
    const wanted = this.width('children');
    // Timing can undo a prediction, so there are spare ones.
    const spare = finishing ? [] : all.slice(0, 8 * wanted).map((each) => ({ ...each, literals: node.literals + 4 }));
    for (const { set, literals, conflicts } of [...ranked(), ...spare.filter(({ set }) => !counted.has(set.join()))]) {
      if (children.length === wanted) break;
      const child = this.realise(node, [colouring.insertion(set, signal, this.delay)], literals);
      if (child) children.push({ ...child, predicted: conflicts });
    }
    const step = { net: node.net, graph: node.explored.graph, conflicts: node.conflicts, signal, delay: this.delay };
    const offered = [
      ...this.engines.proposers.flatMap((each) => each.propose(step)),
      ...(reduceConcurrency ? this.orderings(node) : []),
    ];
    const literals = Math.min(...children.map((child) => child.literals), node.literals || Infinity);
    const others = offered.flatMap(
      (refinement) => this.realise(node, [refinement], literals < Infinity ? literals : 0) ?? [],
    );
    return [...children, ...others.filter((other) => other.conflicts.length < node.conflicts.length)];
  }

  private readonly costs = new Map<Node, number>();

  private costOf(node: Node): number {
    const {
      net,
      explored: { graph },
      refinements,
    } = node;
    if (!this.costs.has(node)) {
      const logic = this.engines.synthesiser.synthesise(this.mattering(net), graph, {
        style: this.options.style,
        budget: 50_000,
      });
      const design = { net, graph, logic, refinements, period: () => this.engines.analyser.period(net) };
      const hanging = refinements
        .flatMap((each) => ('signal' in each ? each.points : []))
        .filter(({ ends }) => ends.length === 0);
      // Of equal solutions, one that leans less on timing is easier to map.
      this.costs.set(node, (this.options.cost?.cost(design) ?? countLiterals(logic.equations)) + 1e-6 * hanging.length);
    }
    return this.costs.get(node) ?? Infinity;
  }

  private cheapest(nodes: readonly Node[]): Node[] {
    const added = ({ net }: Node): number => net.signals.length;
    return nodes
      .filter(({ conflicts }) => conflicts.length === 0)
      .sort((a, b) => added(a) - added(b) || this.costOf(a) - this.costOf(b));
  }

  /** Takes each signal out in turn, and puts it back wherever it does best among the others. */
  private descend(solution: Node): Node {
    let best = solution;
    for (let unimproved = 1, at = 0; unimproved < best.refinements.length; unimproved++) {
      const { refinements } = best;
      const dropped = refinements[at];
      const rest = this.realise(this.root, refinements.toSpliced(at, 1), 0);
      const options = !rest
        ? []
        : rest.conflicts.length === 0
          ? [rest]
          : this.children(rest, true, 'signal' in dropped ? dropped.signal : undefined);
      const [better] = this.cheapest([best, ...options]);
      if (better !== best) unimproved = 0;
      else at++;
      best = better;
      at %= best.refinements.length;
    }
    return best;
  }

  /** A solution, or else the net that came nearest. */
  run(): Node {
    const { maxSignals = 64 } = this.options;
    const conflictsOf = (node: Node): number => {
      const { conflicts } = this.sampleOf(node);
      return Math.min(conflicts, Math.max(MILDER * conflicts, node.predicted ?? conflicts));
    };
    let [beam, nearest] = [[this.root], this.root];
    for (let [depth, stale] = [0, 0]; depth < maxSignals && stale <= PLATEAU && beam.length > 0; depth++) {
      const level = beam.flatMap((node) => this.children(node));
      const solved = this.cheapest(level);
      if (solved.length > 0)
        return this.cheapest(solved.slice(0, this.width('descents')).map((node) => this.descend(node)))[0];
      const scoreOf = (node: Node): number => node.literals + outlook(conflictsOf(node));
      const [fewest] = level.toSorted((a, b) => conflictsOf(a) - conflictsOf(b));
      beam = [
        ...new Set([
          ...level.sort((a, b) => scoreOf(a) - scoreOf(b)).slice(0, Math.max(1, this.width('beam') - 1)),
          ...(fewest ? [fewest] : []),
        ]),
      ];
      stale = fewest && conflictsOf(fewest) < conflictsOf(nearest) ? 0 : stale + 1;
      if (stale === 0) nearest = fewest;
      for (const node of this.samples.keys()) if (node !== nearest && !beam.includes(node)) this.samples.delete(node);
    }
    return nearest;
  }
}

export function solveCoding(net: Net, engines: CodingEngines, options: CodingOptions = {}): CodingResult {
  const { maxStates, maxMegabytes } = options;
  const explored = engines.explorer.explore(net, { traces: false, maxStates, maxMegabytes });
  if (explored.status === 'limit') return { status: 'limit', reason: explored.reason };
  if (explored.status === 'failed') return { status: 'failed', reason: explored.findings[0].message };
  const { conflicts } = analyseCoding(withOutputs(net, net, options.signals), explored.graph);
  const root: Node = { net, explored, conflicts, refinements: [], literals: 0 };
  const irreducible = conflicts.length > 0 ? findIrreducible(net, explored.graph, conflicts) : undefined;
  const hopeless = irreducible && !options.reduceConcurrency && !(isTimed(net) && options.hanging !== false);
  const end = conflicts.length === 0 || hopeless ? root : new CodingSearch(root, engines, options).run();
  if (end.conflicts.length === 0)
    return { status: 'solved', net: end.net, graph: end.explored.graph, refinements: [...end.refinements] };
  if (irreducible) return { status: 'irreducible', conflict: witnessOf(net, explored, irreducible) };
  return { status: 'unsolved', conflict: witnessOf(end.net, end.explored, end.conflicts[0]) };
}
