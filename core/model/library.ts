import { type Bounds, UNBOUNDED } from './bounds.ts';
import type { Conditions, Electrical, PinLoad, WireLoad } from './electrical.ts';
import { variable } from './formula.ts';
import { parseFormula } from './formula-text.ts';
import { type Behaviour, rewire, sameBehaviour } from './netlist.ts';

/** Written over the cell's pins. A function that reads an output pin holds state. */
export type CellOutput = Behaviour & {
  readonly pin: string;
  readonly rise: Bounds;
  readonly fall: Bounds;
};

export interface Cell {
  readonly name: string;
  /**
   * A `delay` cell is a buffer meant for padding. A `mutex` has two requests and their two grants, in that order.
   * A `wait` has its control and then the input that it senses.
   */
  readonly kind: 'combinational' | 'state' | 'mutex' | 'wait' | 'delay';
  readonly area: number;
  readonly inputs: readonly string[];
  readonly outputs: readonly CellOutput[];
  /** A netlist may name it, but mapping does not choose it. */
  readonly dontUse?: boolean;
  /** Its tables, from which each instance gets its own delay. The delays of its outputs are then only typical. */
  readonly electrical?: Electrical;
}

/** Cells with their delays in the specification's unit. */
export interface Library {
  readonly name: string;
  readonly cells: readonly Cell[];
  /** The specification's time unit, if the library's file has a physical one. */
  readonly nanoseconds?: number;
  /** The units of its file, in ns and pF, which are those of a timing tool that reads it. */
  readonly fileUnits?: { readonly nanoseconds: number; readonly picofarads: number };
  /** Its default wire-load model. */
  readonly wireLoad?: WireLoad;
  /** Present if each instance's delay is computed from the tables. */
  readonly conditions?: Conditions;
  /** The same cells at further corners of process, voltage and temperature. */
  readonly corners?: readonly {
    readonly name: string;
    /** The name that its own file gives the library, by which a timing tool knows it. */
    readonly library?: string;
    readonly cells: readonly Cell[];
    /** Of the inputs, where it is not that of the conditions. */
    readonly slew?: Bounds;
  }[];
  /** Cells with no output, such as fill and antenna diodes. */
  readonly passive?: readonly { readonly name: string; readonly pins: readonly PinLoad[] }[];
  /** The names that its cells give their supply pins. */
  readonly powerPins?: readonly string[];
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

/**
 * The cells that any netlist may use: the mutexes, and then Workcraft's `WAIT` and `WAIT0`. While `ctrl` is high, those
 * latch a high or a low level of `sig`, which may go away again at any time.
 */
export function builtInCells(): Cell[] {
  const wait = (name: string, level: string): Cell => ({
    name,
    kind: 'wait',
    area: 0,
    inputs: ['ctrl', 'sig'],
    outputs: [{ pin: 'san', function: parseFormula(`ctrl & (${level} | san)`), rise: UNBOUNDED, fall: UNBOUNDED }],
  });
  return [...builtInMutexes(), wait('WAIT', 'sig'), wait('WAIT0', '~sig')];
}

/** Whether two cells switch alike when their pins are paired in order, whatever those are called. */
export function sameCellBehaviour(a: Pick<Cell, 'inputs' | 'outputs'>, b: Pick<Cell, 'inputs' | 'outputs'>): boolean {
  if (a.inputs.length !== b.inputs.length || a.outputs.length !== b.outputs.length) return false;
  const ours = [...a.inputs, ...a.outputs.map(({ pin }) => pin)];
  const theirs = [...b.inputs, ...b.outputs.map(({ pin }) => pin)];
  const renamed = (output: CellOutput) => rewire(output, (pin) => variable(ours[theirs.indexOf(pin)]));
  return a.outputs.every((output, index) => sameBehaviour(output, renamed(b.outputs[index]), output.pin));
}
