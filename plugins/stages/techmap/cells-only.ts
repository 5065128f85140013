// Finds the gates of a netlist that a back end could not place, since they are no instance of a library cell.
import type { Diagnostic } from 'rubato-eda';
import type { Gate, Library, Netlist } from 'rubato-eda/model';

/** Why the gate is no instance. Without all its pins, neither its Verilog nor its load is known. */
function flawOf({ output, cell: name, pins }: Gate, { cells }: Library): string | undefined {
  if (name === undefined) return `${output} is an assignment`;
  const cell = cells.find((each) => each.name === name);
  if (!cell) return `${output} needs ${name}, which the library lacks`;
  const nets = new Map(pins);
  const isWired = cell.inputs.every((pin) => nets.has(pin)) && cell.outputs.some(({ pin }) => nets.get(pin) === output);
  return isWired ? undefined : `${output} does not say what is on each pin of ${name}`;
}

export function checkCellsOnly({ gates, reset }: Netlist, library: Library): Diagnostic[] {
  const notes = gates.filter(({ output }) => output !== reset?.net).flatMap((gate) => flawOf(gate, library) ?? []);
  if (notes.length === 0) return [];
  const message = `some gates are no cells of the library ${library.name}`;
  const hint = 'Build them from its cells, or set release.cellsOnly=false.';
  return [{ severity: 'error', code: 'techmap.not-a-cell', message, notes, hint }];
}
