// Makes each branch of a net that layout delays a gate of its own, between the net and one pin or port.
import type { Terminal, WireDelay } from 'rubato-eda';
import {
  type Bit,
  constant,
  type Formula,
  type Gate,
  hullOf,
  type Net,
  type Netlist,
  nameSupply,
  type Origin,
  rewire,
  variable,
  verilogName,
} from 'rubato-eda/model';
import type { DelaySetting } from './cell-delays.ts';
import { type Instance, inUnits } from './instances.ts';
import { copiedNet, finder, mismatch, netFinder, stemFinder } from './names.ts';

interface Branch extends Pick<Gate, 'rise' | 'fall' | 'origin'> {
  readonly net: string;
  /** Absent for the branch to a port. */
  readonly instance?: Instance;
  readonly pin: string;
}

const onPin = (net: string): Formula => (net === '0' || net === '1' ? constant(net === '1' ? 1 : 0) : variable(net));

/** The branches that take any time, each once. */
function branchesOf(
  netlist: Netlist,
  wires: readonly WireDelay[],
  { instances, cells, nanoseconds }: DelaySetting,
): Branch[] {
  const findNet = netFinder(netlist);
  const stemOf = stemFinder(netlist);
  const findOutput = finder(netlist.outputs.flatMap((net) => [[verilogName(net), net] as const, [net, net] as const]));
  const locate = ({ instance: name, pin }: Terminal, origin: Origin | undefined) => {
    const instance = name === undefined ? undefined : instances.named(name, origin);
    // Nothing waits for a cell that drives nothing.
    if (instance?.gates.length === 0) return undefined;
    const net = instance ? instance.pins.get(pin) : findNet(pin);
    if (net === undefined) throw mismatch(`${name ?? netlist.name} has nothing connected that is named ${pin}`, origin);
    return { instance, pin, net };
  };
  const branches = new Map<string, Branch>();
  for (const { from, to, origin, ...delay } of wires) {
    const end = locate(to, origin);
    const start = from && locate(from, origin);
    if (!end || onPin(end.net).op === 'const') continue;
    if (start && stemOf(start.net) !== stemOf(end.net))
      throw mismatch(`no wire leads from ${start.net} to ${end.net}`, origin);
    const { instance, net } = end;
    const isReader = instance ? cells.get(instance.cell)?.inputs.includes(to.pin) : !netlist.inputs.includes(net);
    if (!isReader) throw mismatch(`${to.pin} is no input of a cell of the library, and no output port`, origin);
    // A port that the specification lacks is watched by nothing, even if it shares the net of one that it has.
    if (!instance && findOutput(to.pin) === undefined) continue;
    const key = instance ? `${instance.gates[0].output} ${to.pin}` : net;
    const earlier = branches.get(key);
    const [rise, fall] = (['rise', 'fall'] as const).map((edge) =>
      hullOf([inUnits(delay[edge], nanoseconds, origin), ...(earlier ? [earlier[edge]] : [])]),
    );
    branches.set(key, { ...end, rise, fall, origin });
  }
  return [...branches.values()].filter(({ rise, fall }) => rise[1] + fall[1] > 0);
}

/** The value of each net before the start. A reset that is released only then has not yet reached its readers. */
function valuesBeforeStart({ gates, reset, start }: Netlist, spec: Net): Map<string, Bit> {
  const values = new Map(spec.signals.map(({ name, initial }) => [name, initial]));
  for (const { output, initial } of gates) values.set(output, initial);
  if (reset && start === 'at-release') values.set(reset.net, reset.active);
  return values;
}

/** A gate with other nets on some pins. It is built anew from its cell, since one net may be on several pins. */
function withPins(gate: Gate, moved: ReadonlyMap<string, string>, { cells }: DelaySetting): Gate {
  const pins = new Map([...(gate.pins ?? []), ...moved]);
  const output = cells.get(gate.cell ?? '')?.outputs.find(({ pin }) => pins.get(pin) === gate.output);
  if (!output)
    throw mismatch(`the gate ${gate.output} is on no output of ${gate.cell}`, gate.origin, 'State its pins.');
  const {
    output: net,
    initial,
    rise,
    fall,
    corners,
    cell,
    instance,
    mutex,
    instant,
    module,
    origin,
    backAnnotated,
  } = gate;
  const behaviour = rewire(output, (pin) => {
    const on = pins.get(pin);
    if (on === undefined)
      throw mismatch(`the pin ${pin} of the gate ${net} is not connected`, origin, 'State its pins.');
    return onPin(on);
  });
  return {
    ...behaviour,
    output: net,
    initial,
    rise,
    fall,
    corners,
    cell,
    pins: [...pins],
    instance,
    mutex,
    wait: gate.wait,
    instant,
    module,
    origin,
    backAnnotated,
  };
}

function renamed(gate: Gate, names: ReadonlyMap<string, string>): Gate {
  const nameOf = (net: string): string => names.get(net) ?? net;
  const pins = gate.pins?.map(([pin, net]) => [pin, nameOf(net)] as const);
  return { ...gate, ...rewire(gate, (net) => variable(nameOf(net))), output: nameOf(gate.output), pins };
}

/** `gates` are those of the netlist, in their order, with any delays. */
export function withWireDelays(
  netlist: Netlist,
  gates: readonly Gate[],
  wires: readonly WireDelay[],
  spec: Net,
  setting: DelaySetting,
): Gate[] {
  const branches = branchesOf(netlist, wires, setting);
  const values = valuesBeforeStart(netlist, spec);
  const fresh = nameSupply([...values.keys(), ...(netlist.aliases ?? []).map(([alias]) => alias)]);
  const wire = (output: string, from: string, { net, rise, fall, origin }: Branch): Gate => {
    return { output, function: variable(from), initial: values.get(net) ?? 0, rise, fall, wire: true, origin };
  };

  const moved = new Map<string, Map<string, string>>();
  const toPins = branches.flatMap((branch) => {
    const { instance, net, pin } = branch;
    if (!instance) return [];
    const output = fresh(`${net}__${instance.gates[0].output}`);
    for (const gate of instance.gates) moved.set(gate.output, (moved.get(gate.output) ?? new Map()).set(pin, output));
    return wire(output, net, branch);
  });
  const inner = gates.map((gate) => {
    const pins = moved.get(gate.output);
    return pins ? withPins(gate, pins, setting) : gate;
  });

  // The port keeps its name, so the net before its branch takes another, which all else then reads.
  const toPorts = branches.filter(({ instance }) => !instance);
  const copies = new Map(gates.map((gate) => [gate.output, copiedNet(gate)]));
  const stemOf = stemFinder(netlist);
  const early = new Map<string, string>();
  for (const { net } of toPorts) if (copies.get(net) === undefined) early.set(net, fresh(`${net}__driver`));
  for (const { net } of toPorts) if (!early.has(net)) early.set(net, early.get(stemOf(net)) ?? stemOf(net));
  const kept = [...inner, ...toPins].filter(({ output }) => !early.has(output) || copies.get(output) === undefined);
  return [
    ...kept.map((gate) => renamed(gate, early)),
    ...toPorts.map((branch) => wire(branch.net, early.get(branch.net) ?? branch.net, branch)),
  ];
}
