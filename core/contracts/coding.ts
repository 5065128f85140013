// What state coding (CSC) takes and gives, and how plugins extend it.
import type { CodingConflict, Refinement } from '../algorithms/index.ts';
import type { Bounds, Limits, Logic, Net, StateGraph, Style, Trace } from '../model/index.ts';

/** A net with complete state coding, as a cost function sees it. */
export interface CodedDesign {
  readonly net: Net;
  readonly graph: StateGraph;
  readonly logic: Logic;
  readonly refinements: readonly Refinement[];
  /** The mean cycle period, computed on the first call. */
  period(): number;
}

/** Ranks complete solutions. The lowest cost wins. */
export interface CodingCost {
  cost(design: CodedDesign): number;
  /** Steers the search on its way: what a net that may still have conflicts costs beside its literals, in literals. */
  surcharge?(design: Pick<CodedDesign, 'net' | 'graph'>): number;
}

/** A net that still has conflicts, with the name and the delay that its next signal should take. */
export interface CodingStep {
  readonly net: Net;
  readonly graph: StateGraph;
  readonly conflicts: readonly CodingConflict[];
  readonly signal: string;
  readonly delay: Bounds;
}

/** Offers refinements beside the solver's own. Each is explored and checked before it is used. */
export interface CodingCandidates {
  propose(step: CodingStep): readonly Refinement[];
}

export interface CodingOptions extends Partial<Limits> {
  /** The signals whose conflicts matter, beside the inserted ones. All driven signals by default. */
  readonly signals?: readonly string[];
  /** The transitions of the net that a refinement may name. All by default. */
  readonly transitions?: readonly string[];
  /** Names to avoid beside those of the net, such as those of a larger net that it stands for. */
  readonly reserved?: readonly string[];
  /** New signals are this and a number. */
  readonly prefix?: string;
  /** By default the median delay of the net's outputs. */
  readonly delay?: Bounds;
  readonly hanging?: boolean;
  readonly reduceConcurrency?: boolean;
  readonly maxSignals?: number;
  /** Scales the counted budget of the search; 1 by default. */
  readonly effort?: number;
  /** The extension `literals` by default. */
  readonly cost?: CodingCost;
  readonly style?: Style;
  readonly onProgress?: (candidates: number) => void;
}

/** Two runs that end with the same signal values. `signal` must change after the first and not after the second. */
export interface ConflictWitness {
  readonly signal: string;
  readonly code: readonly { readonly signal: string; readonly value: 0 | 1 }[];
  readonly traces: readonly [Trace, Trace];
}

export type CodingResult =
  /** `refinements.reduce(refineNet, net)` gives the coded net, and replays the solution on any net with those names. */
  | { readonly status: 'solved'; readonly net: Net; readonly graph: StateGraph; readonly refinements: Refinement[] }
  /** `irreducible`: only inputs tell the two states apart. `unsolved`: the search ran out. */
  | { readonly status: 'irreducible' | 'unsolved'; readonly conflict: ConflictWitness }
  /** The given net could not be explored: it is unsafe or inconsistent, or too large. */
  | { readonly status: 'failed' | 'limit'; readonly reason: string };

export interface ExploredNet {
  readonly net: Net;
  readonly graph: StateGraph;
}

/** One way to insert a signal. */
export interface SignalCandidate {
  /** The codes and excitations that it is expected to give, with no edges: enough to estimate the logic. */
  predict(): ExploredNet;
  /** The net with the signal, unless exploring it shows a new fault or a CSC conflict. */
  insert(): ExploredNet | undefined;
}

/** Finds the signals that can be added to a net with complete state coding, and to the nets that result. */
export interface SignalInserter {
  readonly original: ExploredNet;
  /** At most `count` ways to insert `signal` so that one of its edges triggers one of the signals `before`. */
  candidates(
    design: ExploredNet,
    wanted: { readonly signal: string; readonly before: ReadonlySet<string>; readonly count: number },
  ): SignalCandidate[];
}

/** How state coding on a projection is held in, so that its result can be carried back into the whole net. */
export interface CodingScope extends Pick<CodingOptions, 'signals' | 'transitions' | 'reserved'> {
  /** False if the projection has lost the timing that a hanging edge would count on. */
  readonly timed: boolean;
  /** The state signals that the whole net has been given already. */
  readonly inserted: number;
}
