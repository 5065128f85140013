// The delays that the resistance of a SPEF file gives to the branches of nets.
import type { Diagnostic, ReadParasitics, Terminal, WireDelay, WireNetwork } from 'rubato-eda';
import { type Bounds, type Library, type Netlist, verilogName } from 'rubato-eda/model';
import { elmoreDelays } from './elmore.ts';
import { finder, listed, netFinder, stemFinder } from './names.ts';

/** Of the fastest gate's longest delay. Less is within the error of its tables, and each delayed branch is a gate to verify. */
const NEGLIGIBLE = 0.05;

/** A pin or a port, as the netlist has it. */
interface End {
  readonly terminal: Terminal;
  readonly net: string;
  readonly role: 'driver' | 'reader' | 'load';
  readonly picofarads: number;
}

const keyOf = ({ instance = '', pin }: Terminal): string => `${pin} ${instance}`;

/** Each pin has its greatest capacitance at any corner. */
function endsOf({ gates, inputs, outputs, reset, passive = [] }: Netlist, library: Library): End[] {
  const { pinLoad = 0, load = [0, 0] } = library.conditions ?? {};
  const corners = [library, ...(library.corners ?? [])].map(({ cells }) => new Map(cells.map((c) => [c.name, c])));
  const capacitance = (cell: string, name: string): number => {
    const pins = corners.flatMap((cells) => cells.get(cell)?.electrical?.pins.filter(({ pin }) => pin === name) ?? []);
    return pins.length > 0 ? Math.max(...pins.flatMap(({ rise, fall }) => [rise[1], fall[1]])) : pinLoad;
  };
  const port = (net: string, role: End['role']): End => {
    return { terminal: { pin: net }, net, role, picofarads: role === 'reader' ? load[1] : 0 };
  };
  const ends = [
    ...[...inputs, ...(reset ? [reset.net] : [])].map((net) => port(net, 'driver')),
    ...outputs.map((net) => port(net, 'reader')),
  ];
  for (const { cell = '', output, instance = output, pins = [] } of gates) {
    for (const [pin, net] of pins) {
      const terminal = { instance, pin };
      if (corners[0].get(cell)?.inputs.includes(pin))
        ends.push({ terminal, net, role: 'reader', picofarads: capacitance(cell, pin) });
      else if (net === output) ends.push({ terminal, net, role: 'driver', picofarads: 0 });
    }
  }
  for (const { instance, cell, pins } of passive) {
    for (const { pin, net } of pins)
      ends.push({ terminal: { instance, pin }, net, role: 'load', picofarads: capacitance(cell, pin) });
  }
  return [...new Map(ends.map((end) => [keyOf(end.terminal), end])).values()];
}

/** In ns, to each reader. Undefined unless the network joins the driver to them all. */
function delaysToReaders(ends: readonly End[], network: WireNetwork, wire: number): Map<End, number> | undefined {
  const findEnd = finder(
    ends.flatMap((end) => {
      const { instance, pin } = end.terminal;
      const names = instance === undefined ? [pin, verilogName(pin)] : [pin];
      return names.map((name) => [keyOf({ instance, pin: name }).trimEnd(), end] as const);
    }),
  );
  const nodes = new Map(network.terminals.map((each) => [findEnd(keyOf(each).trimEnd()), each.node]));
  const root = nodes.get(ends.find(({ role }) => role === 'driver') ?? ends[0]);
  if (root === undefined) return undefined;
  const pins = ends.map((end) => ({ node: nodes.get(end) ?? '', picofarads: end.picofarads }));
  const total = pins.reduce((sum, { picofarads }) => sum + picofarads, wire);
  const toNodes = elmoreDelays(root, { ...network, capacitors: [...network.capacitors, ...pins] }, total);
  const delays = new Map<End, number>();
  for (const end of ends.filter(({ role }) => role === 'reader')) {
    const delay = toNodes.get(nodes.get(end) ?? '');
    if (delay === undefined) return undefined;
    delays.set(end, delay);
  }
  return delays;
}

export interface Resistance {
  /** The branches whose delay is not negligible. */
  readonly wires: readonly WireDelay[];
  readonly ideal: NonNullable<Netlist['idealWires']>;
  readonly diagnostics: readonly Diagnostic[];
}

/** `netlist` has the delays of its cells. A branch that `stated` has a delay for is left to that. */
export function delaysByResistance(
  netlist: Netlist,
  { nets }: ReadParasitics,
  stated: readonly WireDelay[],
  { library, nanoseconds }: { library: Library; nanoseconds: number },
): Resistance {
  const findNet = netFinder(netlist);
  const stemOf = stemFinder(netlist);
  const endsOn = new Map<string, End[]>();
  for (const end of endsOf(netlist, library))
    endsOn.get(stemOf(end.net))?.push(end) ?? endsOn.set(stemOf(end.net), [end]);
  const findStated = finder(stated.map(({ to }) => [keyOf(to).trimEnd(), true] as const));
  const fastest = netlist.gates
    .flatMap((gate) => (gate.cell === undefined ? [] : [gate, ...Object.values(gate.corners ?? {})]))
    .flatMap(({ rise, fall }) => [rise[1], fall[1]])
    .reduce((least, delay) => (delay > 0 ? Math.min(least, delay) : least), Infinity);
  const negligible = fastest < Infinity ? NEGLIGIBLE * fastest * nanoseconds : 0;
  const widening = 1 + (library.conditions?.spread ?? 0);

  const wires: WireDelay[] = [];
  const unknown: string[] = [];
  const unreadable: ReadParasitics['nets'][number][] = [];
  let longest = 0;
  for (const each of nets) {
    const { name, network, picofarads, origin } = each;
    const ends = endsOn.get(stemOf(findNet(name) ?? '')) ?? [];
    if (!['driver', 'reader'].every((wanted) => ends.some(({ role }) => role === wanted))) continue;
    const delays = network && delaysToReaders(ends, network, picofarads[1]);
    if (!delays) unknown.push(name);
    if (!delays && network) unreadable.push(each);
    for (const [{ terminal }, elmore] of delays ?? []) {
      if (findStated(keyOf(terminal).trimEnd())) continue;
      const delay: Bounds = [0, elmore * widening];
      if (elmore > negligible) wires.push({ to: terminal, rise: delay, fall: delay, origin });
      else longest = Math.max(longest, elmore);
    }
  }
  const names = listed(unreadable.map(({ name }) => name));
  const message = `no resistors join the driver of these nets to all their readers, so their branches take no time: ${names}`;
  const warning: Diagnostic = { severity: 'warning', code: 'netlist.annotation', message, ...unreadable[0]?.origin };
  return { wires, ideal: { nanoseconds: longest, unknown }, diagnostics: unreadable.length > 0 ? [warning] : [] };
}
