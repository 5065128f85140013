import { availableParallelism } from 'node:os';
import type { Work } from 'rubato-eda';
import { Tinypool } from 'tinypool';

/** A design stops itself at its time limit. Only one that does not is stopped from here. */
const GRACE_SECONDS = 5;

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
  const execArgv = [threads, '--min-semi-space-size=32', '--max-semi-space-size=32'];
  let next = 0;
  const work = async (): Promise<void> => {
    let pool: Tinypool | undefined;
    while (next < orders.length) {
      const index = next++;
      pool ??= new Tinypool({
        filename: module,
        runtime: 'child_process',
        serialization: 'advanced',
        minThreads: 1,
        maxThreads: 1,
        execArgv,
      });
      const signal =
        timeLimit === undefined
          ? undefined
          : AbortSignal.timeout(Math.min(2 ** 31 - 1, Math.ceil(1000 * (timeLimit + GRACE_SECONDS))));
      const outcome = await pool.run(orders[index], { signal }).catch(() => undefined);
      if (outcome) {
        done(index, outcome);
        continue;
      }
      if (signal?.aborted) lost(index, 'limit', `no verdict within ${timeLimit} s`);
      else lost(index, 'fault', 'the worker ended without a result');
      await pool.destroy();
      pool = undefined;
    }
    await pool?.destroy();
  };
  await Promise.all(Array.from({ length: workers }, work));
}
