import {
  definePlugin,
  defineStage,
  findingCodes,
  limitOptions,
  type StageResult,
  timingOption,
  verdictMetrics,
  z,
} from 'rubato-eda';

const edge = z.string().regex(/.[+-]$/, 'write an edge, such as req+');
const time = z.number().min(0).max(1e9);

const searchOptions = {
  reduction: z
    .enum(['auto', 'partial-order', 'none'])
    .default('auto')
    .describe('Whether to leave out orders of independent events. The verdict is the same.'),
  ...limitOptions,
};

export const verifyStage = defineStage({
  name: 'verify',
  summary: 'Verify the netlist, closed with the original specification',
  needs: ['spec', 'netlist'],
  uses: ['library', 'verdict'],
  gives: ['verdict'],
  certifies: ['netlist'],
  engines: ['verifier'],
  options: z.object({
    timing: timingOption,
    glitches: z
      .enum(['any', 'outputs'])
      .default('any')
      .describe('Fail on any glitch, or only on those that reach an output.'),
    outputBounds: z
      .boolean()
      .default(false)
      .describe('Also fail an output that comes outside the bounds of the specification.'),
    separations: z
      .array(z.strictObject({ from: edge, to: edge, min: time.optional(), max: time.optional() }))
      .default([])
      .describe(
        'Limits on the time from the latest `from` to each `to`, as `{ from, to, min, max }`. An end is an edge, or several as `t+|f+`.',
      ),
    measure: z
      .array(z.strictObject({ from: edge, to: edge }))
      .default([])
      .describe('Pairs `{ from, to }` whose least and greatest separation to report.'),
    modules: z.array(z.string()).default([]).describe('Specifications that take part as modules, beside the gates.'),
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
  run: async (inputs, options, context): Promise<StageResult> =>
    (await import('./netlist.ts')).verifyNetlist(inputs, options, context),
});

export const verifyLogicStage = defineStage({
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
  run: async (inputs, options, context): Promise<StageResult> =>
    (await import('./logic.ts')).verifyLogic(inputs, options, context),
});

export default definePlugin({
  name: 'verify',
  apiVersion: 1,
  codes: {
    ...findingCodes('verify'),
    'verify.limit': 'The verifier reached a limit, or cannot judge this design.',
    'verify.method': 'How the circuit was verified.',
    'verify.separation': 'The least and the greatest time between two edges.',
    'verify.bad-block': 'A block names no instance of the netlist, or its specification does not fit it.',
    'verify.glitches-allowed': 'Glitches on inner nets were not looked for.',
  },
  apply(hooks) {
    hooks.register.tap('verify', (registry) => {
      registry.stage(verifyStage);
      registry.stage(verifyLogicStage);
    });
  },
});
