import type { Bounds } from './bounds.ts';
import { and, type Bit, type Formula, not, or, variable } from './formula.ts';
import type { Origin } from './net.ts';

/** A function may read its own output. Set and reset make a generalized C-element and must never both hold. */
export type Behaviour = { readonly function: Formula } | { readonly set: Formula; readonly reset: Formula };

/** One cell output, written over net names: an instant function followed by one delay. */
export type Gate = Behaviour & {
  readonly output: string;
  readonly initial: Bit;
  readonly rise: Bounds;
  readonly fall: Bounds;
  /** Absent on a plain wire or a constant. */
  readonly cell?: string;
  /** The net on each of the cell's pins, outputs included. */
  readonly pins?: readonly (readonly [pin: string, net: string])[];
  /** Shared by the outputs of one cell that has several. */
  readonly instance?: string;
  /** Shared by the two outputs of a mutex, for which losing the arbitration is no hazard. */
  readonly mutex?: string;
  /** Its readers see its function at once, as if it were part of them. */
  readonly instant?: boolean;
  /** The instance that it lies in, as a dotted path, in a design with hierarchy. */
  readonly module?: string;
  readonly origin?: Origin;
};

/** Narrower bounds for every rule of one input transition. */
export interface Assumption {
  readonly transition: string;
  readonly delay: Bounds;
}

/** A net with the name of a signal of the specification is that signal. */
export interface Netlist {
  readonly name: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly gates: readonly Gate[];
  readonly environment: readonly Assumption[];
}

/** The value that an output is heading for. */
export function nextValue(behaviour: Behaviour, output: string): Formula {
  if ('function' in behaviour) return behaviour.function;
  return or([behaviour.set, and([variable(output), not(behaviour.reset)])]);
}
