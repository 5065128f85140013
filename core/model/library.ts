import type { Bounds } from './bounds.ts';
import type { Behaviour } from './netlist.ts';

/** Written over the cell's pins. A function that reads an output pin holds state. */
export type CellOutput = Behaviour & {
  readonly pin: string;
  readonly rise: Bounds;
  readonly fall: Bounds;
};

export interface Cell {
  readonly name: string;
  /** A `delay` cell is a buffer meant for padding. A `mutex` has two requests and their two grants, in that order. */
  readonly kind: 'combinational' | 'state' | 'mutex' | 'delay';
  readonly area: number;
  readonly inputs: readonly string[];
  readonly outputs: readonly CellOutput[];
  /** A netlist may name it, but mapping does not choose it. */
  readonly dontUse?: boolean;
}

/** Cells with their delays as whole numbers of the specification's unit. */
export interface Library {
  readonly name: string;
  readonly cells: readonly Cell[];
}
