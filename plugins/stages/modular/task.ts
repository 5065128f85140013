import type { Task } from 'rubato-eda';
import type { OutputJob, OutputResult } from './output.ts';

export const outputTask: Task<OutputJob, OutputResult> = {
  name: 'synthesise-output',
  run: async (job, context) => (await import('./output.ts')).synthesiseOutput(job, context),
};
