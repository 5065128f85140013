import {
  definePlugin,
  defineStage,
  literalsMetric,
  type StageResult,
  styleOption,
  type Task,
  timingOption,
  z,
} from 'rubato-eda';
import type { Equation } from 'rubato-eda/model';
import type { OutputJob } from './stage.ts';

export const outputTask: Task<OutputJob, Equation | string> = {
  name: 'synthesise-directly',
  run: async (job, context) => (await import('./stage.ts')).synthesiseOutput(job, await context.engine('synthesiser')),
};

export const directStage = defineStage({
  name: 'direct',
  summary: 'Synthesise a free-choice net from the order and the separations of its events, with no state graph',
  needs: ['net'],
  gives: ['net', 'logic'],
  engines: ['synthesiser'],
  options: z.object({ timing: timingOption, style: styleOption }),
  metrics: literalsMetric,
  run: async (inputs, options, context): Promise<StageResult> =>
    (await import('./stage.ts')).runDirect(inputs, options, context),
});

export default definePlugin({
  name: 'direct',
  apiVersion: 1,
  codes: { 'direct.outside-class': 'The net has guards, arbitration or a coding conflict, or does not run for ever.' },
  apply(hooks) {
    hooks.register.tap('direct', (registry) => {
      registry.stage(directStage);
      registry.task(outputTask);
    });
  },
});
