// A netlist as pieces of metal: which cell drives each, which cells read it, and what it all weighs.
import type { TimingSetting } from 'rubato-eda';
import {
  type Bounds,
  type Cell,
  type CellOutput,
  type Edge,
  estimatedLoad,
  type Gate,
  type Netlist,
  namesRead,
  type PinLoad,
} from 'rubato-eda/model';

export interface Driver {
  readonly cell: Cell;
  readonly output: CellOutput;
  wireAt(pin: string): Wire | undefined;
}

export interface Wire {
  /** The net that its driver, or its port, has. */
  readonly name: string;
  /** Absent unless a cell with tables drives it. */
  driver?: Driver;
  constant: boolean;
  /** The pins that read it. */
  readers: number;
  /** Its load includes the library's wire-load model. */
  estimated?: boolean;
  /** The wires of the cells that read it. */
  readonly fanout: Set<Wire>;
  readonly load: Record<Edge, Bounds>;
  maxSlew: number;
  maxLoad: number;
  readonly tabled: { slew: number; load: number };
}

/** The net of which this one is only a branch or a second name, if it is. */
function stemOf(gate: Gate): string | undefined {
  const copies =
    gate.cell === undefined && 'function' in gate && gate.function.op === 'var' ? gate.function.name : undefined;
  return gate.wire || gate.rise[1] + gate.fall[1] === 0 ? copies : undefined;
}

function addLoad({ load }: Wire, { rise, fall }: Pick<PinLoad, Edge>): void {
  load.rise = [load.rise[0] + rise[0], load.rise[1] + rise[1]];
  load.fall = [load.fall[0] + fall[0], load.fall[1] + fall[1]];
}

/** An axis of one point says that the table does not depend on it. */
const endOf = (axis: readonly number[]): number => (axis.length > 1 ? Math.max(...axis) : Infinity);

const onBothEdges = (load: Bounds): Pick<PinLoad, Edge> => ({ rise: load, fall: load });

class Wiring {
  readonly wires = new Map<string, Wire>();
  private readonly stems: ReadonlyMap<string, string | undefined>;

  constructor({ gates }: Netlist) {
    this.stems = new Map(gates.map((gate) => [gate.output, stemOf(gate)]));
  }

  /** Undefined for the constants 0 and 1, to which a pin may be tied. */
  find(net: string | undefined): Wire | undefined {
    return net === undefined || net === '0' || net === '1' ? undefined : this.of(net);
  }

  of(net: string): Wire {
    const seen = new Set([net]);
    for (const each of seen) seen.add(this.stems.get(each) ?? each);
    const name = [...seen].at(-1) ?? net;
    const wire = this.wires.get(name) ?? {
      name,
      constant: false,
      readers: 0,
      fanout: new Set(),
      load: { rise: [0, 0], fall: [0, 0] },
      maxSlew: Infinity,
      maxLoad: Infinity,
      tabled: { slew: Infinity, load: Infinity },
    };
    this.wires.set(name, wire);
    return wire;
  }
}

export function wiresOf(netlist: Netlist, { cells, conditions }: TimingSetting): Wire[] {
  const wiring = new Wiring(netlist);
  const byName = new Map(cells.map((cell) => [cell.name, cell]));
  const extracted = new Map(
    netlist.parasitics?.map(([net, least, most = least]) => [wiring.of(net), [least, most] as const]),
  );
  for (const [wire, load] of extracted) addLoad(wire, onBothEdges(load));
  const addReader = (wire: Wire | undefined, pin?: PinLoad): void => {
    if (!wire) return;
    wire.readers++;
    addLoad(wire, pin ?? onBothEdges([conditions.pinLoad, conditions.pinLoad]));
    if (!extracted.has(wire)) addLoad(wire, onBothEdges(conditions.wire));
    wire.maxSlew = Math.min(wire.maxSlew, pin?.maxSlew ?? Infinity);
  };
  for (const port of netlist.outputs) addLoad(wiring.of(port), onBothEdges(conditions.load));

  const counted = new Set<string>();
  for (const gate of netlist.gates.filter((each) => stemOf(each) === undefined)) {
    const wire = wiring.of(gate.output);
    wire.constant = namesRead(gate).length === 0 && gate.output !== netlist.reset?.net;
    const cell = byName.get(gate.cell ?? '');
    const nets = new Map(gate.pins);
    const wireAt = (pin: string): Wire | undefined => wiring.find(nets.get(pin));
    const loadOf = (pin: string): PinLoad | undefined => cell?.electrical?.pins.find((each) => each.pin === pin);
    const output = cell?.outputs.find(({ pin }) => nets.get(pin) === gate.output);
    if (!cell || !output) {
      for (const net of namesRead(gate)) addReader(wiring.of(net));
      continue;
    }
    if (cell.electrical && !wire.constant) wire.driver = { cell, output, wireAt };
    const own = loadOf(output.pin);
    if (own) addLoad(wire, own);
    wire.maxSlew = Math.min(wire.maxSlew, own?.maxSlew ?? Infinity);
    wire.maxLoad = own?.maxLoad ?? Infinity;
    for (const { from, to, delay } of cell.electrical?.arcs ?? []) {
      if (to !== output.pin) continue;
      wire.tabled.load = Math.min(wire.tabled.load, endOf(delay.loads));
      const cause = wireAt(from);
      if (cause) cause.tabled.slew = Math.min(cause.tabled.slew, endOf(delay.slews));
    }
    for (const pin of cell.inputs) wireAt(pin)?.fanout.add(wire);
    // The outputs of one instance are gates of their own, and share its input pins.
    const instance = cell.outputs.map(({ pin }) => nets.get(pin)).join(' ');
    if (!counted.has(instance)) for (const pin of cell.inputs) addReader(wireAt(pin), loadOf(pin));
    counted.add(instance);
  }
  for (const { cell, pins } of netlist.passive ?? []) {
    const atCorner = byName.get(cell)?.electrical?.pins;
    for (const { pin, net, load } of pins)
      addReader(wiring.of(net), atCorner?.find((each) => each.pin === pin) ?? load);
  }
  const wires = [...wiring.wires.values()];
  const { wireLoad } = conditions;
  // The model is an estimate, and a real wire may be far shorter, so it raises only the upper end. It is taken for one
  // pin more than the net has, which covers a port or a probe on it.
  for (const wire of wires) {
    if (!wireLoad || extracted.has(wire)) continue;
    wire.estimated = true;
    addLoad(wire, onBothEdges([0, estimatedLoad(wireLoad, wire.readers + 1)]));
  }
  return wires;
}
