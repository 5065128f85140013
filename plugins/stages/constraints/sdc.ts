import { type Constraints, type Gate, type Netlist, namesRead, verilogName, verilogScopes } from 'rubato-eda/model';

/** Text that Tcl cannot take for anything else, in braces or in a comment. */
const inert = (text: string): string => text.replace(/[^ -~]|[{}\\]/g, '?');

/** Connections, as `gate net`, whose removal leaves no loop. Those into the gates that matter are cut last. */
function feedback(gates: readonly Gate[], matters: (gate: Gate) => boolean): Set<string> {
  const readers = new Map<string, string[]>();
  const reaches = (from: string, to: string): boolean => {
    const found = new Set([from]);
    for (const net of found) for (const reader of readers.get(net) ?? []) found.add(reader);
    return found.has(to);
  };
  const cut = new Set<string>();
  for (const gate of gates.toSorted((a, b) => Number(matters(b)) - Number(matters(a)))) {
    for (const net of namesRead(gate)) {
      if (reaches(gate.output, net)) cut.add(`${gate.output} ${net}`);
      else readers.get(net)?.push(gate.output) ?? readers.set(net, [gate.output]);
    }
  }
  return cut;
}

/** The verified delay of every cell as limits for place and route, with loops broken and cells kept. */
export function writeSdc(netlist: Netlist, { assumptions }: Constraints, nanoseconds: number): string {
  const { instances } = verilogScopes(netlist);
  const narrowed = new Set(assumptions.map(({ name }) => name));
  const cut = feedback(netlist.gates, ({ output }) => narrowed.has(output));
  const cells = netlist.gates.filter(({ pins }) => pins);
  const pinName = (pin: string): string => inert(verilogName(pin)).replace(/[[\]*?"$;]/g, '?');
  const limits = cells.flatMap(({ output, pins = [], rise, fall, mutex }) => {
    const instance = instances.get(output);
    const grants = netlist.gates.flatMap((gate) => (mutex !== undefined && gate.mutex === mutex ? gate.output : []));
    const [own, ...inputs] = [
      ...pins.filter(([, net]) => net === output).slice(0, 1),
      ...pins.filter(([, net], at) => at > 0 && !grants.includes(net) && net !== '0' && net !== '1'),
    ];
    const [broken, timed] = [true, false].map((wanted) =>
      inputs.filter(([pin, net]) => pin !== own[0] && cut.has(`${output} ${net}`) === wanted),
    );
    const from = `-from [get_pins {${timed.map(([pin]) => `${instance}/${pinName(pin)}`).join(' ')}}]`;
    const bounds = Object.entries({ rise, fall }).flatMap(([edge, [lower, upper]]) => {
      const line = (kind: string, time: number): string =>
        `set_${kind}_delay ${Number((time * nanoseconds).toPrecision(9))} ${from} -${edge}_to [get_pins {${instance}/${pinName(own[0])}}]`;
      return [...(upper < Infinity ? [line('max', upper)] : []), ...(lower > 0 ? [line('min', lower)] : [])];
    });
    return [
      `# ${inert(output)}${narrowed.has(output) ? ', narrowed' : ''}`,
      ...broken.map(
        ([pin]) => `set_disable_timing -from {${pinName(pin)}} -to {${pinName(own[0])}} [get_cells {${instance}}]`,
      ),
      ...(timed.length > 0 ? bounds : []),
    ];
  });
  return [
    '# Written by Rubato. Times are in ns. The circuit is verified for these delays of its cells, wires included.',
    ...assumptions.map(({ statement }) => `# Assumed: ${inert(statement)}`),
    'if {[info commands set_dont_touch] ne ""} {',
    ...[...new Set(cells.map(({ output }) => instances.get(output)))].map(
      (instance) => `  set_dont_touch [get_cells {${instance}}]`,
    ),
    '}',
    ...limits,
    '',
  ].join('\n');
}
