import type { Logic } from './logic.ts';
import type { Net } from './net.ts';
import type { Behaviour } from './netlist.ts';
import type { StateGraph } from './state-graph.ts';

/** A synthesised design. One that was synthesised in parts has no graph. */
export interface Synthesised {
  readonly net: Net;
  readonly graph?: StateGraph;
  readonly logic: Logic;
}

/** What mapping covers with cells. */
export interface Subject extends Synthesised {
  /**
   * For each driven signal, right ways to build it, the most promising first. Mapping may cut a formula at any
   * operator and regroup its operands, which stand in order of arrival, the earliest first.
   */
  readonly forms: readonly { readonly signal: string; readonly forms: readonly Behaviour[] }[];
  /** The most operands that one gate may join. */
  readonly fanIn: number;
}

export interface DecompositionOptions {
  readonly fanIn: number;
  /** For a decomposer that inserts signals: the widest product to leave whole. By default the fan-in. */
  readonly splitAbove?: number;
  /** How many other equations of each signal to offer. */
  readonly alternatives: number;
}
