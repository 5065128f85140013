import type { Task } from 'rubato-eda';
import type { BlockJob, BlockResult } from './blocks.ts';

export const blockTask: Task<BlockJob, BlockResult> = {
  name: 'verify-block',
  run: async (job, context) =>
    (await import('./blocks.ts')).verifyBlock(job, await context.engine('verifier', 'exact')),
};
