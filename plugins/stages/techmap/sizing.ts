// Chooses drive strengths: a net beyond the library's limits on slew or load gets a stronger driver, or else a buffer.
// It is greedy. Invariant: each step lessens the sum of all excesses, and keeps the function of every net.
import type { Overload } from 'rubato-eda';
import {
  type Cell,
  type Gate,
  type Library,
  type Netlist,
  nameSupply,
  rewire,
  sameBehaviour,
  variable,
} from 'rubato-eda/model';
import { type Mapping, roundArea } from './assemble.ts';
import { NetlistBuilder } from './netlist-builder.ts';

interface Sized {
  readonly mapping: Mapping;
  readonly overloads: readonly Overload[];
}

/** A slew that never settles is infinite. It counts as this many times its limit, so that sums can be compared. */
const WORST_EXCESS = 1e6;

const excessOf = ({ overloads }: Sized): number =>
  overloads.reduce((sum, { most, limit }) => sum + Math.min(most / limit - 1, WORST_EXCESS), 0);

/** Whether one cell can take the place of another, pin for pin. */
export function isEquivalent(a: Cell, b: Cell): boolean {
  const pinsOf = ({ inputs, outputs }: Cell): string =>
    JSON.stringify([inputs.toSorted(), outputs.map(({ pin }) => pin)]);
  if (a.kind !== b.kind || pinsOf(a) !== pinsOf(b)) return false;
  return a.outputs.every((output, at) => sameBehaviour(output, b.outputs[at], output.pin));
}

function withCell(mapping: Mapping, driver: Gate, old: Cell, cell: Cell): Mapping {
  const drives = (gate: Gate): boolean => gate === driver || (gate.mutex !== undefined && gate.mutex === driver.mutex);
  const gates = mapping.netlist.gates.map((gate) => (drives(gate) ? { ...gate, cell: cell.name } : gate));
  return { ...mapping, netlist: { ...mapping.netlist, gates }, area: roundArea(mapping.area - old.area + cell.area) };
}

/** The buffer takes over the net and its readers. The old driver keeps its own feedback. */
function withBuffer(mapping: Mapping, driver: Gate, buffer: Cell): Mapping {
  const { netlist, owners, outputPaths } = mapping;
  const { output: net, initial, module } = driver;
  const inner = nameSupply([...netlist.inputs, ...netlist.gates.map(({ output }) => output)])(`${net}_weak`);
  const moved: Gate = {
    ...driver,
    ...rewire(driver, (name) => (name === net ? variable(inner) : undefined)),
    output: inner,
    pins: driver.pins?.map(([pin, name]) => [pin, name === net ? inner : name]),
  };
  const builder = new NetlistBuilder();
  builder.addCell(buffer, [inner], [{ net, initial }], module ? { module } : {});
  const gates = netlist.gates.flatMap((gate) => (gate === driver ? [moved, ...builder.gates] : gate));
  const signal = outputPaths.get(net);
  return {
    ...mapping,
    netlist: { ...netlist, gates },
    area: roundArea(mapping.area + buffer.area),
    cells: mapping.cells + 1,
    owners: new Map(owners).set(inner, owners.get(net) ?? []),
    outputPaths: signal === undefined ? outputPaths : new Map(outputPaths).set(inner, signal),
  };
}

export class Sizer {
  private readonly library: Library;
  private readonly buffers: readonly Cell[];
  private readonly overloadsOf: (netlist: Netlist) => readonly Overload[];

  constructor(library: Library, buffers: readonly Cell[], overloadsOf: Sizer['overloadsOf']) {
    this.library = library;
    // A cell without tables has no limits, and would only hide the overload.
    this.buffers = buffers.filter(({ electrical }) => electrical);
    this.overloadsOf = overloadsOf;
  }

  /** What it cannot mend stays overloaded. */
  size(mapping: Mapping): Mapping {
    let best = this.judge(mapping);
    const buffered = new Set<string>();
    let before: Sized;
    do {
      before = best;
      // The worst first, since a slow edge also slows those that it causes.
      for (const { net } of before.overloads.toReversed()) {
        if (!best.overloads.some((each) => each.net === net)) continue;
        const next = this.relieve(best, net, !buffered.has(net));
        if (next.mapping.cells > best.mapping.cells) {
          const added = next.mapping.netlist.gates.filter(({ output }) => !best.mapping.owners.has(output));
          for (const name of [net, ...added.map(({ output }) => output)]) buffered.add(name);
        }
        best = next;
      }
    } while (best !== before);
    return best.mapping;
  }

  private judge(mapping: Mapping): Sized {
    return { mapping, overloads: this.overloadsOf(mapping.netlist) };
  }

  /** The smallest change that brings the net within its limits, or else the one that helps most. */
  private relieve(current: Sized, net: string, mayBuffer: boolean): Sized {
    const { mapping } = current;
    const { cells } = this.library;
    const driver = mapping.netlist.gates.find(({ output }) => output === net);
    const old = cells.find(({ name }) => name === driver?.cell);
    if (!driver || !old) return current;
    const others = cells.filter((cell) => cell !== old && !cell.dontUse && cell.electrical && isEquivalent(old, cell));
    // A grant comes straight from its mutex or its WAIT.
    const buffers = mayBuffer && driver.mutex === undefined && !driver.wait ? this.buffers : [];
    const changes = [
      ...others.map((cell) => withCell(mapping, driver, old, cell)),
      ...buffers.map((buffer) => withBuffer(mapping, driver, buffer)),
    ];
    let best = current;
    for (const change of changes.sort((a, b) => a.area - b.area)) {
      const trial = this.judge(change);
      if (excessOf(trial) >= excessOf(current)) continue;
      if (trial.overloads.every((each) => each.net !== net)) return trial;
      if (excessOf(trial) < excessOf(best)) best = trial;
    }
    return best;
  }
}
