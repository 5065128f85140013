// Groups the gates of a netlist into the instances of its Verilog module.
import {
  builtInCells,
  builtInMutexes,
  type Cell,
  type CellOutput,
  constant,
  type Gate,
  type Library,
  type Netlist,
  namesRead,
  rewire,
  sameBehaviour,
  variable,
  verilogScopes,
} from 'rubato-eda/model';

export interface Instance {
  readonly name: string;
  readonly cell: Cell;
  /** The net on each connected pin, or `0` or `1` for a pin that is tied off. */
  readonly pins: ReadonlyMap<string, string>;
  readonly outputs: readonly { readonly gate: Gate; readonly output: CellOutput }[];
}

/** A netlist as Verilog has it. */
export interface Structure {
  readonly module: string;
  readonly instances: readonly Instance[];
  /** Wires, constants, and gates that are no cell of the library. */
  readonly assignments: readonly Gate[];
}

/** Checks that the cell, so connected, is the very gates that were verified. */
function connect(name: string, gates: readonly Gate[], cell: Cell, pins: Map<string, string>): Instance | undefined {
  const wired = (pin: string) => {
    const net = pins.get(pin) ?? '';
    return net === '0' || net === '1' ? constant(net === '1' ? 1 : 0) : variable(net);
  };
  const outputs = cell.outputs.flatMap((output) => {
    const gate = gates.find((each) => each.output === pins.get(output.pin));
    if (!gate) pins.delete(output.pin);
    return gate ? [{ gate, output }] : [];
  });
  const faithful =
    outputs.length === gates.length &&
    outputs.every(({ gate, output }) => sameBehaviour(gate, rewire(output, wired), gate.output));
  return faithful ? { name, cell, pins, outputs } : undefined;
}

/** A WAIT known only by its function must still bear a pulse in the Verilog. */
function findWait(name: string, gate: Gate): Instance | undefined {
  const inputs = namesRead(gate).filter((net) => net !== gate.output);
  const wirings = [inputs, inputs.toReversed()].map(([ctrl, sig]) => ({ ctrl, sig, san: gate.output }));
  return builtInCells()
    .filter(({ kind }) => kind === 'wait' && inputs.length === 2)
    .flatMap((cell) => wirings.map((pins) => connect(name, [gate], cell, new Map(Object.entries(pins)))))
    .find(Boolean);
}

function findInstance(name: string, gates: readonly Gate[], cells: readonly Cell[]): Instance | undefined {
  const [first, second] = gates;
  const given = gates.flatMap(({ pins }) => pins ?? []);
  if (given.length > 0) {
    const named = cells.filter((cell) => cell.name === first.cell);
    return named.map((cell) => connect(name, gates, cell, new Map(given))).find(Boolean);
  }
  if (first.wait) return findWait(name, first);
  if (first.mutex === undefined || gates.length !== 2) return undefined;
  // A mutex known only by its functions must still arbitrate in the Verilog.
  const requests = [...new Set(gates.flatMap(namesRead))].filter((net) => !gates.some(({ output }) => output === net));
  const wirings = [requests, requests.toReversed()].map(([r1, r2]) => ({
    r1,
    r2,
    g1: first.output,
    g2: second.output,
  }));
  return builtInMutexes()
    .flatMap((cell) => wirings.map((pins) => connect(name, gates, cell, new Map(Object.entries(pins)))))
    .find(Boolean);
}

export function findStructure(netlist: Netlist, library: Library | undefined): Structure {
  const { module, instances: names } = verilogScopes(netlist);
  const cells = [...(library?.cells ?? []), ...builtInCells()];
  const groups = new Map<string, Gate[]>();
  for (const gate of netlist.gates) {
    const name = names.get(gate.output) ?? gate.output;
    const group = groups.get(name) ?? [];
    group.push(gate);
    groups.set(name, group);
  }
  const instances: Instance[] = [];
  const assignments: Gate[] = [];
  for (const [name, gates] of groups) {
    const instance = findInstance(name, gates, cells);
    if (instance) instances.push(instance);
    else assignments.push(...gates);
  }
  return { module, instances, assignments };
}
