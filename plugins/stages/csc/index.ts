import {
  boundsOption,
  type CodingCost,
  definePlugin,
  defineStage,
  limitOptions,
  type StageResult,
  z,
} from 'rubato-eda';
import { countLiterals } from 'rubato-eda/model';

export const cscStage = defineStage({
  name: 'csc',
  summary: 'Insert state signals ahead of outputs until no two states with one code disagree',
  needs: ['net', 'graph'],
  uses: ['codingScope'],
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
  run: async (inputs, options, context): Promise<StageResult> =>
    (await import('./stage.ts')).runCsc(inputs, options, context),
});

const COSTS: Record<string, [string, CodingCost]> = {
  literals: ['The fewest literals', { cost: ({ logic }) => countLiterals(logic.equations) }],
  period: [
    'The shortest cycle period, and then the fewest literals',
    { cost: ({ logic, period }) => period() + countLiterals(logic.equations) / 1000 },
  ],
};

export default definePlugin({
  name: 'csc',
  apiVersion: 1,
  codes: {
    'csc.irreducible': 'Only inputs tell two conflicting states apart, so no state signal can.',
    'csc.unsolved': 'The search found no insertion that ends a conflict.',
    'csc.inserted': 'Where a state signal switches.',
    'csc.limit': 'The net could not be explored.',
  },
  apply(hooks) {
    hooks.register.tap('csc', (registry) => {
      registry.stage(cscStage);
      for (const [name, [summary, cost]] of Object.entries(COSTS))
        registry.extension('codingCost', { name, summary, load: () => cost });
      registry.engine('coder', {
        name: 'insertion',
        summary: 'A beam search over signals with any number of transitions',
        default: true,
        load: async (context) => (await import('./stage.ts')).loadCoder(context),
      });
    });
  },
});
