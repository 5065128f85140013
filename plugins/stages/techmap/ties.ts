// Finds the cells that give a constant.
import { type Bit, type Cell, decidedValue, type Library } from 'rubato-eda/model';

/** A cell with some of its outputs, and the constant on each of its input pins. */
export interface Tie {
  readonly cell: Cell;
  readonly inputs: readonly ('0' | '1')[];
}

/** The smallest tie cell. A library that has none gets a buffer or an inverter whose input is tied to a supply. */
export function findTie({ cells }: Library, value: Bit): Tie | undefined {
  const ties = cells
    .filter(({ dontUse, inputs }) => !dontUse && inputs.length <= 1)
    .toSorted((a, b) => a.inputs.length - b.inputs.length || a.area - b.area)
    .flatMap((cell) =>
      ([0, 1] as const).flatMap((level): Tie[] => {
        const known = new Map(cell.inputs.map((pin) => [pin, level]));
        const output = cell.outputs.find((each) => 'function' in each && decidedValue(each.function, known) === value);
        const inputs = cell.inputs.map(() => (level ? '1' : '0'));
        return output ? [{ cell: { ...cell, outputs: [output] }, inputs }] : [];
      }),
    );
  return ties[0];
}
