import { type ArtifactName, declareStage, z } from 'rubato-eda';

const ARTIFACTS = ['source', 'spec', 'net', 'netlist'] as const;

const metric = z.strictObject({
  summary: z.string().default('Reported by an outside command'),
  unit: z.string().default(''),
  better: z.enum(['lower', 'higher', 'neither']).default('neither'),
});

/** What a command replaces, it also needs. A new specification takes the place of the net too. */
const GIVES: Record<string, ArtifactName[]> = { spec: ['spec', 'net'], net: ['net'], netlist: ['netlist'] };

export const commandStage = declareStage({
  name: 'command',
  summary: 'Run an outside program on the files so far, and take back what it makes',
  needs: ['files'],
  uses: [...ARTIFACTS, 'library'],
  gives: [] as ArtifactName[],
  options: z.object({
    run: z
      .array(z.union([z.string(), z.number().transform(String)]))
      .min(1)
      .describe(
        'The program and its arguments, run without a shell. `{verilog}`, `{cells}`, `{testbench}`, `{rules}`, `{source}`, `{spec}`, `{net}`, `{netlist}`, `{dir}`, `{out}` and `{metrics}` become paths.',
      ),
    timeLimit: z.number().positive().max(2e6).default(600).describe('Seconds, after which the status is "limit".'),
    replaces: z
      .enum(['spec', 'net', 'netlist'])
      .optional()
      .describe('The artifact that the program writes to `{out}`.'),
    format: z
      .string()
      .regex(/^\w+$/)
      .optional()
      .describe('The extension that names the format of `{out}`: by default `g`, or `json` for a netlist.'),
    metrics: z
      .record(z.string(), metric)
      .default({})
      .describe('The metrics that it writes to `{metrics}` as a JSON object.'),
    keep: z
      .array(z.string().regex(/^\w[\w.-]*$/))
      .default([])
      .describe("Text files that it writes to `{dir}`, to keep in the design's folder."),
    log: z
      .string()
      .regex(/^\w[\w.-]*$/)
      .optional()
      .describe('The file for its output; by default named after the program.'),
    inputs: z
      .array(z.string())
      .default([])
      .describe('Files that it reads, such as its script, for the lock file and bundles.'),
    cache: z.boolean().default(false).describe('Reuse its result while the artifacts and `inputs` stay the same.'),
  }),
  wire: ({ run, replaces, metrics, cache }) => ({
    needs: [
      'files',
      ...ARTIFACTS.filter(
        (name) => run.some((word) => word.includes(`{${name}}`)) || (name === 'spec' && replaces === 'netlist'),
      ),
    ],
    gives: replaces ? GIVES[replaces] : [],
    metrics,
    volatile: !cache,
  }),
});
