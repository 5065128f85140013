// Runs designs as a Slurm job array, and waits for the file that each leaves.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import { execa, execaSync } from 'execa';
import { InputError, runAtExit, type Work, z } from 'rubato-eda';

const word = z.union([z.string(), z.number()]);
const optionsSchema = z.strictObject({
  cpus: z.int().positive().optional(),
  memory: word.optional(),
  time: word.optional(),
  partition: word.optional(),
  flags: z.array(z.string()).default([]),
  perJob: z.int().positive().default(1),
  arraySize: z.int().positive().default(1000),
});

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const LIMITS = /^(TIMEOUT|OUT_OF_MEMORY|DEADLINE)/;
const ENDED = /^(COMPLETED|CANCELLED|FAILED|NODE_FAIL|BOOT_FAIL|PREEMPTED|TIMEOUT|OUT_OF_MEMORY|DEADLINE|GONE)/;
/** A shared file system may show a file some time after the job that wrote it has ended. */
const SETTLE_MS = 3000;
/** Long enough for the controller to restart. If it is silent for longer, its jobs count as lost. */
const UNREACHABLE_MS = 600_000;

/** Paths reach the job as arguments, so no name is ever read by a shell. */
const SCRIPT = '#!/bin/sh\nexec "$@"\n';

function readOptions(given: unknown): z.output<typeof optionsSchema> {
  const parsed = optionsSchema.safeParse(given);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError({
    code: 'slurm.bad-option',
    message: `${['executor', ...path].join('.')}: ${message}`,
    hint: `The options are ${Object.keys(optionsSchema.shape).join(', ')}.`,
  });
}

/** The state of each task as `JOB_TASK`, or undefined if the controller does not answer. */
async function statesOf(ids: readonly string[]): Promise<Map<string, string> | undefined> {
  const { failed, stdout, stderr } = await execa(
    'squeue',
    ['--noheader', '--array', '--states=all', `--jobs=${ids.join()}`, '--format=%F_%K %T'],
    { reject: false },
  );
  if (failed && !/Invalid job id/.test(stderr)) return undefined;
  return new Map(stdout.split('\n').map((line) => [line.split(' ')[0], line.split(' ')[1]]));
}

async function collect(
  { orders, scratch, done, lost }: Work,
  ids: readonly string[],
  taskOf: (order: number) => string,
): Promise<void> {
  const open = new Set(orders.keys());
  const endedAt = new Map<string, number>();
  for (let pause = 200, answered = Date.now(); open.size > 0; pause = Math.min(5000, pause * 1.1)) {
    await sleep(pause);
    const states = await statesOf(ids);
    if (states) answered = Date.now();
    const present = new Set(readdirSync(scratch));
    for (const index of open) {
      const task = taskOf(index);
      const state = states ? (states.get(task) ?? 'GONE') : Date.now() - answered > UNREACHABLE_MS ? 'GONE' : 'UNKNOWN';
      if (ENDED.test(state) && !endedAt.has(task)) endedAt.set(task, Date.now());
      if (present.has(`${index}.outcome`)) done(index, deserialize(readFileSync(join(scratch, `${index}.outcome`))));
      else if (Date.now() - (endedAt.get(task) ?? Infinity) > SETTLE_MS) {
        const log = join(scratch, `${task}.log`);
        const last = existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n').at(-1) : '';
        lost(
          index,
          LIMITS.test(state) ? 'limit' : 'fault',
          `Slurm job ${task} ended as ${state} without a result${last ? `: ${last}` : ''}`,
        );
      } else continue;
      open.delete(index);
    }
  }
}

export async function runOnSlurm(work: Work): Promise<void> {
  const { module, orders, scratch, jobs } = work;
  const { cpus, memory, time, partition, flags, perJob, arraySize } = readOptions(work.options);
  const resources = Object.entries({ 'cpus-per-task': cpus, mem: memory, time, partition }).flatMap(([flag, value]) =>
    value === undefined ? [] : `--${flag}=${value}`,
  );
  const ids: string[] = [];
  const callOffs: (() => void)[] = [];
  const cleanUp = (): void => {
    if (ids.length > 0) execaSync('scancel', ['--quiet', ...ids], { reject: false });
    for (const callOff of callOffs) callOff();
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
    for (const signal of SIGNALS) process.off(signal, interrupt);
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    mkdirSync(scratch, { recursive: true });
    writeFileSync(join(scratch, 'orders'), serialize({ module, orders, perJob }));
    writeFileSync(join(scratch, 'job.sh'), SCRIPT);
    const tasks = Math.ceil(orders.length / perJob);
    for (let first = 0; first < tasks; first += arraySize) {
      const array = `--array=0-${Math.min(arraySize, tasks - first) - 1}${jobs ? `%${jobs}` : ''}`;
      const command = [
        join(scratch, 'job.sh'),
        process.execPath,
        fileURLToPath(new URL('dist/plugins/executors/slurm/job.js', import.meta.resolve('rubato-eda/package.json'))),
        scratch,
        String(first),
      ];
      const output = `--output=${join(scratch.replaceAll('%', '%%'), '%A_%a.log')}`;
      // In one step, so that no signal comes between a submission and the note of its id.
      const sent = execaSync(
        'sbatch',
        ['--parsable', '--job-name=rubato', array, output, ...resources, ...flags, ...command],
        { reject: false },
      );
      const id = sent.failed ? undefined : /^\d+/m.exec(sent.stdout)?.[0];
      if (!id)
        throw new InputError({
          code: 'slurm.cannot-submit',
          message: sent.stderr?.trim().split('\n')[0] || 'cannot run sbatch',
        });
      ids.push(id);
      callOffs.push(runAtExit(['scancel', '--quiet', id]));
    }
    const taskOf = (order: number): string => {
      const task = Math.floor(order / perJob);
      return `${ids[Math.floor(task / arraySize)]}_${task % arraySize}`;
    };
    await collect(work, ids, taskOf);
  } finally {
    cleanUp();
  }
}
