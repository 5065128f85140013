// How plugins extend decomposition, technology mapping and its repair.
import type { RerunRequest } from '../flow/stage.ts';
import type { Behaviour, Bounds, Cell, Formula, Net, Subject, Synthesised } from '../model/index.ts';

/** Offers more ways to build a signal. Those that are wrong in some state are dropped, and all are verified. */
export interface DecompositionCandidates {
  propose(signal: string, design: Synthesised): readonly Behaviour[];
}

/** Can veto the use of a cell, given the function on each of its input pins. */
export interface MatchFilter {
  allows(match: { readonly cell: Cell; readonly inputs: readonly Formula[] }): boolean;
}

/** What a repair strategy knows when it is asked for a plan. */
export interface RepairSituation {
  readonly spec: Net;
  /** The design as the flow synthesised and decomposed it. */
  readonly subject: Subject;
  /** True in the second pass, in which mappings are verified with inputs that come late. */
  readonly slowEnvironment: boolean;
  /** From the fastest to the slowest signal of the cheapest mapping. */
  gateDelay(): Bounds;
}

/** What to map, before its hazards are mended by other cells and padding. An empty plan maps the design as it is. */
export interface RepairPlan {
  /** Map what the flow's earlier stages make of this instead. It is run once, even if both passes ask for it. */
  readonly rerun?: RerunRequest;
  /** Start with every signal padded up to its specified lower bound. */
  readonly padToSpecification?: boolean;
  /**
   * Build each signal from one cell, as the model `speed-independent` does, in place of covers and padding.
   * Such a plan is also tried after an earlier one has passed with padding, and the better result is kept.
   */
  readonly independent?: boolean;
  /** Delay every signal that is fed back until the inner nets have settled, in place of calculating each race. */
  readonly settle?: boolean;
}

/** One way to get a mapping that verifies. */
export interface RepairStrategy {
  /** Its name in the log, which follows the word "tried". */
  readonly title: string;
  /** Nothing if it does not apply. */
  plan(situation: RepairSituation): RepairPlan | undefined;
}
