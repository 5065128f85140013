import { Stop } from '../diagnostic.ts';
import { entryPoint } from '../own-files.ts';
import type { TaskPool } from './context.ts';
import type { Order, TaskReply } from './order.ts';
import { OutOfTime } from './progress.ts';

export const WORKER = entryPoint('core/flow/running/worker').href;

const BATCHES_PER_WORKER = 6;

/** Spreads the tasks of a lone design over threads, which live as long as one call. */
export function taskPoolOf(workers: number, order: Order): TaskPool {
  const started = Date.now();
  return async (task, inputs) => {
    const { Tinypool } = await import('tinypool');
    const pool = new Tinypool({ filename: WORKER, name: 'runTask', minThreads: workers, maxThreads: workers });
    const size = Math.ceil(inputs.length / (workers * BATCHES_PER_WORKER));
    const batches = Array.from({ length: Math.ceil(inputs.length / size) }, (_, at) =>
      inputs.slice(at * size, (at + 1) * size),
    );
    const request = { ...order.request, progress: undefined };
    try {
      const replies: TaskReply[] = await Promise.all(
        batches.map((batch) => pool.run({ ...order, request, task, started, inputs: batch })),
      );
      const done = replies.map((reply) => {
        if ('results' in reply) return reply;
        throw reply.stop === 'time' ? new OutOfTime(reply.problem) : new Stop(reply.stop, reply.problem);
      });
      return { results: done.flatMap(({ results }) => results), asked: done.flatMap(({ asked }) => asked) };
    } finally {
      await pool.destroy();
    }
  };
}
