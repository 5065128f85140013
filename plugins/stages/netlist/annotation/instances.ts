// The instances of a netlist, and the delays that a file of layout states for them in the specification's unit.
import { type Bounds, delayProblem, type Gate, type Netlist, type Origin, roundToDigits } from 'rubato-eda/model';
import { finder, mismatch } from './names.ts';

export interface Instance {
  readonly cell: string;
  /** One for each output that is connected. */
  readonly gates: Gate[];
  readonly pins: Map<string, string>;
}

export class Instances {
  readonly all: readonly Instance[];
  private readonly top: string;
  private readonly lookUp: (name: string) => Instance | undefined;

  constructor({ name, gates, passive = [] }: Netlist) {
    const byName = new Map<string, Instance>();
    for (const { instance, cell } of passive) byName.set(instance, { cell, gates: [], pins: new Map() });
    for (const gate of gates) {
      if (gate.cell === undefined) continue;
      const own = gate.instance ?? gate.output;
      const instance = byName.get(own) ?? { cell: gate.cell, gates: [], pins: new Map(gate.pins) };
      byName.set(own, { ...instance, gates: [...instance.gates, gate] });
    }
    this.top = name;
    this.all = [...byName.values()];
    this.lookUp = finder([...byName]);
  }

  named(name: string, origin: Origin | undefined): Instance {
    const instance = this.lookUp(name);
    if (!instance) throw mismatch(`${this.top} has no instance "${name}" of a cell of the library`, origin);
    return instance;
  }
}

/** A delay below 0, which a timer gives to a fast gate on a slow edge, is taken as 0. */
export function inUnits([least, most]: Bounds, nanoseconds: number, origin: Origin | undefined): Bounds {
  const delay = roundToDigits([Math.max(0, least) / nanoseconds, Math.max(0, most) / nanoseconds]);
  const problem = delayProblem(delay);
  if (problem) throw mismatch(problem, origin, 'Check the TIMESCALE, and netlist.nanoseconds.');
  return delay;
}
