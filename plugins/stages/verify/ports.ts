// Compares the ports of a netlist with the signals of the specification.
import { type Diagnostic, InputError, suggest } from 'rubato-eda';
import { type Net, type Netlist, namesRead, type Port } from 'rubato-eda/model';

/** Keeps a message to one line. */
const MOST_NAMED = 8;

const signalsOf = (nets: readonly Net[], kind: string): Set<string> =>
  new Set(nets.flatMap(({ signals }) => signals.flatMap((signal) => (signal.kind === kind ? signal.name : []))));

/**
 * Compares the ports that a netlist's file declares with the specification. Nets are matched to signals by name, so a
 * net that is no port would otherwise be taken as connected to the environment. What `modules` drive or read may be
 * absent from the netlist, or come into it from them.
 */
export function checkPorts(spec: Net, netlist: Netlist, modules: readonly Net[]): Diagnostic[] {
  const { name: top, ports, gates, reset, ties = [], aliases = [] } = netlist;
  if (!ports) return [];
  const declared = new Map(ports.map((port) => [port.name, port]));
  const driven = new Set([...gates.map(({ output }) => output), ...aliases.map(([alias]) => alias)]);
  const read = new Set([...gates.flatMap(namesRead), ...aliases.map(([, net]) => net)]);
  const fromModules = signalsOf(modules, 'output');
  const toModules = signalsOf(modules, 'input');
  const signals = new Set(spec.signals.map(({ name }) => name));
  const held = new Set([reset?.net, ...ties.map(([port]) => port)]);
  const isKnown = (name: string): boolean =>
    signals.has(name) || fromModules.has(name) || toModules.has(name) || held.has(name);
  const extra = ports.filter(({ name }) => !isKnown(name));
  const refuse = (message: string, port?: Port, hint?: string): InputError => {
    const origin = (port ?? ports[0] ?? gates[0])?.origin;
    return new InputError({ code: 'netlist.ports', message, ...(hint && { hint }), ...origin });
  };

  const unseen: string[] = [];
  for (const { name, kind } of spec.signals) {
    const port = declared.get(name);
    if (kind !== 'input' && fromModules.has(name)) continue;
    if (port) {
      const direction = kind === 'input' ? 'input' : 'output';
      if (port.direction !== direction && port.direction !== 'inout')
        throw refuse(`${name} is an ${port.direction} of ${top}, and an ${kind} signal of the specification`, port);
      if (kind === 'output' && !driven.has(name)) throw refuse(`nothing drives the output ${name}`, port);
    } else if (kind === 'output' || (kind === 'input' && (driven.has(name) || read.has(name)))) {
      const others = extra.map((each) => each.name);
      const hint = others.length > 0 ? suggest(name, others) : undefined;
      throw refuse(`${name} is an ${kind} of the specification, and no port of ${top}`, undefined, hint);
    } else if (kind === 'input' && !toModules.has(name)) unseen.push(name);
  }
  for (const port of ports) {
    const { name, direction } = port;
    if (direction === 'output' && !driven.has(name) && !fromModules.has(name))
      throw refuse(`nothing drives the output ${name}`, port);
    if (direction === 'input' && driven.has(name) && !isKnown(name))
      throw refuse(`${top} drives its own input ${name}`, port);
    if (!driven.has(name) && !isKnown(name) && read.has(name)) {
      const hint = `Hold it at a value with netlist.tie={${name}: 0} or 1, or name it in netlist.reset.`;
      throw refuse(`${top} reads its port ${name}, which the specification lacks`, port, hint);
    }
  }
  const warn = (message: string, names: readonly string[], { origin }: Partial<Port> = {}): Diagnostic[] => {
    if (names.length === 0) return [];
    const list = `${names.slice(0, MOST_NAMED).join(', ')}${names.length > MOST_NAMED ? ', …' : ''}`;
    return [{ severity: 'warning', code: 'netlist.ports', message: `${message}: ${list}`, ...origin }];
  };
  const extraNames = extra.map(({ name }) => name);
  return [
    // The environment may have signals of its own, which the circuit does not see.
    ...warn(`these inputs of the specification are no ports of ${top}`, unseen, ports[0]),
    ...warn(`the specification says nothing of these ports of ${top}`, extraNames, extra[0]),
  ];
}
