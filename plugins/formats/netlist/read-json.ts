// Reads netlist.json, and checks it against its schema.
import {
  boundsOption,
  type GateDraft,
  InputError,
  Locator,
  type NetlistSetting,
  type ReadNetlist,
  readYaml,
  type SourceFile,
  suggest,
  z,
} from 'rubato-eda';
import { FormulaError, type Port, parseFormula, UNBOUNDED } from 'rubato-eda/model';
import { impliedPorts } from './implied-ports.ts';

const formula = z.string().transform((text, context) => {
  try {
    return parseFormula(text);
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    context.addIssue({ code: 'custom', message: error.message });
    return z.NEVER;
  }
});

/** A string, with the colon that makes it a key, or a brace. */
const TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g;

const bit = z.literal([0, 1]);

// Later releases may add keys anywhere, so unknown ones earn only a warning.
const gate = z
  .looseObject({
    output: z.string().min(1),
    function: formula.optional(),
    set: formula.optional(),
    reset: formula.optional(),
    initial: bit.optional(),
    rise: boundsOption.default(UNBOUNDED),
    fall: boundsOption.default(UNBOUNDED),
    corners: z.record(z.string(), z.object({ rise: boundsOption, fall: boundsOption })).optional(),
    cell: z.string().optional(),
    mutex: z.string().optional(),
    wait: z.boolean().optional(),
    instant: z.boolean().optional(),
    wire: z.boolean().optional(),
    instance: z.string().optional(),
    module: z.string().optional(),
    pins: z.record(z.string(), z.string()).optional(),
  })
  .refine(
    (each) => (each.function ? !each.set && !each.reset : each.set && each.reset),
    'a gate needs either a function, or both set and reset',
  );

const schema = z.looseObject({
  format: z.literal(1),
  name: z.string().optional(),
  inputs: z.array(z.string()).optional(),
  outputs: z.array(z.string()).optional(),
  corners: z.array(z.string()).optional(),
  gates: z.array(gate),
  environment: z.record(z.string(), boundsOption).default({}),
  reset: z.object({ net: z.string(), active: bit, wait: z.number().min(0).max(1e9).optional() }).optional(),
});

function parse(source: SourceFile): unknown {
  try {
    return JSON.parse(source.text);
  } catch (error) {
    // The YAML reader is slower, but knows where most mistakes are.
    readYaml(source, 'netlist');
    throw new InputError({
      code: 'netlist.syntax',
      message: `this is not JSON: ${error instanceof Error ? error.message : error}`,
      file: source.name,
    });
  }
}

/** A key of an object, and where the text has it. `gate` is its index in `gates`, if it lies in one. */
interface Key {
  readonly name: string;
  readonly at: number;
  readonly gate?: number;
}

/** The keys of the netlist and of its gates, from valid JSON. A key that is given twice is refused. */
function findKeys(locator: Locator): Key[] {
  const keys: Key[] = [];
  const open: { names: Set<string>; last?: string }[] = [];
  let gates = -1;
  for (const { 0: token, 1: text, 2: colon, index: at } of locator.source.text.matchAll(TOKEN)) {
    const inGate = open.length === 2 && open[0].last === 'gates';
    if (token === '{') {
      if (open.length === 1 && open[0].last === 'gates') gates++;
      open.push({ names: new Set() });
    } else if (token === '}') open.pop();
    else if (colon) {
      const name: string = JSON.parse(text);
      const object = open[open.length - 1];
      if (object.names.has(name)) throw locator.error(at, 'netlist.invalid', `the key ${text} is given twice`);
      object.names.add(name);
      object.last = name;
      if (open.length === 1 || inGate) keys.push({ name, at, gate: inGate ? gates : undefined });
    }
  }
  return keys;
}

function warnOfUnknownKeys(keys: readonly Key[], locator: Locator): void {
  const seen = new Set<string>();
  for (const { name, at, gate: index } of keys) {
    const known = Object.keys(index === undefined ? schema.shape : gate.shape);
    if (known.includes(name) || seen.has(name)) continue;
    seen.add(name);
    locator.warn(at, 'netlist.ignored', `the key "${name}" has no effect`, suggest(name, known));
  }
}

export function readNetlistJson(source: SourceFile, { spec }: NetlistSetting): ReadNetlist {
  const parsed = schema.safeParse(parse(source));
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    throw new InputError({
      code: 'netlist.invalid',
      message: `${path.join('.') || 'the netlist'}: ${message}`,
      ...readYaml(source, 'netlist').placeOf(path),
    });
  }
  const locator = new Locator(source);
  const keys = findKeys(locator);
  warnOfUnknownKeys(keys, locator);
  const { name = locator.stem, inputs, outputs, environment, reset: resetPort } = parsed.data;
  const portsOf = (direction: 'input' | 'output', names?: readonly string[]): Port[] => {
    const key = keys.find((each) => each.name === `${direction}s` && each.gate === undefined);
    const origin = locator.origin(key?.at ?? 0);
    return names?.map((port) => ({ name: port, direction, origin })) ?? impliedPorts(spec, direction, locator);
  };
  const offsets = new Map(keys.filter((key) => key.name === 'output').map((key) => [key.gate, key.at]));
  const gates = parsed.data.gates.flatMap((each, index): GateDraft[] => {
    const { output, initial, rise, fall, cell, mutex, instant, wire, instance, module, pins, set, reset } = each;
    const behaviour = each.function ? { function: each.function } : set && reset && { set, reset };
    return behaviour
      ? [
          {
            output,
            ...behaviour,
            initial,
            rise,
            fall,
            corners: each.corners,
            cell,
            mutex,
            wait: each.wait,
            instant,
            wire,
            instance,
            module,
            pins: pins && Object.entries(pins),
            origin: locator.origin(offsets.get(index) ?? 0),
          },
        ]
      : [];
  });
  const corners = [
    ...new Set([...(parsed.data.corners ?? []), ...gates.flatMap((each) => Object.keys(each.corners ?? {}))]),
  ];
  return {
    name,
    gates,
    ...(corners.length > 0 && { corners }),
    ports: (inputs ?? outputs) && [...portsOf('input', inputs), ...portsOf('output', outputs)],
    reset: resetPort,
    environment: Object.entries(environment).map(([transition, delay]) => ({ transition, delay })),
    diagnostics: locator.diagnostics,
  };
}
