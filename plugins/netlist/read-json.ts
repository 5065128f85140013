import {
  boundsOption,
  type GateDraft,
  InputError,
  type ReadNetlist,
  readYaml,
  type SourceFile,
  splitFileName,
  z,
} from 'rubato-eda';
import { FormulaError, parseFormula, UNBOUNDED } from 'rubato-eda/model';

const formula = z.string().transform((text, context) => {
  try {
    return parseFormula(text);
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    context.addIssue({ code: 'custom', message: error.message });
    return z.NEVER;
  }
});

const bit = z.literal([0, 1]);

// Later releases may add keys anywhere, so unknown ones pass.
const gate = z
  .looseObject({
    output: z.string().min(1),
    function: formula.optional(),
    set: formula.optional(),
    reset: formula.optional(),
    initial: bit.optional(),
    rise: boundsOption.default(UNBOUNDED),
    fall: boundsOption.default(UNBOUNDED),
    cell: z.string().optional(),
    mutex: z.string().optional(),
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
  gates: z.array(gate),
  environment: z.record(z.string(), boundsOption).default({}),
  reset: z.object({ net: z.string(), active: bit }).optional(),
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

export function readNetlistJson(source: SourceFile): ReadNetlist {
  const parsed = schema.safeParse(parse(source));
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    throw new InputError({
      code: 'netlist.invalid',
      message: `${path.join('.') || 'the netlist'}: ${message}`,
      ...readYaml(source, 'netlist').placeOf(path),
    });
  }
  const { name = splitFileName(source.name).stem, environment, reset: resetPort } = parsed.data;
  const gates = parsed.data.gates.flatMap((each): GateDraft[] => {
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
            cell,
            mutex,
            instant,
            wire,
            instance,
            module,
            pins: pins && Object.entries(pins),
          },
        ]
      : [];
  });
  return {
    name,
    gates,
    reset: resetPort,
    environment: Object.entries(environment).map(([transition, delay]) => ({ transition, delay })),
    diagnostics: [],
  };
}
