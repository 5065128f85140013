// The tree that the CSC search walks. A node is the STG after some refinements, and each child has one more: a state
// signal, an ordering of two outputs, or what a plugin proposes.
// Invariant: every node has been explored in full and is as sound as the root, so its conflicts are real, not
// predicted.
import type { CodingCandidates, CodingOptions } from 'rubato-eda';
import { meet } from 'rubato-eda/kernel';
import {
  type Analyser,
  analyseCoding,
  type Bounds,
  type CodingConflict,
  type Explorer,
  isDriven,
  type Net,
  namesInUse,
  type Ordering,
  type Refinement,
  refineNet,
  type Synthesiser,
} from 'rubato-eda/model';
import { Colouring } from './colouring.ts';
import { rankCandidates } from './estimates.ts';
import { findPoints } from './find-points.ts';
import { type CompleteExploration, exploreRefined, medianDelay } from './refinement.ts';
import { Sample } from './sample.ts';
import { literalsToResolve } from './signal-search.ts';
import { BEAM } from './tuning.ts';

export interface CodingEngines {
  readonly explorer: Explorer;
  readonly synthesiser: Synthesiser;
  readonly analyser: Analyser;
  readonly proposers: readonly CodingCandidates[];
}

export interface SearchNode {
  readonly net: Net;
  readonly explored: CompleteExploration;
  readonly conflicts: readonly CodingConflict[];
  /** From the root to here. */
  readonly refinements: readonly Refinement[];
  /** An estimate, as far as conflicts let them be counted; 0 if there is none. */
  readonly literals: number;
  /** What the flow's cost function adds to those. */
  readonly surcharge?: number;
  /** The conflicts that were predicted for it, in which new ones count for less. */
  readonly predictedConflicts?: number;
}

export const isSolved = ({ conflicts }: SearchNode): boolean => conflicts.length === 0;

/** The net with the other outputs of the original taken for inputs, so that their conflicts do not count. */
export function scopedTo(outputs: readonly string[] | undefined, net: Net, original: Net): Net {
  if (!outputs) return net;
  const signals = net.signals.map((signal, at) => {
    const isInserted = at >= original.signals.length;
    return isInserted || outputs.includes(signal.name) ? signal : { ...signal, kind: 'input' as const };
  });
  return { ...net, signals };
}

export class SearchTree {
  readonly root: SearchNode;
  readonly widths: Readonly<Record<keyof typeof BEAM.widths, number>>;
  private readonly engines: CodingEngines;
  private readonly options: CodingOptions;
  /** Of each new signal. */
  private readonly delay: Bounds;
  private readonly effort: number;
  private readonly samples = new Map<SearchNode, Sample>();
  private tried = 0;

  constructor(root: SearchNode, engines: CodingEngines, options: CodingOptions) {
    this.root = root;
    this.engines = engines;
    this.options = options;
    this.delay = options.delay ?? medianDelay(root.net);
    const size = Math.max(root.explored.states, root.explored.zones);
    this.effort = (options.effort ?? 1) * Math.min(1, Math.sqrt(BEAM.statesAtFullWidth / size));
    const scaled = (width: number): number => Math.ceil(width * this.effort);
    const { beam, estimates, children, descents } = BEAM.widths;
    this.widths = {
      beam: scaled(beam),
      estimates: scaled(estimates),
      children: scaled(children),
      descents: scaled(descents),
    };
  }

  scoped(net: Net): Net {
    return scopedTo(this.options.signals, net, this.root.net);
  }

  sampleOf(node: SearchNode): Sample {
    const sample = this.samples.get(node) ?? new Sample(node.net, node.explored.graph, this.scoped(node.net));
    this.samples.set(node, sample);
    return sample;
  }

  /** Frees the samples of all other nodes. */
  keepOnly(nodes: readonly SearchNode[]): void {
    for (const node of this.samples.keys()) if (!nodes.includes(node)) this.samples.delete(node);
  }

  /** The node that some refinements lead to, unless they break the STG. */
  refine(parent: SearchNode, refinements: readonly Refinement[], literals: number): SearchNode | undefined {
    this.tried++;
    this.options.onProgress?.(this.tried);
    let net: Net;
    try {
      net = refinements.reduce(refineNet, parent.net);
    } catch {
      // It names a transition that is gone, or would delay an input.
      return undefined;
    }
    const { maxStates = Infinity, maxMegabytes } = this.options;
    const { base, growth } = BEAM.stateLimit;
    const stateLimit = base + growth * parent.explored.states * refinements.length;
    const limits = { maxMegabytes, maxStates: Math.min(maxStates, stateLimit) };
    const explored = exploreRefined(this.engines.explorer, net, this.root.explored, limits);
    if (!explored) return undefined;
    const { conflicts } = analyseCoding(this.scoped(net), explored.graph);
    const surcharge = this.options.cost?.surcharge?.({ net, graph: explored.graph });
    return { net, explored, conflicts, refinements: [...parent.refinements, ...refinements], literals, surcharge };
  }

