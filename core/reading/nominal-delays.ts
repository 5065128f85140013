// The one range of delay that a cell with tables gets before it is placed in a circuit. Mapping compares cells by it.
// A flow that sets `library.fanout` also verifies with it.
import { InstanceTiming } from '../algorithms/cell-delay.ts';
import { type Bounds, type Cell, type Edge, UNBOUNDED } from '../model/index.ts';
import { spreadDelays } from './cell.ts';

/** The slew of a chain of equal inverters settles within a few stages. */
const SLEW_ROUNDS = 8;

/** The load on a cell's output, and the transition time of its inputs. */
export interface OperatingRange {
  readonly load: Bounds;
  readonly slew: Bounds;
}

const timingAt = (cell: Cell, { load, slew }: OperatingRange): InstanceTiming =>
  new InstanceTiming(cell, { slewAt: () => slew, loadAt: () => load });

function isInverter({ inputs, outputs: [output, other] }: Cell): boolean {
  return inputs.length === 1 && !other && 'function' in output && output.function.op === 'not';
}

/** The cell that loads are counted in: the smallest inverter, or failing that the smallest cell. */
export function unitCell(cells: readonly Cell[]): Cell | undefined {
  const timed = cells.filter(({ electrical, inputs }) => electrical && inputs.length > 0);
  return timed.toSorted((a, b) => Number(isInverter(b)) - Number(isInverter(a)) || a.area - b.area)[0];
}

export function inputCapacitance(cell: Cell | undefined): number {
  return cell?.electrical?.pins.find(({ pin }) => pin === cell.inputs[0])?.typical ?? 0;
}

/** The slew of a cell that drives this load, and is driven by one that does the same. */
export function slewInChain(cell: Cell | undefined, load: number): number {
  let slew = 0;
  for (let round = 0; cell && round < SLEW_ROUNDS; round++) {
    const timing = timingAt(cell, { load: [load, load], slew: [slew, slew] });
    const ends = (['rise', 'fall'] as const).flatMap((edge) => timing.slew(cell.outputs[0].pin, edge) ?? []);
    slew = ends.reduce((sum, each) => sum + each / ends.length, 0);
  }
  return slew;
}

/** `unitsPerNanosecond` turns the tables' times into the specification's, and `round` must round outwards. */
export function withNominalDelays(
  cell: Cell,
  range: OperatingRange,
  { unitsPerNanosecond, spread }: { unitsPerNanosecond: number; spread: number },
  round: (delay: Bounds) => Bounds,
): Cell {
  if (!cell.electrical) return cell;
  const timing = timingAt(cell, range);
  const outputs = cell.outputs.map((output) => {
    const delayOf = (edge: Edge): Bounds => {
      const delay = timing.delay(output, edge);
      return delay ? round(spreadDelays(delay, unitsPerNanosecond, spread)) : UNBOUNDED;
    };
    return { ...output, rise: delayOf('rise'), fall: delayOf('fall') };
  });
  return { ...cell, outputs };
}
