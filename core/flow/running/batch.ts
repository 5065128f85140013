import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { InputError } from '../diagnostic.ts';
import { type BatchReport, type Outcome, outcomeOf, type Status, worstStatus } from '../outcome.ts';
import { distinctNames, type Session } from '../planning/session.ts';
import { resolvePath } from '../request.ts';
import type { StageContext } from '../stage.ts';
import { Cache } from './cache.ts';
import { Context } from './context.ts';
import { type Job, runDesign } from './design.ts';
import { Inputs } from './inputs.ts';
import { writeAtomically, writeDesign } from './output.ts';
import { Watch } from './progress.ts';
import { shareAmong, WORKER } from './share.ts';
import { checkFiles } from './step.ts';
import { outcomeOfError } from './worker.ts';

export interface BatchOptions {
  /** An absolute path. Nothing is written without it. */
  readonly out?: string;
  readonly jobs?: number;
  readonly executor?: string;
  readonly executorOptions?: Readonly<Record<string, unknown>>;
  onResult?(result: BatchResult): void;
}

export type BatchResult = BatchReport['results'][number];

export interface Batch extends BatchReport {
  readonly status: Status;
}

/** The files that bundled reporters put beside the designs' folders. */
const RESERVED = ['index.html', 'junit.xml', 'summary.csv'];

function folderName(path: string): string {
  const stem = basename(path)
    .replace(/\.gz$/i, '')
    .replace(/(?<=.)\.[^.]*$/, '');
  return /^\.*$|^\.rubato/.test(stem) ? `_${stem}` : stem.replace(/\p{Cc}/gu, '_');
}

function bareContext(session: Session): StageContext {
  const { request, points } = session;
  const around = {
    engines: points[0].plan.engines,
    folders: new Map(),
    inputs: new Inputs(request.cwd),
    watch: new Watch(request, ''),
  };
  return new Context({ session, ...around }).forStage;
}

function bestOf({ flow, points }: Session, outcomes: readonly Outcome[]): Outcome | undefined {
  if (!flow.best) return undefined;
  const { metric, better = points[0].plan.metrics.get(metric)?.better } = flow.best;
  const sign = better === 'higher' ? -1 : 1;
  const passed = outcomes.filter(({ status, metrics }) => status === 'pass' && metric in metrics);
  return passed.sort((a, b) => sign * (a.metrics[metric] - b.metrics[metric]))[0];
}

/** Writes the folder of a design with several points: the best point's files, or else just the worst status. */
function concludeMatrix(session: Session, name: string, results: BatchResult[], out?: string): Status {
  const best = bestOf(session, results);
  const statuses = results.map(({ status }) => status);
  // A point may lose, but a defect or bad input is never outweighed.
  const status = worstStatus(best ? statuses.filter((each) => each === 'error' || each === 'fault') : statuses);
  const points = results.map((result, index) => {
    if (result === best) results[index] = { ...result, best: true };
    const { label, values } = session.points[index];
    return { folder: label, values, status: result.status, ...(result === best && { best: true }) };
  });
  if (out) writeDesign(join(out, name), { ...(best ?? outcomeOf(status, [])), status, points });
  return status;
}

async function execute(
  session: Session,
  jobs: readonly Job[],
  options: BatchOptions,
  done: (index: number, outcome: Outcome) => void,
): Promise<void> {
  const { request, host } = session;
  const { executor: name = 'local', executorOptions = {}, out = request.cwd } = options;
  if (name === 'local' && Object.keys(executorOptions).length > 0) {
    throw new InputError({
      code: 'flow.unknown-option',
      message: 'the local executor has no options',
      hint: 'Choose another with --executor.',
    });
  }
  if (name === 'local' && jobs.length === 1) {
    const workers = options.jobs ?? availableParallelism();
    const [job] = jobs;
    return done(0, await runDesign(session, job, workers > 1 ? shareAmong(workers, { request, job }) : undefined));
  }
  const executor = await bareContext(session).extension('executor', name);
  const quiet = { ...request, progress: request.progress && 'lines' };
  const work = {
    module: WORKER,
    orders: jobs.map((job) => ({ request: quiet, job })),
    jobs: options.jobs,
    timeLimit: request.timeLimit,
    scratch: join(out, `.rubato-jobs-${process.pid}`),
    options: executorOptions,
    done,
    lost: (index: number, status: 'limit' | 'fault', message: string) =>
      done(index, outcomeOf(status, [{ severity: 'error', code: 'run.lost', message }])),
  };
  await executor.run(work).catch((error) => {
    throw host.blame(host.get('extension', 'executor', name).owner.name, `the executor "${name}"`, error);
  });
}

async function report(session: Session, batch: BatchReport, out: string): Promise<void> {
  const { host, request } = session;
  for (const { name, owner } of host.list('extension', 'reporter')) {
    if (request.without.includes(name)) continue;
    try {
      const files = await (await bareContext(session).extension('reporter', name)).batch?.(batch);
      checkFiles(files);
      for (const [file, text] of Object.entries(files ?? {})) writeAtomically(join(out, file), text);
    } catch (error) {
      throw host.blame(owner.name, `the reporter "${name}"`, error);
    }
  }
}

/** Runs every specification under every point of the matrix, and writes each folder as soon as it is ready. */
export async function runBatch(session: Session, specs: readonly string[], options: BatchOptions = {}): Promise<Batch> {
  const { request, points, flow } = session;
  const { out, onResult } = options;
  const paths = specs.map((spec) => resolvePath(request, request.cwd, spec));
  const names = distinctNames(paths.map(folderName), RESERVED);
  const jobs = paths.flatMap((spec, index) => points.map((_, point): Job => ({ spec, name: names[index], point })));
  const finished = new Map<number, BatchResult>();
  const done = (index: number, outcome: Outcome): void => {
    const folder = [jobs[index].name, points[jobs[index].point].label].filter(Boolean).join('/');
    let result = { ...outcome, folder };
    try {
      if (out) writeDesign(join(out, folder), outcome);
    } catch (error) {
      result = { ...outcomeOfError(error), folder };
    }
    finished.set(index, result);
    onResult?.(result);
  };
  await execute(session, jobs, options, done);
  for (const index of jobs.keys())
    if (!finished.has(index)) done(index, outcomeOfError(new Error('the executor gave no result')));

  const byDesign = names.map((_, design) =>
    [...points.keys()].flatMap((point) => finished.get(design * points.length + point) ?? []),
  );
  const statuses = byDesign.map((results, design) =>
    points[0].label ? concludeMatrix(session, names[design], results, out) : results[0].status,
  );
  const batch = {
    flow: flow.name,
    declared: new Map(points.flatMap(({ plan }) => [...plan.metrics])),
    results: byDesign.flat(),
  };
  if (out) await report(session, batch, out);
  if (request.cache && batch.results.some(({ steps }) => steps.some(({ cached }) => !cached)))
    new Cache(request.cache).trim();
  return { ...batch, status: worstStatus(statuses) };
}

/** Records that a flow could not even start, so that no folder keeps the verdict of an earlier run. */
export function refuseBatch(paths: readonly string[], out: string, error: unknown): void {
  try {
    for (const name of distinctNames(paths.map(folderName), RESERVED))
      writeDesign(join(out, name), outcomeOfError(error));
  } catch {
    // The refusal itself is what the user must see.
  }
}
