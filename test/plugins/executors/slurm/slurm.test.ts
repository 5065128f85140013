import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { muller } from '../../../support/families.js';
import { makeProject } from '../../../support/project.js';
import { hasSlurm, startSlurm, waitFor } from '../../../support/slurm.js';

describe.skipIf(!hasSlurm)('on a real Slurm', () => {
  let cluster = { env: {}, ask: (..._words) => '', stop: async () => {} };
  beforeAll(async () => {
    cluster = await startSlurm();
  });
  afterAll(() => cluster.stop());

  function open(files) {
    const project = makeProject(files);
    Object.assign(project.env, cluster.env);
    return project;
  }
  const jobs = (...filter) =>
    cluster
      .ask('squeue', '--noheader', '--array', '--format=%i', ...filter)
      .split('\n')
      .filter(Boolean);
  const running = (count) =>
    waitFor(
      () => jobs('--states=RUNNING').length === count,
      () => 'the jobs to start',
    );
  const ENDLESS = `export default { name: 'endless', apiVersion: 1, apply: (hooks) => hooks.stage.tap('endless', (stage) =>
    stage.name !== 'parse' ? stage : { ...stage, run: (inputs, ...rest) =>
      inputs.source.name === 'a.g' ? new Promise(() => setInterval(() => {}, 1000)) : stage.run(inputs, ...rest) }) };`;
  const startEndless = () => {
    const project = open({ 'a.g': muller(2), 'b.g': muller(2), 'endless.mjs': ENDLESS });
    return {
      project,
      ...project.start('run', 'check', 'a.g', 'b.g', '--executor', 'slurm', '--plugin', './endless.mjs'),
    };
  };

  test('a batch gives the files of a local run', () => {
    const count = Number(process.env.RUBATO_CASES ?? 12);
    const files = Object.fromEntries(Array.from({ length: count }, (_, at) => [`d ${at}.g`, muller(1 + (at % 5))]));
    const project = open(files);
    const command = ['run', 'map', ...Object.keys(files), '--no-cache'];
    expect(project.rubato(...command, '--out', 'local').status).toBe(0);
    const settings = ['perJob=4', 'arraySize=2', 'time=5', 'flags=[--comment=test]'].flatMap((each) => [
      '--set',
      `executor.${each}`,
    ]);
    expect(project.rubato(...command, '--out', 'cluster', '--executor', 'slurm', ...settings)).toMatchObject({
      status: 0,
    });
    expect(project.tree('cluster')).toEqual(project.tree('local'));
  });

  test('a cancelled job is reported, and spoils no other', async () => {
    const { project, ended } = startEndless();
    await waitFor(
      () => jobs('--states=COMPLETED').length > 0 && jobs('--states=RUNNING').length === 1 && jobs().length === 1,
      () => 'b.g',
    );
    cluster.ask('scancel', jobs()[0]);
    expect(await ended).toBe(4);
    expect(project.read('out/a/result.json')).toContain('CANCELLED');
    expect(project.json('out/b/result.json').status).toBe('pass');
  });

  test.each(['SIGINT', 'SIGKILL'] as const)('%s cancels what was submitted', async (signal) => {
    const { child, ended } = startEndless();
    await running(1);
    child.kill(signal);
    await ended;
    await waitFor(
      () => jobs().length === 0,
      () => 'an empty queue',
    );
    expect(child.signalCode).toBe(signal);
  });

  test('the time limit ends a job that does not stop itself', () => {
    const project = open({ 'a.g': muller(2), 'endless.mjs': ENDLESS });
    const flags = ['--executor', 'slurm', '--plugin', './endless.mjs', '--time-limit', '0.5'];
    expect(project.rubato('run', 'check', 'a.g', ...flags)).toMatchObject({
      status: 3,
      output: expect.stringContaining('run.time-limit'),
    });
  });

  test('a submission that is refused says why', () => {
    const { status, output } = open({ 'a.g': muller(2) }).rubato(
      'run',
      'check',
      'a.g',
      '--executor',
      'slurm',
      '--set',
      'executor.partition=absent',
    );
    expect([status, output]).toEqual([2, expect.stringContaining('partition')]);
  });
});
