// What a worker does, in a pool or on a cluster. It plans the request again, which gives the same plan.
import { diagnosticsOf, isStop, type Problem } from '../diagnostic.ts';
import { type Outcome, outcomeOf } from '../outcome.ts';
import { openSession, type Session } from '../planning/session.ts';
import { stackOf } from '../plugins/fault.ts';
import type { Request } from '../request.ts';
import { type Answered, Context } from './context.ts';
import { describeFault, type Job, runDesign } from './design.ts';
import { Inputs } from './inputs.ts';
import { OutOfTime, Watch } from './progress.ts';

export interface Order {
  readonly request: Request;
  readonly job: Job;
}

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

export default async function runOrder({ request, job }: Order): Promise<Outcome> {
  return sessionFor(request)
    .then((session) => runDesign(session, job))
    .catch(outcomeOfError);
}

export type TaskReply =
  | { readonly results: unknown[]; readonly asked: readonly Answered[] }
  | { readonly stop: 'error' | 'limit' | 'time'; readonly problem: Problem };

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
