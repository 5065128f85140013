// No test here measures time: what must be stopped would otherwise never end.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { example, makeProject, ROOT } from '../../support/project.js';

const SPEC = example('circuits/c-element.g');
const CLI = join(ROOT, 'dist/core/cli/main.js');

/** Notes its process, and never yields again. */
const BUSY = `import { writeFileSync } from 'node:fs';
  export default { name: 'busy', apiVersion: 1, apply: (hooks) => hooks.stage.tap('busy', (stage) =>
    stage.name !== 'parse' ? stage : { ...stage, run: (inputs, ...rest) => {
      if (inputs.source.name !== 'a.g') return stage.run(inputs, ...rest);
      writeFileSync('pid', String(process.pid));
      for (;;);
    } }) };`;

/** A launcher whose program ignores SIGTERM, and has lost its parent. */
const LAUNCHER = `trap '' TERM; (sleep 1000 & echo $! >pid); sleep 1000`;
const toolFlow = (options) => JSON.stringify({ stages: { tool: { uses: 'command', with: options } } });

const isAlive = (pid) => /^[^Z]/.test(spawnSync('ps', ['-o', 'state=', '-p', pid], { encoding: 'utf8' }).stdout.trim());
const eventually = (condition) => vi.waitUntil(condition, { timeout: 60_000 });

async function notedProcess(project): Promise<string> {
  await eventually(() => existsSync(project.path('pid')) && project.read('pid'));
  const pid = project.read('pid').trim();
  onTestFinished(() => void (isAlive(pid) && process.kill(Number(pid), 'SIGKILL')));
  return pid;
}

describe.skipIf(process.platform === 'win32')('processes', () => {
  const open = (files = {}) =>
    makeProject({
      'a.g': SPEC,
      'b.g': SPEC,
      'busy.mjs': BUSY,
      'tool.yaml': toolFlow({ run: ['sh', '-c', LAUNCHER] }),
      ...files,
    });
  const QUICK = ['--without', 'html', '--no-cache'];

  test.each([[['a.g']], [['a.g', 'b.g']]])('the time limit stops a stage that never yields, in %j', async (specs) => {
    const project = open();
    const { status } = project.rubato(
      'run',
      'check',
      ...specs,
      '--plugin',
      './busy.mjs',
      '--time-limit',
      '0.5',
      '--jobs',
      '1',
      ...QUICK,
    );
    expect([status, project.json('out/a/result.json').status]).toEqual([3, 'limit']);
    expect(isAlive(await notedProcess(project))).toBe(false);
  });

  test.each([
    ['--set', 'tool.timeLimit=0.5', 'command.time-limit'],
    ['--time-limit', '1.5', 'run.time-limit'],
  ])('%s %s ends all that a command started', async (flag, value, code) => {
    const project = open();
    expect(project.rubato('run', 'tool.yaml', 'a.g', flag, value, ...QUICK)).toMatchObject({
      status: 3,
      output: expect.stringContaining(code),
    });
    const pid = await notedProcess(project);
    await eventually(() => !isAlive(pid));
  });

  test.each([
    ['a busy worker', ['check', 'a.g', 'b.g', '--plugin', './busy.mjs', '--jobs', '1']],
    ['a command', ['tool.yaml', 'a.g']],
  ])('%s ends when Rubato is killed', async (_, args) => {
    const project = open();
    const { child } = project.start('run', ...args, ...QUICK);
    const pid = await notedProcess(project);
    expect(isAlive(pid)).toBe(true);
    // A child is tethered just after it starts, which on a busy machine can be after it has noted itself.
    const waiter = new RegExp(`^ *${child.pid} .*end-tree`, 'm');
    await eventually(() => waiter.test(project.exec('ps', '-A', '-ww', '-o', 'ppid=,args=').stdout));
    child.kill('SIGKILL');
    await eventually(() => !isAlive(pid));
  });

  test("a command in a worker sees the user's environment", () => {
    const project = open({ 'tool.yaml': toolFlow({ run: ['printenv', 'CELL_HOME'] }) });
    project.env.CELL_HOME = '/cells';
    expect(project.rubato('run', 'tool.yaml', 'a.g', 'b.g', '--jobs', '1', ...QUICK).status).toBe(0);
    expect(project.read('out/b/printenv.log')).toBe('/cells\n');
  });

  test.skipIf(process.platform !== 'linux')('a cap on the address space is no obstacle, even to a piped file', () => {
    const project = open();
    const script = 'ulimit -v 4000000; "$0" "$1" run map <(cat a.g) --set parse.format=g --no-cache';
    expect(project.exec('bash', '-c', script, process.execPath, CLI)).toMatchObject({ status: 0 });
    expect(Object.keys(project.tree('out')).join()).toMatch(/circuit\.v.*report\.html/);
  });
});
