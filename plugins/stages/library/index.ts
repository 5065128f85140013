import { definePlugin, defineStage, z } from 'rubato-eda';

const files = z.union([z.string().min(1), z.array(z.string().min(1)).min(1)]);
const amount = z.number().min(0).max(1000);
const range = z
  .union([amount, z.tuple([amount, amount])])
  .transform((given): readonly [number, number] => (typeof given === 'number' ? [given, given] : given))
  .refine(([least, most]) => least <= most, 'the least is above the most')
  .optional();

const libraryStage = defineStage({
  name: 'library',
  summary: 'Load the cell library and check it',
  needs: [],
  gives: ['library'],
  options: z.object({
    use: files
      .default('gc')
      .describe(
        'A registered library or technology, a YAML, genlib or Liberty file, or a list that makes one library.',
      ),
    pdk: z.string().min(1).optional().describe("The folder of a technology's PDK. Unset: `PDK_ROOT`."),
    corners: z
      .record(z.string().regex(/^\w[\w.-]*$/), files)
      .default({})
      .describe('The same cells at further corners, as `{ NAME: file or list }`. Each is verified apart.'),
    load: range.describe(
      "pF on each output port, as a number or a range. Unset: one to four of the smallest inverter's inputs.",
    ),
    wire: range.describe('pF of wire for each pin that reads a net. Unset: none to half of one such input.'),
    wireLoad: z
      .boolean()
      .default(true)
      .describe("Also allow for the library's default wire-load model, which timing tools add before layout."),
    slew: range.describe(
      'The transition time of the inputs, in ns. Unset: what that inverter gives under those loads.',
    ),
    scale: z
      .number()
      .positive()
      .optional()
      .describe(
        "The specification's time units in one of the library's. Unset: 1, for genlib 10, for Liberty 100 a ns.",
      ),
    spread: z
      .number()
      .min(0)
      .max(1)
      .optional()
      .describe(
        'The fraction by which a single delay widens both ways. Unset: 0, for genlib 0.3, for Liberty 0.1, or with `fanout` 0.3.',
      ),
    fanout: z
      .number()
      .min(0)
      .optional()
      .describe(
        'One load for all cells: for Liberty in inputs of the smallest inverter. Unset: 0 for genlib, and for Liberty each instance has its own.',
      ),
    dontUse: z.array(z.string()).default([]).describe('Cells that mapping must not choose; `*` matches any text.'),
  }),
  metrics: { 'library.cells': { summary: 'Cells that mapping may choose', unit: 'cells', better: 'neither' } },
  async run(_, options, context) {
    const { loadLibrary } = await import('./load.ts');
    const { library, diagnostics } = await loadLibrary(options, context);
    return {
      artifacts: { library },
      metrics: { 'library.cells': library.cells.filter((cell) => !cell.dontUse).length },
      diagnostics,
      files: { 'library.yaml': (await import('./print.ts')).writeYamlLibrary(library) },
    };
  },
});

export default definePlugin({
  name: 'library',
  apiVersion: 1,
  codes: {
    'library.not-found': 'The library is neither a registered name nor a file.',
    'library.no-pdk': 'The files of a technology are not under `library.pdk` or `PDK_ROOT`.',
    'library.too-big': 'The library file or its aliases are past their limit.',
    'library.syntax': 'The library file cannot be read.',
    'library.invalid': 'The library or one of its cells is not well defined.',
    'library.lacks': 'The library has no cell of a kind that mapping looks for.',
    'library.omitted': 'Cells that the timed model cannot express were left out.',
    'library.delays': 'Delays are missing, zero or rounded, or were taken at the stated load.',
    'library.unused-pattern': 'A `dontUse` pattern matches no cell.',
  },
  apply(hooks) {
    hooks.register.tap('library', (registry) => {
      registry.stage(libraryStage);
      // This is the format that the stage writes, and in which plugins register their libraries.
      for (const name of ['yaml', 'yml', 'json']) {
        registry.extension('libraryFormat', {
          name,
          summary: "Rubato's library format",
          load: async () => ({ read: (await import('./yaml.ts')).readYamlLibrary }),
        });
      }
    });
  },
});
