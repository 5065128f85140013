import { declareStage, literalsMetric, styleOption, timingOption, z } from 'rubato-eda';

export const modularStage = declareStage({
  name: 'modular',
  summary: 'Synthesise each output from a small part of the net, without the full state graph',
  needs: ['net'],
  gives: ['net', 'logic'],
  engines: ['explorer', 'synthesiser', 'coder'],
  rerunsFrom: 'csc',
  options: z.object({
    timing: timingOption,
    style: styleOption,
    budget: z.int().nonnegative().optional().describe('The steps that the exact search may take for each cover.'),
    method: z
      .enum(['contraction', 'partial-order'])
      .default('contraction')
      .describe('Contract the hidden transitions, or keep them all and leave out their orders.'),
    widenUpTo: z
      .int()
      .min(0)
      .default(3000)
      .describe(
        'After an output is solved, try more signals for fewer literals while its graph has at most this many states.',
      ),
    maxLocalStates: z
      .int()
      .positive()
      .default(300_000)
      .describe('Give up when the graph of one output has more states.'),
  }),
  metrics: {
    ...literalsMetric,
    'csc.signals': { summary: 'State signals inserted', unit: 'signals', better: 'lower' },
    'modular.signals': { summary: 'The most signals that one output needed', unit: 'signals', better: 'lower' },
    'modular.states': { summary: 'The largest graph of one output', unit: 'states', better: 'lower' },
  },
});
