import { declareStage, limitOptions, questionOptions, verdictMetrics, z } from 'rubato-eda';

const { from: edge } = questionOptions.separations.unwrap().element.shape;

const searchOptions = {
  reduction: z
    .enum(['auto', 'partial-order', 'none'])
    .default('auto')
    .describe('Whether to leave out orders of independent events. The verdict is the same.'),
  ...limitOptions,
};

export const verifyStage = declareStage({
  name: 'verify',
  summary: 'Verify the netlist, closed with the original specification',
  needs: ['spec', 'netlist'],
  uses: ['library', 'verdict'],
  gives: ['verdict'],
  certifies: ['netlist'],
  engines: ['verifier', 'timer'],
  options: z.object({
    ...questionOptions,
    measure: z
      .array(z.strictObject({ from: edge, to: edge }))
      .default([])
      .describe('Pairs `{ from, to }` whose least and greatest separation to report.'),
    blocks: z
      .record(z.string(), z.string())
      .default({})
      .describe(
        'For instances of the netlist, specifications. Each block is verified against its own, which then replaces it.',
      ),
    maxFindings: z.int().positive().default(1).describe('Stop after this many findings.'),
    defer: z.boolean().default(false).describe('On a failure go on, so that a later stage may derive constraints.'),
    ...searchOptions,
  }),
  metrics: verdictMetrics,
});

export const verifyLogicStage = declareStage({
  name: 'verify-logic',
  summary: 'Verify the equations against the specification, each as one gate with the delays that it gives that signal',
  needs: ['spec', 'net', 'logic'],
  uses: ['graph'],
  gives: ['verdict'],
  mayGive: ['logic'],
  certifies: ['logic'],
  engines: ['verifier'],
  options: z.object(searchOptions),
  metrics: verdictMetrics,
});
