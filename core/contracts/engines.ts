// Every role of engine: work that a stage asks the run for, so that a flow can swap it everywhere at once.
import type {
  Cell,
  Conditions,
  Decision,
  DecompositionOptions,
  Design,
  Equation,
  Exploration,
  ExploreOptions,
  Focus,
  Focused,
  IntegerProgram,
  Logic,
  Net,
  Netlist,
  NetTiming,
  SearchOptions,
  Solution,
  StateGraph,
  Style,
  Subject,
  Synthesised,
  SynthesisOptions,
  Verdict,
  VerifyOptions,
} from '../model/index.ts';
import type { CodingOptions, CodingResult, SignalInserter } from './coding.ts';

declare module '../flow/stage.ts' {
  interface Engines {
    explorer: Explorer;
    coder: StateCoder;
    synthesiser: Synthesiser;
    decomposer: Decomposer;
    splitter: GateSplitter;
    verifier: Verifier;
    timer: Timer;
    solver: Solver;
    analyser: Analyser;
  }
}

export interface Explorer {
  /** The graph of a few signals, found without running the rest of the net in every order. */
  focus?(net: Net, focus: Focus, options?: SearchOptions): Focused;
  explore(net: Net, options?: ExploreOptions): Exploration;
  /** The findings and the counts of a net whose states are too many to list. Only `maxMegabytes` limits it. */
  decide?(net: Net, options?: SearchOptions): Decision;
}

export interface StateCoder {
  solve(net: Net, options?: CodingOptions): CodingResult;
  /** Inserts signals into a net without conflicts for as long as that narrows the gates that exceed a fan-in. */
  split?(net: Net, fanIn: number): Synthesised | undefined;
}

/** Chooses, among the signals that a coder can insert, those that narrow the gates which exceed a fan-in. */
export interface GateSplitter {
  split(inserter: SignalInserter, fanIn: number): Synthesised;
}

export interface Synthesiser {
  /** Throws if one of the signals has a coding conflict. */
  synthesise(net: Net, graph: StateGraph, options?: SynthesisOptions): Logic;
  /** Up to `count` different right equations for one signal, in any form, the fewest literals first. */
  alternatives(net: Net, graph: StateGraph, signal: string, options: { style?: Style; count: number }): Equation[];
}

export interface Decomposer {
  decompose(design: Synthesised, options: DecompositionOptions): Subject;
}

export interface Verifier {
  verify(design: Design, options?: VerifyOptions): Verdict;
  /** The same verdict, with the help of the run's workers. */
  verifyInParallel?(design: Design, options?: VerifyOptions): Promise<Verdict>;
}

/** One corner of a library, and what surrounds the circuit. */
export interface TimingSetting {
  readonly cells: readonly Cell[];
  readonly conditions: Conditions;
}

/** A delay calculator. */
export interface Timer {
  /** In ns and pF, over the whole ranges of the conditions, and with no spread. */
  time(netlist: Netlist, setting: TimingSetting): readonly NetTiming[];
}

export interface Solver {
  solve(program: IntegerProgram): Solution;
}

export interface Analyser {
  /** The mean cycle period, by a short seeded simulation. Unbounded delays get a nominal mean. */
  period(net: Net): number;
  /**
   * Likewise for a netlist in the environment of its specification, with the nets whose gates are on critical cycles,
   * the most critical first. Nothing if the circuit stops.
   */
  cycle?(spec: Net, netlist: Netlist): { readonly period: number; readonly critical: readonly string[] } | undefined;
}
