// The ports that the specification lacks: the reset, and those that are tied. Each gets a constant for its gate.
import { type GateDraft, InputError, type ReadNetlist, suggest } from 'rubato-eda';
import { type Bit, constant, type Net, namesRead } from 'rubato-eda/model';

interface HeldPorts {
  readonly reset?: string;
  readonly resetActive?: 'high' | 'low';
  readonly tie: Readonly<Record<string, Bit>>;
}

const LEVELS = { high: 1, low: 0 } as const;

/** The inputs that nothing else drives. In a format without ports, those are the nets that no gate drives. */
function freeInputs({ ports, gates }: ReadNetlist, spec: Net): Set<string> {
  const taken = new Set([...spec.signals.map(({ name }) => name), ...gates.map(({ output }) => output)]);
  const inputs = ports?.filter(({ direction }) => direction !== 'output').map(({ name }) => name);
  return new Set((inputs ?? gates.flatMap(namesRead)).filter((name) => !taken.has(name)));
}

export function withHeldPorts(read: ReadNetlist, spec: Net, { reset: net, resetActive, tie }: HeldPorts): ReadNetlist {
  const ties = Object.entries(tie);
  if (net === undefined && ties.length === 0) return read;
  const free = freeInputs(read, spec);
  const hold = (option: string, port: string, value: Bit): GateDraft => {
    if (!free.delete(port)) {
      const message = `netlist.${option} names ${port}, which is no input of ${read.name} that is still free`;
      const hint =
        free.size > 0 ? suggest(port, free) : 'Every input is a signal of the specification, or is held already.';
      throw new InputError({ code: 'netlist.no-match', message, hint });
    }
    const origin = read.ports?.find(({ name }) => name === port)?.origin;
    return { output: port, function: constant(value), initial: value, rise: [0, 0], fall: [0, 0], origin };
  };
  const gates = [...read.gates, ...ties.map(([port, value]) => hold('tie', port, value))];
  const tied = { ...read, gates, ...(ties.length > 0 && { ties }) };
  if (net === undefined) return tied;

  const stated = read.reset;
  const active = resetActive ? LEVELS[resetActive] : (stated?.active ?? LEVELS.high);
  if (!stated) return { ...tied, gates: [...gates, hold('reset', net, active ? 0 : 1)], reset: { net, active } };
  if (stated.net === net && stated.active === active) return tied;
  const message = `the netlist says that its reset is ${stated.net}, active at ${stated.active}, and netlist.reset does not`;
  throw new InputError({ code: 'netlist.no-match', message, hint: 'Correct one of the two.' });
}
