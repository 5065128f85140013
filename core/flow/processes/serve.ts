// node serve.js MODULE: the inside of a WorkerProcess.
import type { Message } from './worker-process.ts';

const send = (message: Message): void => void process.send?.(message, () => {});
const loading = import(process.argv[2]);

/** Output to a pipe may still be queued, and the process is ended once its last outcome has come. */
const flushed = (stream: NodeJS.WriteStream): Promise<unknown> => new Promise((resolve) => stream.write('', resolve));

// A reader that has seen enough, such as `head`, must not spoil the run.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

process.on('message', async ({ order }: { order: unknown }) => {
  const { default: runOrder, prepare } = await loading;
  await prepare?.(order);
  send({ rubato: 'started' });
  // Without the channel to hold it, a process that a plugin leaves waiting for nothing ends, and is reported as lost.
  process.channel?.unref();
  const outcome = await runOrder(order);
  process.channel?.ref();
  await Promise.all([process.stdout, process.stderr].map(flushed));
  send({ rubato: 'done', outcome });
});
