// What a worker does, in a pool or on a cluster. It plans the request again, which gives the same plan.
import { existsSync } from 'node:fs';
import { diagnosticsOf, isStop } from '../diagnostic.ts';
import { type Outcome, outcomeOf } from '../outcome.ts';
import { openSession, type Session } from '../planning/session.ts';
import { stackOf } from '../plugins/fault.ts';
import { addressCap, threadsWithin } from '../processes/address-space.ts';
import { isWorkerProcess, WorkerProcess } from '../processes/worker-process.ts';
import type { Request } from '../request.ts';
import { Context } from './context.ts';
import { describeFault, runDesign } from './design.ts';
import { Inputs } from './inputs.ts';
import type { Order, TaskReply } from './order.ts';
import { OutOfTime, outOfTime, Watch } from './progress.ts';
import { taskPoolOf, WORKER } from './task-pool.ts';

let open: { key: string; session: Promise<Session> } | undefined;

function sessionFor(request: Request): Promise<Session> {
  const key = JSON.stringify(request);
  if (open?.key !== key) open = { key, session: openSession(request) };
  return open.session;
}

export function outcomeOfError(error: unknown): Outcome {
  return isStop(error)
    ? outcomeOf(error.status, diagnosticsOf(error))
    : outcomeOf('fault', [describeFault(error)], stackOf(error));
}

/** Only another process can be stopped in the midst of any stage, or be given the flags that an address cap needs. */
function needsOwnProcess({ timeLimit }: Request): boolean {
  return !isWorkerProcess() && (timeLimit !== undefined || addressCap() < Infinity);
}

async function runInOwnProcess(order: Order): Promise<Outcome> {
  const { request, job } = order;
  // A shell names the output of `<(command)` by a descriptor.
  const descriptors = [...JSON.stringify([request, job]).matchAll(/"\/(?:dev|proc\/self)\/fd\/(\d+)"/g)]
    .filter(([path]) => existsSync(JSON.parse(path)))
    .map(([, number]) => Number(number));
  const worker = new WorkerProcess(WORKER, { descriptors });
  const result = await worker.run(order, request.timeLimit);
  await worker.close();
  if (!('lost' in result)) return result;
  if (result.lost === 'limit') return outcomeOfError(outOfTime(request));
  return outcomeOf('fault', [{ severity: 'error', code: 'run.lost', message: result.reason }]);
}

/** `opened` is the session of the order's request, where this process has it already. */
export async function runJob(order: Order, opened?: Session): Promise<Outcome> {
  const { request, job, threads = 1 } = order;
  if (needsOwnProcess(request)) return runInOwnProcess(order);
  const session = opened ?? (await sessionFor(request));
  const workers = Math.min(threads, threadsWithin(addressCap()));
  return runDesign(session, job, workers > 1 ? taskPoolOf(workers, order) : undefined);
}

/** A WorkerProcess calls this before it starts the clock. What goes wrong here, the order itself will report. */
export async function prepare({ request }: Order): Promise<void> {
  await sessionFor(request).catch(() => {});
}

export default function runOrder(order: Order): Promise<Outcome> {
  return runJob(order).catch(outcomeOfError);
}

export async function runTask({
  request,
  job,
  task,
  started,
  inputs,
}: Order & { task: string; started: number; inputs: unknown[] }): Promise<TaskReply> {
  const session = await sessionFor(request);
  const { engines } = session.points[job.point].plan;
  const watch = new Watch(request, job.name, Date.now() - started);
  const context = new Context({
    session,
    engines,
    folders: new Map(),
    inputs: new Inputs(request.cwd),
    watch,
  });
  const runner = await session.host.load('task', '', task);
  const results: unknown[] = [];
  try {
    for (const input of inputs) {
      watch.checkTime();
      results.push(await runner.run(input, context.forStage));
    }
  } catch (error) {
    if (!isStop(error)) throw error;
    return { stop: error instanceof OutOfTime ? 'time' : error.status, problem: error.diagnostic };
  }
  return { results, asked: context.asked };
}
