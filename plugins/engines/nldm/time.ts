// Delay calculation by Liberty's non-linear delay model (NLDM), with each net as one lumped capacitance.
// A cell's delay depends on the slews at its inputs, and those on the cells before it, round every loop. So the range of
// each net's slew grows from the inputs to a fixed point. Invariant: it holds the slew at the end of every path so far.
import type { TimingSetting } from 'rubato-eda';
import { type Bounds, type Edge, hullOf, InstanceTiming, type Netlist, type NetTiming } from 'rubato-eda/model';
import { tailOf } from './tail.ts';
import { type Driver, type Wire, wiresOf } from './wires.ts';

const EDGES = ['rise', 'fall'] as const;

/** A slew that changes by less than this, in ns, moves no delay by a digit that is kept. */
const SLEW_TOLERANCE = 1e-7;
/** Slews settle within some tens of rounds, unless the tables let a loop slow its own edges without end. */
const MOST_ROUNDS = 500;

class Slews {
  private readonly known = new Map<Wire, Partial<Record<Edge, Bounds>>>();

  of(wire: Wire | undefined, edge: Edge): Bounds | undefined {
    return wire && this.known.get(wire)?.[edge];
  }

  /** Says whether the range grew. */
  widen(wire: Wire, edge: Edge, slew: Bounds | undefined): boolean {
    const old = this.of(wire, edge);
    if (!slew || (old && slew[0] > old[0] - SLEW_TOLERANCE && slew[1] < old[1] + SLEW_TOLERANCE)) return false;
    this.known.set(wire, { ...this.known.get(wire), [edge]: hullOf([old ?? slew, slew]) });
    return true;
  }
}

export function timeNetlist(netlist: Netlist, setting: TimingSetting): NetTiming[] {
  const wires = wiresOf(netlist, setting);
  const slews = new Slews();
  const { wireLoad } = setting.conditions;
  const tail = wireLoad && tailOf(wireLoad);
  const timingOf = ({ cell, wireAt }: Driver): InstanceTiming =>
    new InstanceTiming(cell, {
      slewAt: (pin, edge) => slews.of(wireAt(pin), edge),
      loadAt: (pin, edge) => wireAt(pin)?.load[edge] ?? [0, 0],
      tailAt: (pin) => (wireAt(pin)?.estimated ? tail : undefined),
    });
  const seed = (wire: Wire): void => {
    for (const edge of EDGES) slews.widen(wire, edge, setting.conditions.slew);
  };
  /** Gives the wires whose slews were still growing when it gave up. */
  const propagate = (): Set<Wire> => {
    let pending = new Set(wires);
    for (let round = 0; round < MOST_ROUNDS && pending.size > 0; round++) {
      const next = new Set<Wire>();
      for (const wire of pending) {
        const { driver } = wire;
        const grew = driver
          ? EDGES.filter((edge) => slews.widen(wire, edge, timingOf(driver).slew(driver.output.pin, edge)))
          : [];
        for (const reader of grew.length > 0 ? wire.fanout : []) next.add(reader);
      }
      pending = next;
    }
    return pending;
  };

  // The ports, and cells without tables, give edges of the stated slew.
  for (const wire of wires) if (!wire.driver && !wire.constant) seed(wire);
  propagate();
  // So does a loop that no input reaches, such as a ring oscillator, to begin with.
  for (const wire of wires) if (!wire.constant && EDGES.every((edge) => !slews.of(wire, edge))) seed(wire);
  const unsettled = propagate();

  return wires.map((wire): NetTiming => {
    const { name, driver, load, maxSlew, maxLoad, tabled } = wire;
    const delayOf = (edge: Edge): Bounds =>
      (unsettled.size === 0 && driver && timingOf(driver).delay(driver.output, edge)) || [0, Infinity];
    const slowest = Math.max(...EDGES.map((edge) => slews.of(wire, edge)?.[1] ?? 0));
    return {
      net: name,
      ...(driver && { delay: { rise: delayOf('rise'), fall: delayOf('fall') } }),
      slew: { most: unsettled.has(wire) ? Infinity : slowest, limit: maxSlew },
      load: { most: Math.max(load.rise[1], load.fall[1]), limit: maxLoad },
      tabled,
    };
  });
}
