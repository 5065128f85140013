import { boundsOption, declareStage, limitOptions, z } from 'rubato-eda';

export const cscStage = declareStage({
  name: 'csc',
  summary: 'Insert state signals ahead of outputs until no two states with one code disagree',
  needs: ['net', 'graph'],
  uses: ['codingScope', 'refinements'],
  gives: ['net', 'graph'],
  mayGive: ['refinements'],
  engines: ['coder'],
  options: z.object({
    cost: z
      .string()
      .default('literals')
      .describe('What ranks solutions: `literals`, `period`, `mix`, or the cost function of a plugin.'),
    mix: z
      .number()
      .min(0)
      .max(1)
      .default(0.5)
      .describe('The share P of the cost `mix`, which is (1 - P) literals + P period.'),
    prefix: z
      .string()
      .regex(/^[A-Za-z_]\w*$/)
      .default('csc')
      .describe('New signals are named this and a number.'),
    delay: boundsOption.optional().describe('The delay of a new signal. By default, the median of the outputs.'),
    hanging: z.boolean().default(true).describe('In a timed net, allow edges that only timing puts ahead of an input.'),
    reduceConcurrency: z.boolean().default(false).describe('Also allow making one output wait for another.'),
    maxSignals: z.int().min(0).default(64).describe('Give up beyond this many new signals.'),
    effort: z.number().positive().max(100).default(1).describe('Scales the number of candidates that are tried.'),
    ...limitOptions,
  }),
  metrics: {
    'csc.signals': { summary: 'State signals inserted', unit: 'signals', better: 'lower' },
    'csc.orderings': { summary: 'Pairs of outputs that are no longer concurrent', unit: 'arcs', better: 'lower' },
  },
});
