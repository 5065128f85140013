import {
  definePlugin,
  defineStage,
  findingCodes,
  literalsMetric,
  type StageResult,
  styleOption,
  type Task,
  timingOption,
  z,
} from 'rubato-eda';
import type { OutputJob, OutputResult } from './output.ts';

export const outputTask: Task<OutputJob, OutputResult> = {
  name: 'synthesise-output',
  run: async (job, context) => (await import('./output.ts')).synthesiseOutput(job, context),
};

export const modularStage = defineStage({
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
  run: async (inputs, options, context): Promise<StageResult> =>
    (await import('./stage.ts')).runModular(inputs, options, context),
});

export default definePlugin({
  name: 'modular',
  apiVersion: 1,
  codes: {
    ...findingCodes('modular', ['unsafe', 'inconsistent']),
    'modular.own-coding': "The flow's state coding cannot work on a part of the net, so the coder engine did.",
    'modular.limit': 'The graph of one output is larger than the limit allows.',
    'modular.conflict': 'An output has a coding conflict that neither more signals nor a new one resolve.',
  },
  apply(hooks) {
    hooks.register.tap('modular', (registry) => {
      registry.stage(modularStage);
      registry.task(outputTask);
    });
  },
});
