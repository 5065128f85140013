import { type Bounds, UNBOUNDED } from './bounds.ts';
import { parseFormula } from './formula-text.ts';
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
  /** The specification's time unit, if the library's file has a physical one. */
  readonly nanoseconds?: number;
  /** Cells of the library's file that the timed model cannot express, such as flip-flops. */
  readonly omitted?: readonly { readonly name: string; readonly reason: string }[];
}

/** Workcraft's two mutexes, which any netlist may use. `MUTEX` may grant as soon as the rival withdraws. */
export function builtInMutexes(): Cell[] {
  const mutex = (name: string, grants: readonly string[]): Cell => ({
    name,
    kind: 'mutex',
    area: 0,
    inputs: ['r1', 'r2'],
    outputs: grants.map((text, index) => ({
      pin: `g${index + 1}`,
      function: parseFormula(text),
      rise: UNBOUNDED,
      fall: UNBOUNDED,
    })),
  });
  return [
    mutex('MUTEX_late', ['r1 & ~g2', 'r2 & ~g1']),
    mutex('MUTEX', ['r1 & (g1 | ~g2 | ~r2)', 'r2 & (g2 | ~g1 | ~r1)']),
  ];
}
