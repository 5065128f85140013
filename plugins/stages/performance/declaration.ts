import { declareStage, limitOptions, z } from 'rubato-eda';

const time = (summary: string) => ({ summary, unit: 'time units', better: 'lower' }) as const;

export const performanceStage = declareStage({
  name: 'performance',
  summary: 'Estimate the cycle period and the arcs that limit it, of the netlist if there is one',
  needs: ['spec', 'net'],
  uses: ['netlist'],
  gives: ['performance'],
  engines: ['explorer'],
  options: z.object({
    method: z
      .enum(['simulation', 'exponential', 'burst'])
      .default('simulation')
      .describe('Where the probabilities of edges come from. Only `simulation` needs no state graph.'),
    sample: z
      .enum(['arc', 'transition'])
      .default('arc')
      .describe('Whether each arc draws its own delay, or the arcs of a transition share one draw.'),
    reference: z
      .string()
      .optional()
      .describe('The transition whose firings count the cycles. By default, the return of the first initial token.'),
    unbounded: z
      .number()
      .min(0)
      .optional()
      .describe('Take a delay with no upper bound and no distribution as at most this much above its lower bound.'),
    events: z.int().min(1000).max(1e8).default(200_000).describe('The length of the simulation.'),
    seed: z.int().default(1).describe('The seed of the simulation.'),
    ...limitOptions,
  }),
  metrics: {
    'performance.period': time('The cycle metric: weight times mean delay, summed over all arcs'),
    'performance.simulated': time('The mean cycle period in a simulation'),
    'performance.margin': time('Half the width of its 95% confidence interval'),
  },
});
