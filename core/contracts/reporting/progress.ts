import type { StageContext } from '../../flow/stage.ts';

/** Lets a search tell of its progress, and be stopped at the time limit. */
export function watching(context: StageContext): { onProgress(states: number): void } {
  // A small search never reports, and a stage may run thousands of them.
  context.progress({ count: 0, unit: 'states' });
  return { onProgress: (count) => context.progress({ count, unit: 'states' }) };
}
