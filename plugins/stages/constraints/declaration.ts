import { boundsOption, declareStage, verdictMetrics, z } from 'rubato-eda';

const freedom = z
  .strictObject({
    gate: z.string().optional(),
    cell: z.string().optional(),
    wire: z.string().optional(),
    environment: z.string().optional(),
    within: boundsOption.optional(),
    width: boundsOption.optional(),
    shared: z.boolean().optional(),
  })
  .refine(
    ({ gate, cell, wire, environment }) =>
      [gate, cell, wire, environment].filter((each) => each !== undefined).length === 1,
    'name one of gate, cell, wire and environment',
  );

export type Freedom = z.output<typeof freedom>;

export const constraintsStage = declareStage({
  name: 'constraints',
  summary: 'Narrow delays until the netlist verifies, and state them as assumptions',
  needs: ['spec', 'netlist'],
  uses: ['verdict', 'library'],
  gives: ['netlist', 'constraints', 'verdict'],
  certifies: ['netlist'],
  engines: ['verifier', 'timer', 'solver'],
  options: z.object({
    free: z
      .array(freedom)
      .optional()
      .describe(
        'The delays that may change, each as `{ gate | cell | wire | environment: PATTERN, within, width, shared }`, where `shared` gives all the gates that match one delay. By default the gates, and then the environment too.',
      ),
    limits: z.array(z.string()).default([]).describe('Linear limits on them, such as `max(n1) + 2 <= 3 * min(n2)`.'),
    weights: z
      .boolean()
      .default(true)
      .describe('Try the inequality first that is nearest to holding. Otherwise, the latest race.'),
    maxRuns: z.int().positive().default(300).describe('The most verifications in one search.'),
    widen: z.boolean().default(true).describe('Afterwards, widen each bound as far as the netlist still verifies.'),
    nanoseconds: z
      .number()
      .positive()
      .optional()
      .describe("The time unit of the specification, for the SDC file. By default a Liberty library's, or else 0.01."),
  }),
  metrics: {
    ...verdictMetrics,
    'constraints.count': {
      summary: 'Delays narrowed beyond the specification and the library',
      unit: 'assumptions',
      better: 'lower',
    },
    'constraints.runs': { summary: 'Verifications until one passed', unit: 'runs', better: 'neither' },
    'constraints.backtracks': {
      summary: 'Inequalities that were tried and taken back',
      unit: 'steps',
      better: 'neither',
    },
  },
});
