// Runs an outside command as a stage: hands it artifacts as files, and reads back what it gives.
import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import {
  type Artifacts,
  completeNetlist,
  decodeSource,
  InputError,
  LimitError,
  RealDelays,
  type SourceFile,
  type StageContext,
  type StageResult,
  type StageRun,
  specText,
  splitFileName,
  z,
} from 'rubato-eda';
import type { commandStage } from './declaration.ts';
import { runProgram } from './program.ts';

const NAMED_FILES = { verilog: 'circuit.v', cells: 'cells.v', testbench: 'testbench.v', rules: 'circuit.prs' };
const LOG_LINES_SHOWN = 10;

const cannotRun = (message: string, hint?: string) => new InputError({ code: 'command.cannot-run', message, hint });

/** Writes all that a command may read, and gives the file that each placeholder stands for. */
async function layOut(
  dir: string,
  { files = {}, source, spec, net, netlist }: Partial<Artifacts>,
  context: StageContext,
): Promise<Map<string, string>> {
  const json = await context.extension('netlistFormat', 'json');
  const artifacts = [
    ['source', `rubato-source.${splitFileName(source?.name ?? '').extension.replace(/\W/g, '')}`, source?.text],
    ['spec', 'rubato-spec.g', spec && (await specText(spec, context))],
    ['net', 'rubato-net.g', net && (await specText(net, context))],
    ['netlist', 'rubato-netlist.json', netlist && json.write?.(netlist)],
  ] as const;
  for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, name), text);
  for (const [, name, text] of artifacts) if (text !== undefined) writeFileSync(join(dir, name), text);
  return new Map([...Object.entries(NAMED_FILES), ...artifacts.map(([key, name]): [string, string] => [key, name])]);
}

async function readReplacement(
  kind: string,
  format: string,
  source: SourceFile,
  { spec, library }: Partial<Artifacts>,
  context: StageContext,
): Promise<StageResult> {
  if (kind === 'netlist' && spec) {
    const read = await (await context.extension('netlistFormat', format)).read(source, {
      spec,
      library: library ?? { name: 'none', cells: [] },
    });
    const realDelays = await RealDelays.of(library, context);
    const { netlist, diagnostics } = completeNetlist(read, spec, { realDelays });
    return { artifacts: { netlist }, diagnostics };
  }
  const { net, diagnostics } = await (await context.extension('specFormat', format)).read(
    source,
    context,
    async () => undefined,
  );
  return { artifacts: kind === 'spec' ? { spec: net, net } : { net }, diagnostics };
}

function parseMetrics(text = ''): Record<string, number> | undefined {
  try {
    return z.record(z.string(), z.number()).parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

export const runCommand: StageRun<typeof commandStage> = async (inputs, options, context) => {
  const { replaces, timeLimit, format = replaces === 'netlist' ? 'json' : 'g' } = options;
  for (const path of options.inputs) {
    if (!(await context.read(path, { option: 'inputs' }))) throw cannotRun(`its input ${path} does not exist`);
  }
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'rubato-command-')));
  try {
    const given = await layOut(dir, inputs, context);
    const made = new Map([
      ['dir', '.'],
      ['out', `rubato-out.${format}`],
      ['metrics', 'rubato-metrics.json'],
    ]);
    const pathOf = (whole: string, key: string): string => {
      const name = given.get(key) ?? made.get(key);
      if (name && given.has(key) && !existsSync(join(dir, name)))
        throw cannotRun(`no stage has written ${whole} yet`, 'Put the command after "emit".');
      return name ? join(dir, name) : whole;
    };
    const [program, ...args] = options.run.map((word) => word.replace(/\{(\w+)\}/g, pathOf));
    const name = basename(options.run[0]);
    const ran = await runProgram(program, args, context.folderOf('run'), (seconds) => {
      // This throws at the time limit of the whole design.
      context.progress({ count: 0, unit: '' });
      if (seconds > timeLimit)
        throw new LimitError({ code: 'command.time-limit', message: `${name} did not end within ${timeLimit} s` });
    });
    if (ran.failed && ran.exitCode === undefined && !ran.isTerminated && !ran.isMaxBuffer)
      throw cannotRun(`cannot start ${options.run[0]}: ${ran.code}`);

    const log = (ran.all ?? '').replaceAll(dir, '.');
    const files = { [options.log ?? `${name.replace(/\W/g, '_')}.log`]: log };
    const failure = (what: string): StageResult => ({
      files,
      diagnostics: [
        {
          severity: 'error',
          code: 'command.failed',
          message: `${name} ${what}`,
          notes: log.split('\n').filter(Boolean).slice(-LOG_LINES_SHOWN),
        },
      ],
    });
    if (ran.failed)
      return failure(
        ran.exitCode ? `exited with status ${ran.exitCode}` : `was stopped by ${ran.signal ?? 'too much output'}`,
      );
    const written = (file = ''): SourceFile | undefined =>
      existsSync(join(dir, file)) ? decodeSource(file, readFileSync(join(dir, file))) : undefined;
    for (const file of options.keep) {
      const kept = written(file);
      if (!kept) return failure(`did not write ${file}`);
      files[file] = kept.text;
    }
    const reported = parseMetrics(written(made.get('metrics'))?.text) ?? {};
    const lacking = Object.keys(options.metrics).find((key) => !Object.hasOwn(reported, key));
    if (lacking) return failure(`did not write the number ${lacking} to {metrics}`);
    const metrics = Object.fromEntries(Object.keys(options.metrics).map((key) => [key, reported[key]]));
    if (!replaces) return { files, metrics };
    const out = written(made.get('out'));
    return out
      ? { files, metrics, ...(await readReplacement(replaces, format, out, inputs, context)) }
      : failure('did not write {out}');
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
};
