// Builds the cells of a library that a plugin registers or a YAML file holds.
import {
  type CellDefinition,
  completeCell,
  type Diagnostic,
  type InputError,
  type LibraryDefinition,
  type LibraryTiming,
  type ReadLibrary,
  roundOutwards,
  spreadDelays,
  z,
} from 'rubato-eda';
import {
  type Behaviour,
  type Bounds,
  type Cell,
  type CellOutput,
  delayProblem,
  type Formula,
  FormulaError,
  namesRead,
  parseFormula,
  sameBounds,
  UNBOUNDED,
} from 'rubato-eda/model';
import { generateGcFamily } from './gc-family.ts';
import { listSome } from './list-some.ts';

/** The cells of a family multiply with its height. */
const TALLEST_STACK = 6;

const time = z.number().min(0);
const delay = z.union([time, z.tuple([time, z.union([time, z.literal('inf'), z.null()])])], {
  error: 'expected a delay: a number or [lower, upper], not negative, where the upper bound may be inf',
});
const formula = z.union([z.string(), z.literal([0, 1]).transform(String)], { error: 'expected a formula, in quotes' });
const outputKeys = {
  function: formula.optional(),
  set: formula.optional(),
  reset: formula.optional(),
  delay: delay.optional(),
  rise: delay.optional(),
  fall: delay.optional(),
};
const word = z.string().min(1);

const definitionSchema: z.ZodType<LibraryDefinition> = z.strictObject({
  format: z.literal(1).optional(),
  name: word.optional(),
  extends: word.optional(),
  cells: z
    .array(
      z.strictObject({
        name: word,
        area: z.number().min(0),
        inputs: z.array(word).optional(),
        output: word.optional(),
        outputs: z
          .array(z.strictObject({ pin: word, ...outputKeys }))
          .min(1)
          .optional(),
        kind: z.enum(['combinational', 'state', 'mutex', 'wait', 'delay']).optional(),
        dontUse: z.boolean().optional(),
        ...outputKeys,
      }),
    )
    .optional(),
  gcFamilies: z
    .array(
      z.strictObject({
        delays: z.array(delay).min(1).max(TALLEST_STACK),
        area: z.strictObject({ base: z.number().min(0), perTransistor: z.number().min(0) }),
        inverting: z.boolean().optional(),
        sharedInputs: z.boolean().optional(),
        invertedInputs: z.boolean().optional(),
      }),
    )
    .max(2)
    .optional(),
});

/** Makes the error for the value at a path into the definition. */
export type ErrorAtPath = (path: readonly PropertyKey[], message: string) => InputError;

type Output = NonNullable<CellDefinition['outputs']>[number];

function readBehaviour(output: Output, invalidAt: ErrorAtPath): Behaviour {
  const read = (key: 'function' | 'set' | 'reset', text: string): Formula => {
    try {
      return parseFormula(text, { not: '~!', word: /[^\s~!&|^()*+']+/y });
    } catch (error) {
      throw error instanceof FormulaError ? invalidAt([key], `${key} "${text}": ${error.message}`) : error;
    }
  };
  const { function: whole, set, reset } = output;
  if (whole !== undefined && set === undefined && reset === undefined) return { function: read('function', whole) };
  if (whole === undefined && set !== undefined && reset !== undefined) {
    return { set: read('set', set), reset: read('reset', reset) };
  }
  throw invalidAt([], 'an output needs either a function, or both set and reset');
}

function defineCell(
  definition: CellDefinition,
  timing: LibraryTiming,
  rounded: Set<string>,
  invalidAt: ErrorAtPath,
): Cell {
  const { name, area, kind, dontUse, outputs: several } = definition;
  const { scale = 1, spread = 0 } = timing;
  const scaled = (bound: number): number => spreadDelays([bound], scale, 0)[0];
  const bounds = (given: Output['delay']): Bounds => {
    if (given === undefined) return UNBOUNDED;
    const exact: Bounds =
      typeof given === 'number'
        ? spreadDelays([given], scale, spread)
        : [scaled(given[0]), typeof given[1] === 'number' ? scaled(given[1]) : Infinity];
    if (exact[0] > exact[1]) throw invalidAt([], `${delayProblem(exact)}`);
    const whole = roundOutwards(exact);
    if (!sameBounds(exact, whole)) rounded.add(name);
    return whole;
  };
  const misplaced = several && (['output', 'function', 'set', 'reset'] as const).find((key) => key in definition);
  if (misplaced) throw invalidAt([misplaced], `"${misplaced}" cannot stand beside "outputs"`);

  const outputs = (several ?? [{ ...definition, pin: definition.output ?? 'Y' }]).map(
    (output, index): CellOutput => ({
      pin: output.pin,
      ...readBehaviour(output, (path, message) => invalidAt(several ? ['outputs', index, ...path] : path, message)),
      rise: bounds(output.rise ?? output.delay ?? definition.rise ?? definition.delay),
      fall: bounds(output.fall ?? output.delay ?? definition.fall ?? definition.delay),
    }),
  );
  const driven = new Set(outputs.map(({ pin }) => pin));
  const inputs = definition.inputs ?? [...new Set(outputs.flatMap(namesRead))].filter((pin) => !driven.has(pin));
  const cell = completeCell({ name, kind, area, inputs, outputs, ...(dontUse && { dontUse }) });
  if (typeof cell === 'string') throw invalidAt([], cell);
  return cell;
}

/** Checks what a plugin or a YAML file gives as a library, and builds its cells. */
export function defineLibrary(data: unknown, name: string, timing: LibraryTiming, invalidAt: ErrorAtPath): ReadLibrary {
  const parsed = definitionSchema.safeParse(data);
  if (!parsed.success) {
    const { issues } = parsed.error;
    const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
    const path = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path;
    throw invalidAt(path, `${issue.path.join('.') || 'the library'}: ${issue.message}`);
  }
  const { cells: listed = [], gcFamilies = [] } = parsed.data;
  const definitions = [
    ...listed.map((cell, index) => ({ cell, at: ['cells', index] })),
    ...gcFamilies.flatMap((family, index) =>
      generateGcFamily(family).map((cell) => ({ cell, at: ['gcFamilies', index] })),
    ),
  ];
  const cells = new Map<string, Cell>();
  const rounded = new Set<string>();
  for (const { cell, at } of definitions) {
    const invalidInCell: ErrorAtPath = (path, message) => invalidAt([...at, ...path], `cell ${cell.name}: ${message}`);
    if (cells.has(cell.name)) throw invalidInCell([], 'it is defined twice');
    cells.set(cell.name, defineCell(cell, timing, rounded, invalidInCell));
  }
  const rounding: Diagnostic = {
    severity: 'warning',
    code: 'library.delays',
    message: `the delays of ${listSome([...rounded])} were rounded outwards to whole time units`,
    hint: 'For tighter ranges, give the specification a finer unit and set library.scale to match.',
  };
  return {
    library: { name: parsed.data.name ?? name, cells: [...cells.values()] },
    extends: parsed.data.extends,
    diagnostics: rounded.size > 0 ? [rounding] : [],
  };
}
