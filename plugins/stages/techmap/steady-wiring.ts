// Keeps mapping from wiring a cell so that it glitches inside, which no verification of whole cells would show.
import { type Cell, namesThatChangePaths, substitute, variable } from 'rubato-eda/model';

const known = new WeakMap<Cell, Map<string, boolean>>();

/** `nets` has an item for each input pin, the same for the same net. A latch is made to change paths, and a gate is not. */
export function isSteadilyWired<Net>(cell: Cell, nets: readonly Net[]): boolean {
  const [output] = cell.outputs;
  if (cell.kind === 'state' || !('function' in output)) return true;
  const ties = nets.map((net) => nets.indexOf(net));
  const verdicts = known.get(cell) ?? new Map<string, boolean>();
  known.set(cell, verdicts);
  let isSteady = verdicts.get(ties.join());
  if (isSteady !== undefined) return isSteady;
  const tied = substitute(output.function, (pin) => variable(String(ties[cell.inputs.indexOf(pin)])));
  isSteady = namesThatChangePaths(tied).length === 0;
  verdicts.set(ties.join(), isSteady);
  return isSteady;
}
