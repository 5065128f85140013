// Gives each gate the range of all the paths that an SDF file states into its output.
// Invariant: where the file is silent on a pin that can switch the gate, the range holds the library's delay too.
import type { CellDelays } from 'rubato-eda';
import { type Bounds, type Cell, type Edge, type Gate, hullOf, namesRead, verilogName } from 'rubato-eda/model';
import { type Instance, type Instances, inUnits } from './instances.ts';
import { mismatch } from './names.ts';

type Path = CellDelays['paths'][number];

export interface DelaySetting {
  readonly instances: Instances;
  readonly cells: ReadonlyMap<string, Cell>;
  /** The specification's time unit. */
  readonly nanoseconds: number;
}

function pathsByGate(entries: readonly CellDelays[], { instances, cells }: DelaySetting): Map<Gate, Path[]> {
  const paths = new Map<Gate, Path[]>();
  for (const entry of entries) {
    const isOfCell = ({ cell }: Instance): boolean => cell === entry.cell || verilogName(cell) === entry.cell;
    const meant =
      entry.instance === undefined ? instances.all.filter(isOfCell) : [instances.named(entry.instance, entry.origin)];
    for (const instance of meant) {
      if (!isOfCell(instance))
        throw mismatch(`${entry.instance} is a ${instance.cell}, and not a ${entry.cell}`, entry.origin);
      const outputs = cells.get(instance.cell)?.outputs;
      for (const path of entry.paths) {
        if (outputs && !outputs.some(({ pin }) => pin === path.to))
          throw mismatch(`${instance.cell} has no output ${path.to}`, path.origin);
        const gate = instance.gates.find(({ output }) => output === instance.pins.get(path.to));
        if (gate) paths.get(gate)?.push(path) ?? paths.set(gate, [path]);
      }
    }
  }
  return paths;
}

/** The pins that can cause an edge of a gate: all that it reads, unless the cell's tables rule that edge out for one. */
function causesOf(gate: Gate, edge: Edge, cell: Cell | undefined, constants: ReadonlySet<string>): string[] {
  const nets = namesRead(gate).filter((net) => net !== gate.output && !constants.has(net));
  const pins = gate.pins ?? [];
  const output = pins.find(([, net]) => net === gate.output)?.[0];
  const canCause = (pin: string): boolean => {
    const arcs = cell?.electrical?.arcs.filter(({ from }) => from === pin) ?? [];
    return arcs.length === 0 || arcs.some((arc) => arc.to !== output || arc.edge === edge);
  };
  return pins.filter(([pin, net]) => nets.includes(net) && canCause(pin)).map(([pin]) => pin);
}

/**
 * The gates with the file's delays at the first corner, and the nets of those for which it is incomplete. `gates` have
 * the library's delays. A path of 0 counts as missing: that is what a timer writes for an arc that it cut to break a loop.
 */
export function withCellDelays(
  gates: readonly Gate[],
  entries: readonly CellDelays[],
  isChosen: (gate: Gate) => boolean,
  setting: DelaySetting,
): { gates: Gate[]; filled: string[] } {
  const byGate = pathsByGate(entries, setting);
  const constants = new Set(gates.filter((gate) => namesRead(gate).length === 0).map(({ output }) => output));
  const filled = new Set<string>();
  const delayOf = (gate: Gate, edge: Edge): Bounds => {
    const stated = (byGate.get(gate) ?? []).flatMap(({ from, origin, [edge]: delay }) =>
      delay ? { from, origin, delay } : [],
    );
    const isGiven = (pin: string): boolean => {
      const own = stated.filter(({ from }) => from === pin);
      return own.length > 0 && own.every(({ delay }) => delay[0] > 0);
    };
    const ranges = stated
      .filter(({ delay }) => delay.some((time) => time !== 0))
      .map(({ delay, origin }) => inUnits(delay, setting.nanoseconds, origin));
    const isComplete = causesOf(gate, edge, setting.cells.get(gate.cell ?? ''), constants).every(isGiven);
    if (!isComplete) filled.add(gate.output);
    return hullOf(isComplete && ranges.length > 0 ? ranges : [...ranges, gate[edge]]);
  };
  const timed = gates.map((gate) =>
    isChosen(gate) ? { ...gate, rise: delayOf(gate, 'rise'), fall: delayOf(gate, 'fall'), backAnnotated: true } : gate,
  );
  return { gates: timed, filled: [...filled] };
}