  /**
   * The best nodes with one more refinement. With `mustSolve`, a signal is tried only if it should end all conflicts.
   */
  children(node: SearchNode, { mustSolve = false, signal = this.nextName(node) } = {}): SearchNode[] {
    const inserted = this.insertSignal(node, signal, mustSolve);
    // Other refinements have no estimate of their own, so they are given the best that is known.
    const fewest = Math.min(...inserted.map((child) => child.literals), node.literals || Infinity);
    const literals = fewest < Infinity ? fewest : 0;
    const others = this.proposals(node, signal).flatMap((each) => this.refine(node, [each], literals) ?? []);
    return [...inserted, ...others.filter((other) => other.conflicts.length < node.conflicts.length)];
  }

  private insertSignal(node: SearchNode, signal: string, mustSolve: boolean): SearchNode[] {
    const { delay, effort, widths } = this;
    const { hanging = true } = this.options;
    const hangingDelay = hanging && delay[1] < Infinity ? delay[1] : undefined;
    const sample = this.sampleOf(node);
    const colouring = new Colouring(sample, findPoints(sample, { mayName: this.mayName(node), hangingDelay }));
    const options = { signal, effort, widths, mustSolve, literalsBefore: node.literals };
    const children: SearchNode[] = [];
    const isSurcharged = this.options.cost?.surcharge !== undefined;
    const room = widths.children * (isSurcharged ? BEAM.triedPerSurchargedChild : 1);
    for (const { set, literals, conflicts } of rankCandidates(colouring, this.engines.synthesiser, options)) {
      if (children.length === room) break;
      const child = this.refine(node, [colouring.insertion(set, signal, delay)], literals);
      if (child) children.push({ ...child, predictedConflicts: conflicts });
    }
    if (!isSurcharged) return children;
    const scoreOf = ({ literals, surcharge = 0, conflicts, predictedConflicts }: SearchNode): number =>
      literals + surcharge + literalsToResolve(conflicts.length > 0 ? Math.max(1, predictedConflicts ?? 1) : 0);
    return children.sort((a, b) => scoreOf(a) - scoreOf(b)).slice(0, widths.children);
  }

  private proposals(node: SearchNode, signal: string): Refinement[] {
    const { net, explored, conflicts } = node;
    const situation = { net, graph: explored.graph, conflicts, signal, delay: this.delay };
    const proposed = this.engines.proposers.flatMap((each) => each.propose(situation));
    return this.options.reduceConcurrency ? [...proposed, ...this.orderings(node)] : proposed;
  }

  /** Concurrency reduction: an arc between two outputs that are excited together, with a token or without. */
  private orderings(node: SearchNode): Ordering[] {
    const { transitions } = node.net;
    const { excitation } = this.sampleOf(node);
    const mayName = this.mayName(node);
    const outputs = [...transitions.keys()].filter((index) => isDriven(node.net, transitions[index]) && mayName(index));
    const pairs = outputs.flatMap((a) => {
      const concurrent = outputs.filter((b) => a !== b && meet(excitation[a], excitation[b]));
      return concurrent.map((b) => ({ first: transitions[a].name, second: transitions[b].name }));
    });
    const tried = pairs.slice(0, BEAM.orderingsPerEstimate * this.widths.estimates);
    return tried.flatMap((pair) => [false, true].map((marked) => ({ ...pair, marked })));
  }

  private nextName({ net }: SearchNode): string {
    const { prefix = 'csc', reserved = [] } = this.options;
    const taken = new Set([...namesInUse(net), ...reserved]);
    let count = 0;
    while (taken.has(`${prefix}${count}`)) count++;
    return `${prefix}${count}`;
  }

  /** A refinement may refer to the transitions that the options allow, and to those of inserted signals. */
  private mayName({ net }: SearchNode): (index: number) => boolean {
    const allowed = this.options.transitions && new Set(this.options.transitions);
    return (index) => !allowed || index >= this.root.net.transitions.length || allowed.has(net.transitions[index].name);
  }
}
