import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative, resolve } from 'node:path';
import { InputError } from '../flow/diagnostic.ts';
import { EXIT_CODES } from '../flow/outcome.ts';
import { checkReplaceable, writeNamed } from '../flow/output/named-file.ts';
import { OutputFolder } from '../flow/output/output-folder.ts';
import { resultText } from '../flow/output/result-file.ts';
import { openSession, type Session } from '../flow/planning/session.ts';
import { readValue } from '../flow/planning/yaml-file.ts';
import { driftBetween, type Lock, lockFile, lockOf, lockSchema, readRecord } from '../flow/records/lock.ts';
import type { Override, Request } from '../flow/request.ts';
import { type Batch, type BatchOptions, runBatch } from '../flow/running/batch.ts';
import { outcomeOfError } from '../flow/running/worker.ts';
import { type Config, loadConfig } from './config.ts';
import { formatDiagnostic, formatResult } from './terminal.ts';

export interface RunFlags {
  readonly out?: string;
  readonly set?: readonly string[];
  readonly netlist?: string;
  readonly jobs?: number;
  readonly cache?: boolean;
  readonly plugin?: readonly string[];
  readonly from?: string;
  readonly to?: string;
  readonly skip?: readonly string[];
  readonly without?: readonly string[];
  readonly timeLimit?: number;
  readonly executor?: string;
  readonly lock?: string | true;
  readonly frozen?: boolean;
  readonly json?: boolean;
  readonly archive?: string;
}

const DEFAULT_OUT = 'out';
const DEFAULT_LOCK = 'rubato.lock';
const isForExecutor = ({ key }: Override): boolean => key.startsWith('executor.');

function readOverride(setting: string, folder: string): Override {
  const [, key, text] = /^([^.=]+\.[^=]+)=(.*)$/s.exec(setting) ?? [];
  if (key) return { key, text, value: readValue(text), folder };
  throw new InputError({ code: 'usage.invalid', message: `--set ${setting} is not STAGE.OPTION=VALUE` });
}

export function requestOf(flow: string, flags: RunFlags, config: Config): Request {
  const cwd = process.cwd();
  const { netlist, from, to, skip = [], without = [], timeLimit = config.timeLimit } = flags;
  return {
    ...{ cwd, flow, netlist, from, to, skip, without, timeLimit },
    overrides: [...config.overrides, ...(flags.set ?? []).map((setting) => readOverride(setting, cwd))],
    plugins: [...config.plugins, ...(flags.plugin ?? []).map((specifier) => ({ specifier, folder: cwd }))],
    cache: flags.cache === false ? undefined : config.cache,
    progress: process.stderr.isTTY ? 'terminal' : 'lines',
  };
}

function printSummary(batch: Batch, out: string, json?: boolean): void {
  const { status, results } = batch;
  if (json) {
    const designs = results.map((result) => ({
      folder: result.folder,
      best: result.best,
      ...JSON.parse(resultText(result)),
      timings: result.steps,
    }));
    console.log(JSON.stringify({ format: 1, status: status === 'fault' ? 'error' : status, designs }, null, 2));
    return;
  }
  for (const { folder } of results.filter(({ best }) => best)) console.log(`best  ${folder}`);
  const counts = Object.keys(EXIT_CODES).map(
    (name) => [results.filter((each) => each.status === name).length, name] as const,
  );
  const tally = counts.flatMap(([count, name]) => (count ? `${count} ${name}` : [])).join(', ');
  console.log(
    `${tally}; results in ${relative(process.cwd(), results.length > 1 ? out : join(out, results[0].folder)) || '.'}`,
  );
}

async function runAndPrint(
  session: Session,
  specs: readonly string[],
  flags: RunFlags,
  options: BatchOptions,
  locked?: Lock,
): Promise<[Batch, number]> {
  const detailed = specs.length * session.points.length === 1;
  const onResult: BatchOptions['onResult'] = (result) =>
    console.log(formatResult(result, session.request.cwd, detailed));
  const batch = await runBatch(session, specs, { ...options, ...(!flags.json && { onResult }) });
  printSummary(batch, options.out.path, flags.json);
  const notes = locked ? driftBetween(locked, lockOf(session, batch)) : [];
  if (notes.length > 0)
    console.error(
      formatDiagnostic({
        severity: 'error',
        code: 'lock.drift',
        message: 'this run differs from the locked one',
        notes,
      }),
    );
  return [batch, Math.max(EXIT_CODES[batch.status], notes.length > 0 ? EXIT_CODES.fail : 0)];
}

