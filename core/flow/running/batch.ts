import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { InputError, type Problem, Refusal } from '../diagnostic.ts';
import { type BatchReport, type Outcome, outcomeOf, type Status, worstStatus } from '../outcome.ts';
import { shippedBy } from '../output/arrange.ts';
import { scratchName } from '../output/atomic.ts';
import { folderNames, type OutputFolder } from '../output/output-folder.ts';
import type { Kept } from '../output/result-file.ts';
import type { Plan } from '../planning/plan.ts';
import type { Session } from '../planning/session.ts';
import { resolvePath } from '../request.ts';
import type { StageContext } from '../stage.ts';
import { Cache } from './cache.ts';
import { Context } from './context.ts';
import type { Job } from './design.ts';
import { Inputs } from './inputs.ts';
import { Watch } from './progress.ts';
import { checkFiles } from './step.ts';
import { WORKER } from './task-pool.ts';
import { outcomeOfError, runJob } from './worker.ts';

export interface BatchOptions {
  readonly out: OutputFolder;
  readonly jobs?: number;
  readonly executor?: string;
  readonly executorOptions?: Readonly<Record<string, unknown>>;
  onResult?(result: BatchResult): void;
}

export type BatchResult = BatchReport['results'][number] & { readonly kept?: Kept };

export interface Batch extends BatchReport {
  readonly status: Status;
  readonly results: readonly BatchResult[];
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

/** A circuit is out of date once the flow that makes it fails. Bad input or a limit says nothing against it. */
const failsToMake = ({ steps }: Plan, { status }: Outcome): boolean =>
  status === 'fail' && steps.some(({ stage }) => stage.ships?.length);

/** Writes the folder of a design with several points: the best point's files, or else just the worst status. */
function concludeMatrix(
  session: Session,
  name: string,
  results: BatchResult[],
  out: OutputFolder,
  unwritten: Problem[],
): Status {
  const best = bestOf(session, results);
  const statuses = results.map(({ status }) => status);
  // A point may lose, but a defect or bad input is never outweighed.
  const status = worstStatus(best ? statuses.filter((each) => each === 'error' || each === 'fault') : statuses);
  const points = results.map((result, index) => {
    if (result === best) results[index] = { ...result, best: true };
    const { label, values } = session.points[index];
    return { folder: label, values, status: result.status, ...(result === best && { best: true }) };
  });
  const outdates = results.some(
    (result, index) => shippedBy(result).length > 0 || failsToMake(session.points[index].plan, result),
  );
  const whole = best ?? outcomeOf(status, []);
  // The best point's report gives its own verdict, which an error at another point overturns.
  const holds = (file: string): boolean => status === whole.status || !whole.reported?.includes(file);
  const files = Object.fromEntries(Object.entries(whole.files).filter(([file]) => holds(file)));
  const stored = out.writeDesign(name, { ...whole, files, status, points, outdates });
  unwritten.push(...stored.diagnostics.slice(whole.diagnostics.length));
  return status;
}

async function execute(
  session: Session,
  jobs: readonly Job[],
  options: BatchOptions,
  done: (index: number, outcome: Outcome) => void,
): Promise<void> {
  const { request, host } = session;
  const { executor: name = 'local', executorOptions = {}, out } = options;
  if (name === 'local' && Object.keys(executorOptions).length > 0) {
    throw new InputError({
      code: 'flow.unknown-option',
      message: 'the local executor has no options',
      hint: 'Choose another with --executor.',
    });
  }
  if (name === 'local' && jobs.length === 1) {
    const threads = options.jobs ?? availableParallelism();
    return done(0, await runJob({ request, job: jobs[0], threads }, session));
  }
  const executor = await bareContext(session).extension('executor', name);
  const quiet = { ...request, progress: request.progress && 'lines' };
  const work = {
    module: WORKER,
    orders: jobs.map((job) => ({ request: quiet, job })),
    jobs: options.jobs,
    timeLimit: request.timeLimit,
    scratch: join(out.path, scratchName()),
    options: executorOptions,
    done,
    lost: (index: number, status: 'limit' | 'fault', message: string) =>
      done(index, outcomeOf(status, [{ severity: 'error', code: 'run.lost', message }])),
  };
  await executor.run(work).catch((error) => {
    throw host.attributeFault(host.get('extension', 'executor', name).owner.name, `the executor "${name}"`, error);
  });
}

async function report(session: Session, batch: BatchReport, out: OutputFolder): Promise<void> {
  const { host, request } = session;
  const all = new Map<string, string>();
  for (const { name, owner } of host.list('extension', 'reporter')) {
    if (request.without.includes(name)) continue;
    try {
      const files = await (await bareContext(session).extension('reporter', name)).batch?.(batch);
      checkFiles(files);
      for (const [file, text] of Object.entries(files ?? {})) all.set(file, text);
    } catch (error) {
      throw host.attributeFault(owner.name, `the reporter "${name}"`, error);
    }
  }
  out.writeReports(all);
}

/** Runs every specification under every point of the matrix, and writes each folder as soon as it is ready. */
export async function runBatch(session: Session, specs: readonly string[], options: BatchOptions): Promise<Batch> {
  const { request, points, flow } = session;
  const { out, onResult } = options;
  const paths = specs.map((spec) => resolvePath(request, request.cwd, spec));
  const names = folderNames(paths);
  const labels = points.map(({ label }) => label);
  out.read.add(paths);
  out.read.addSession(session);
  const jobs = paths.flatMap((spec, index) => points.map((_, point): Job => ({ spec, name: names[index], point })));
  const finished = new Map<number, BatchResult>();
  const done = (index: number, outcome: Outcome): void => {
    const { name, point } = jobs[index];
    const { label, plan } = points[point];
    const folder = label ? `${name}/${label}` : name;
    out.read.add(outcome.inputs.map(({ path }) => path));
    if (label) out.beginMatrix(name, labels);
    const result = out.writeDesign(folder, { ...outcome, folder, outdates: failsToMake(plan, outcome) });
    finished.set(index, result);
    onResult?.(result);
  };
  await execute(session, jobs, options, done);
  for (const index of jobs.keys())
    if (!finished.has(index)) done(index, outcomeOfError(new Error('the executor gave no result')));

  const byDesign = names.map((_, design) =>
    [...points.keys()].flatMap((point) => finished.get(design * points.length + point) ?? []),
  );
  const unwritten: Problem[] = [];
  const statuses = byDesign.map((results, design) =>
    points[0].label ? concludeMatrix(session, names[design], results, out, unwritten) : results[0].status,
  );
  // No line is printed for the folder that holds a matrix, so what kept it from being written is thrown.
  if (unwritten.length > 0) throw new Refusal(unwritten);
  const batch = {
    flow: flow.name,
    declared: new Map(points.flatMap(({ plan }) => [...plan.metrics])),
    results: byDesign.flat(),
  };
  await report(session, batch, out);
  if (request.cache && batch.results.some(({ steps }) => steps.some(({ cached }) => !cached)))
    new Cache(request.cache).trim();
  return { ...batch, status: worstStatus(statuses) };
}
