// A netlist as a timing tool sees it: ports, and cells whose pins are joined by wires.
import {
  type Bit,
  type Gate,
  type Library,
  type Netlist,
  namesRead,
  settleNets,
  verilogScopes,
} from 'rubato-eda/model';

export interface CellInput {
  readonly pin: string;
  /** The port or the output of a cell that drives it, or else `0` or `1`. */
  readonly net: string;
  /** Whether it can make this output switch. */
  readonly isRead: boolean;
}

/** One output of an instance. */
export interface CellGate {
  readonly gate: Gate;
  readonly cell: string;
  readonly instance: string;
  readonly pin: string;
  readonly inputs: readonly CellInput[];
  /** It is a latch or the like, and no path is timed through it like through logic. */
  readonly holdsState: boolean;
}

export interface Circuit {
  /** With the reset. */
  readonly inputs: readonly string[];
  /** Those that can switch. */
  readonly cells: readonly CellGate[];
  /** The gates that are only a wire or a second name, each with the net that it is part of. */
  readonly wires: ReadonlyMap<string, string>;
  readonly constants: ReadonlyMap<string, Bit>;
  /** The gates that have a function and no cell, which no timing tool can time. */
  readonly unmapped: readonly Gate[];
}

/** The net and the direction of an edge such as `ack+`. */
export function splitEdge(edge: string): { net: string; direction: 'rise' | 'fall' } {
  return { net: edge.slice(0, -1), direction: edge.endsWith('+') ? 'rise' : 'fall' };
}

function wiresOf(gates: readonly Gate[]): Map<string, string> {
  const copies = new Map<string, string>();
  for (const gate of gates) {
    if (!gate.pins?.length && 'function' in gate && gate.function.op === 'var')
      copies.set(gate.output, gate.function.name);
  }
  const wires = new Map<string, string>();
  for (const net of copies.keys()) {
    const chain = new Set([net]);
    for (const each of chain) chain.add(copies.get(each) ?? each);
    const stem = [...chain].find((each) => !copies.has(each));
    if (stem !== undefined) wires.set(net, stem);
  }
  return wires;
}

export function circuitOf(netlist: Netlist, library: Library | undefined): Circuit {
  const { reset } = netlist;
  const gates = netlist.gates.filter(({ output }) => output !== reset?.net);
  const constants = new Map<string, Bit>();
  settleNets(gates, constants);
  const switching = gates.filter(({ output }) => !constants.has(output));
  const wires = wiresOf(switching);
  const { instances } = verilogScopes(netlist);
  const known = new Map(library?.cells.map((cell) => [cell.name, cell]));
  const cells = switching.flatMap((gate): CellGate[] => {
    const { output, cell, pins = [], mutex } = gate;
    if (cell === undefined || pins.length === 0) return [];
    const definition = known.get(cell);
    const grants = mutex === undefined ? [] : gates.filter((each) => each.mutex === mutex).map((each) => each.output);
    // Without the cell's definition, the first pin is known to be an output, and so are the grants of a mutex.
    const isInput = ([pin, net]: readonly [string, string]): boolean =>
      definition ? definition.inputs.includes(pin) : pin !== pins[0][0] && !grants.includes(net);
    const reads = namesRead(gate);
    const inputs = pins.filter(isInput).map(([pin, net]) => ({
      pin,
      net: String(constants.get(net) ?? wires.get(net) ?? net),
      isRead: reads.includes(net) && !constants.has(net),
    }));
    const [pin] = pins.find((each) => !isInput(each) && each[1] === output) ?? pins[0];
    const holdsState = definition?.kind === 'state' || mutex !== undefined || gate.wait === true;
    return [{ gate, cell, instance: instances.get(output) ?? output, pin, inputs, holdsState }];
  });
  const mapped = new Set(cells.map(({ gate }) => gate));
  return {
    inputs: [...netlist.inputs, ...(reset ? [reset.net] : [])],
    cells,
    wires,
    constants,
    unmapped: switching.filter((gate) => !mapped.has(gate) && !wires.has(gate.output)),
  };
}