/** Whatever ends `work` early is recorded in the folders of the designs that it did not reach. */
async function recordingRefusal(out: OutputFolder, specs: readonly string[], work: () => Promise<number>) {
  try {
    return await work();
  } catch (error) {
    out.refuse(specs, outcomeOfError(error));
    throw error;
  }
}

async function runProject(flow: string, specs: readonly string[], flags: RunFlags, config: Config, out: OutputFolder) {
  const request = requestOf(flow, flags, config);
  out.read.addRequest(request);
  const lock = lockFile(typeof flags.lock === 'string' ? flags.lock : DEFAULT_LOCK);
  const locked = flags.frozen ? readRecord(resolve(lock.name), lock.name, lockSchema, 'lock') : undefined;
  if (locked) out.read.add([lock.name]);
  else if (flags.lock) checkReplaceable(lock, out.read);
  const bundling = flags.archive ? await import('../flow/records/bundle.ts') : undefined;
  const archive = bundling?.bundleFile(flags.archive ?? '');
  if (archive) checkReplaceable(archive, out.read);

  const executor = flags.executor ?? config.executor ?? 'local';
  const settings = request.overrides
    .filter(isForExecutor)
    .filter(({ projectDefault }) => !projectDefault || executor !== 'local');
  const executorOptions = Object.fromEntries(settings.map(({ key, value }) => [key.slice('executor.'.length), value]));
  const overrides = request.overrides.filter((each) => !isForExecutor(each));
  const session = await openSession({ ...request, overrides });
  const options = { out, jobs: flags.jobs ?? config.jobs, executor, executorOptions };
  const [batch, status] = await runAndPrint(session, specs, flags, options, locked);

  const settled = batch.status !== 'error' && batch.status !== 'fault';
  if (flags.lock && !locked && settled)
    writeNamed(lock, `${JSON.stringify(lockOf(session, batch), null, 2)}\n`, out.read);
  if (bundling && archive) writeNamed(archive, await bundling.packBundle(session, specs, batch), out.read);
  return status;
}

/** The commands `run` and `bundle`. Gives the exit status. */
export async function run(flow: string, specs: readonly string[], flags: RunFlags): Promise<number> {
  const paths = specs.map((spec) => resolve(spec));
  const open = (configured?: string): OutputFolder => {
    const out = new OutputFolder(resolve(flags.out ?? configured ?? DEFAULT_OUT));
    out.read.add([...paths, flow, flags.netlist]);
    return out;
  };
  const config = await loadConfig(process.cwd()).catch((error) => {
    // The configuration may have named another folder, so the default one is not made for this.
    const out = open();
    if (flags.out !== undefined || existsSync(out.path)) out.refuse(paths, outcomeOfError(error));
    throw error;
  });
  const out = open(config.out);
  out.read.add([config.file]);
  return recordingRefusal(out, paths, () => runProject(flow, specs, flags, config, out));
}

export async function replay(archive: string, flags: RunFlags): Promise<number> {
  const { openBundle } = await import('../flow/records/bundle.ts');
  const folder = mkdtempSync(join(tmpdir(), 'rubato-replay-'));
  try {
    const { request, specs, lock } = await openBundle(resolve(archive), archive, folder);
    const out = new OutputFolder(resolve(flags.out ?? DEFAULT_OUT));
    out.read.add([archive]);
    const paths = specs.map((spec) => resolve(request.cwd, spec));
    return await recordingRefusal(out, paths, async () => {
      const session = await openSession(request);
      const locked = flags.frozen ? lock : undefined;
      const [, status] = await runAndPrint(session, specs, flags, { out, jobs: flags.jobs }, locked);
      return status;
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
