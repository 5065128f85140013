import type { Behaviour, Cell, Decomposer, Formula, Library, Netlist, Subject, Synthesised } from '../model/index.ts';

/** Offers more ways to build a signal. Those that are wrong in some state are dropped, and all are verified. */
export interface DecompositionCandidates {
  propose(signal: string, design: Synthesised): readonly Behaviour[];
}

/** Can veto the use of a cell, given the function on each of its input pins. */
export interface MatchFilter {
  allows(match: { readonly cell: Cell; readonly inputs: readonly Formula[] }): boolean;
}

declare module '../flow/stage.ts' {
  interface Artifacts {
    library: Library;
    subject: Subject;
    netlist: Netlist;
  }
  interface Engines {
    decomposer: Decomposer;
  }
  interface Extensions {
    decompositionCandidates: DecompositionCandidates;
    matchFilter: MatchFilter;
  }
}
