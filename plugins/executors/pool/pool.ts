import { availableParallelism } from 'node:os';
import { type Work, WorkerProcess } from 'rubato-eda';

/** Processes and not threads, so that no crash, however hard, spoils more than its own design. */
export async function runInPool({
  module,
  orders,
  jobs = availableParallelism(),
  timeLimit,
  done,
  lost,
}: Work): Promise<void> {
  const workers = Math.min(jobs, orders.length);
  // With every core busy, V8's helper threads only take time from other workers. Mapping makes much young garbage.
  const threads = workers >= availableParallelism() ? '--single-threaded' : '--single-threaded-gc';
  const flags = [threads, '--min-semi-space-size=32', '--max-semi-space-size=32'];
  let next = 0;
  const work = async (): Promise<void> => {
    const worker = new WorkerProcess(module, { flags });
    try {
      while (next < orders.length) {
        const index = next++;
        const result = await worker.run(orders[index], timeLimit);
        if ('lost' in result) lost(index, result.lost, result.reason);
        else done(index, result);
      }
    } finally {
      await worker.close();
    }
  };
  await Promise.all(Array.from({ length: workers }, work));
}
