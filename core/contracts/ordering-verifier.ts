// The engine that verifies a design for all delays that meet some orderings, and for slow wires.
import type { Design, PathPair, Trace, Verdict, VerifyOptions } from '../model/index.ts';

declare module '../flow/stage.ts' {
  interface Engines {
    orderingVerifier: OrderingVerifier;
  }
}

export interface OrderingVerifier {
  /** Of the options only `glitches`, `maxFindings` and the limits count. Several findings may be on one subject. */
  open(design: Design, options?: VerifyOptions): OrderingCheck;
}

export interface OrderingCheck {
  /** A pass holds for all delays under which each `fast` path ends before its `slow` path, and may come with `wires`. */
  verify(orderings: readonly PathPair[]): { readonly verdict: Verdict; readonly wires?: WireCheck };
  /** Whether orderings leave the run of one of its findings possible. */
  allows(orderings: readonly PathPair[], trace: Trace): boolean;
}

/** The wires into one gate, or the one to an output port. */
export interface ReaderWires {
  /** The output of the gate. Absent for a port. */
  readonly reader?: string;
  readonly nets: readonly string[];
  /** Those of the nets that change at the start, as a reset does at its release. */
  readonly changing?: readonly string[];
}

/** From one edge, the edges of `lead` and then the arrival of `edge` at a reader end before `slow` does. */
export interface BranchPair extends Omit<PathPair, 'fast'> {
  readonly lead: readonly string[];
  readonly edge: string;
}

/** A run that may go wrong at its last event, if the latest edges of all these nets have not reached the reader. */
export interface LateBranches {
  readonly nets: readonly string[];
  readonly trace: Trace;
}

export interface WireVerdict {
  readonly failures: readonly LateBranches[];
  /** The limit that was reached, if one was. */
  readonly limit?: string;
}

export interface WireCheck {
  /** With no failure and no limit, these wires may have any delays that meet the forks. */
  verify(wires: ReaderWires, forks: readonly BranchPair[]): WireVerdict;
  /** Whether forks leave one of its failures possible. */
  allows(wires: ReaderWires, forks: readonly BranchPair[], failure: LateBranches): boolean;
}
