import { readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { dice } from '../../oracle/dice.js';
import { cases } from '../../support/cases.js';
import { muller } from '../../support/families.js';
import { example, makeProject } from '../../support/project.js';

const READER = example('circuits/bus-reader.g');
const entriesOf = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());

test('each kind of change reruns just the stages that depend on it', () => {
  const project = makeProject({
    'a.g': READER,
    'cells.yaml': example('library-file/cells.yaml'),
    'fanout.mjs': example('fanout-stage/fanout.mjs'),
    'flow.yaml': example('fanout-stage/flow.yaml'),
  });
  const reruns = (...flags) => {
    const { stdout } = project.rubato(
      'run',
      'flow.yaml',
      'a.g',
      '--set',
      'techmap.library=cells.yaml',
      '--json',
      ...flags,
    );
    return JSON.parse(stdout)
      .designs[0].timings.flatMap(({ id, cached }) => (cached || id === 'html' ? [] : id))
      .join(' ');
  };
  const mapping = 'techmap fanout verify constraints independence emit';
  expect(reruns()).toBe(`parse library explore csc synthesis decompose ${mapping}`);
  expect(reruns()).toBe('');
  expect(reruns('--set', 'techmap.attempts=77')).toBe('techmap');
  expect(reruns('--set', 'techmap.reset=rst')).toBe(mapping);
  expect(reruns('--set', 'engines.verifier=exact')).toBe('techmap verify emit');
  expect(reruns('--from', 'constraints')).toBe('constraints independence emit');
  project.write({ 'fanout.mjs': `${project.read('fanout.mjs')}// Another version.\n` });
  expect(reruns()).toBe('fanout');
  project.write({ 'cells.yaml': project.read('cells.yaml').replace('[1, 3]', '[1, 2]') });
  expect(reruns()).toBe(`library decompose ${mapping}`);
  project.write({ 'a.g': `${READER}# A remark.\n` });
  expect(reruns()).toBe('parse');
});

test('damaged entries are computed again', () => {
  const project = makeProject({ 'a.g': READER });
  project.rubato('run', 'map', 'a.g', '--out', 'first');
  for (const path of entriesOf(project.path('.rubato/cache'))) truncateSync(path, statSync(path).size >> 1);
  expect(project.rubato('run', 'map', 'a.g', '--out', 'second').status).toBe(0);
  expect(project.tree('second')).toEqual(project.tree('first'));
});

test('the cache keeps to its bound', () => {
  const project = makeProject({ 'a.g': muller(8), 'rubato.config.yaml': 'cache: { maxMegabytes: 0.02 }' });
  expect(project.rubato('run', 'synth', 'a.g').status).toBe(0);
  const sizes = entriesOf(project.path('.rubato/cache')).map((path) => statSync(path).size);
  expect(sizes.reduce((a, b) => a + b, 0)).toBeLessThanOrEqual(0.02 * 2 ** 20);
});

test('two runs at once, other folders and more workers give the same bytes', async () => {
  const files = { 'a.g': READER, 'b.g': muller(4), 'with space/c d.g': example('circuits/arbiter.g') };
  const [one, other] = [makeProject(files), makeProject(files)];
  const command = ['run', 'map', ...Object.keys(files)];
  expect(one.rubato(...command, '--jobs', '1', '--no-cache').status).toBe(0);
  const runs = ['out', 'out', 'twin'].map((out) => other.start(...command, '--jobs', '2', '--out', out).ended);
  expect(await Promise.all(runs)).toEqual([0, 0, 0]);
  expect(other.tree('out')).toEqual(one.tree('out'));
  expect(other.tree('twin')).toEqual(one.tree('out'));
});

test('a run that is killed at random points resumes to the same bytes', async () => {
  const command = ['run', 'map', 'a.g', '--jobs', '1'];
  const whole = makeProject({ 'a.g': READER });
  const started = performance.now();
  whole.rubato(...command);
  const [duration, roll] = [performance.now() - started, dice(1)];
  for (let round = 0; round < cases(20, 1 / 8); round++) {
    const project = makeProject({ 'a.g': READER });
    const { child, ended } = project.start(...command);
    await sleep((duration * roll.between(25, 100)) / 100);
    child.kill('SIGKILL');
    await ended;
    expect(project.rubato(...command).status).toBe(0);
    expect(project.tree('out')).toEqual(whole.tree('out'));
  }
});
