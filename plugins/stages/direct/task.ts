import type { Task } from 'rubato-eda';
import type { Equation } from 'rubato-eda/model';
import type { OutputJob } from './output.ts';

export const outputTask: Task<OutputJob, Equation | string> = {
  name: 'synthesise-directly',
  run: async (job, context) => (await import('./output.ts')).synthesiseOutput(job, await context.engine('synthesiser')),
};
