// Finds the nets and instances of a netlist under the names that the tools of layout give them.
import { InputError } from 'rubato-eda';
import { type Gate, type Netlist, namesRead, type Origin, verilogName } from 'rubato-eda/model';

/** Keeps a message to one line. */
const MOST_NAMED = 8;

export const listed = (names: readonly string[]): string =>
  names.slice(0, MOST_NAMED).join(', ') + (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '');

export function mismatch(
  message: string,
  origin: Origin | undefined,
  hint = 'Give the file that was written for this very netlist.',
): InputError {
  return new InputError({ code: 'netlist.annotation', message, hint, ...origin });
}

/** Leaves out what tools spell differently: the divider, a dot, a bit's brackets, and the escapes of a flat netlist. */
function loosely(name: string): string {
  const plain = name.replace(/%([0-9a-f]{2})/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
  return plain.replace(/[/.]/g, '_').replace(/\[(\d+)\]$/, '__$1');
}

/** Looks a name up as it is, or else loosely, if that fits only one. */
export function finder<Found>(entries: readonly (readonly [string, Found])[]): (name: string) => Found | undefined {
  const exact = new Map(entries);
  const loose = new Map<string, Found | undefined>();
  for (const [name, found] of exact) {
    const key = loosely(name);
    loose.set(key, loose.has(key) && loose.get(key) !== found ? undefined : found);
  }
  return (name) => exact.get(name) ?? loose.get(loosely(name));
}

/** The nets on the pins of a gate, without the constants. */
export const netsOnPins = ({ pins = [] }: Gate): string[] =>
  pins.map(([, net]) => net).filter((net) => net !== '0' && net !== '1');

export function netFinder({
  inputs,
  outputs,
  ports = [],
  gates,
  aliases = [],
  passive = [],
}: Netlist): (name: string) => string | undefined {
  const signals = [...inputs, ...outputs];
  const nets = [
    ...signals,
    ...ports.map(({ name }) => name),
    ...gates.flatMap((gate) => [gate.output, ...namesRead(gate), ...netsOnPins(gate)]),
    ...passive.flatMap(({ pins }) => pins.map(({ net }) => net)),
  ];
  return finder([
    ...signals.map((net) => [verilogName(net), net] as const),
    ...nets.map((net) => [net, net] as const),
    ...aliases,
  ]);
}

/** The net that a gate is only a second name for, as where two ports are one net. */
export function copiedNet(gate: Gate): string | undefined {
  const isWire = gate.cell === undefined && gate.rise[1] + gate.fall[1] === 0;
  return isWire && 'function' in gate && gate.function.op === 'var' ? gate.function.name : undefined;
}

/** Gives all names of one piece of metal the name that its driver has. */
export function stemFinder({ gates }: Netlist): (net: string) => string {
  const copied = new Map(gates.map((gate) => [gate.output, copiedNet(gate)]));
  return (net) => {
    const chain = new Set([net]);
    for (const each of chain) chain.add(copied.get(each) ?? each);
    return [...chain].at(-1) ?? net;
  };
}
