import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { muller } from '../../support/families.js';
import { example, makeProject, ROOT } from '../../support/project.js';

const FILES = {
  'a.g': example('circuits/bus-reader.g'),
  'cells.yaml': example('library-file/cells.yaml'),
  'fanout.mjs': example('fanout-stage/fanout.mjs'),
  'flow.yaml': example('fanout-stage/flow.yaml'),
};
const ARGUMENTS = ['flow.yaml', 'a.g', '--set', 'techmap.library=cells.yaml'];

test('--frozen says which specification, library or plugin moved', () => {
  const project = makeProject(FILES);
  expect(project.rubato('run', ...ARGUMENTS, '--lock').status).toBe(0);
  const lock = project.read('rubato.lock');
  expect(project.rubato('run', ...ARGUMENTS, '--frozen').status).toBe(0);
  for (const [name, remark, named] of [
    ['a.g', '#', 'a.g'],
    ['cells.yaml', '#', 'cells.yaml'],
    ['fanout.mjs', '//', 'fanout'],
  ]) {
    project.write({ ...FILES, [name]: `${FILES[name]}${remark} changed\n` });
    const { status, output } = project.rubato('run', ...ARGUMENTS, '--frozen');
    expect(status).toBe(1);
    expect(output.slice(output.indexOf('lock.drift'))).toContain(named);
  }
  expect(project.read('rubato.lock')).toBe(lock);
});

test('a bundle replays in an empty folder', () => {
  const [here, there] = [makeProject(FILES), makeProject()];
  expect(here.rubato('bundle', ...ARGUMENTS, '--archive', there.path('run.tgz')).status).toBe(0);
  expect(there.rubato('replay', 'run.tgz', '--frozen')).toMatchObject({ status: 0 });
  expect(there.tree('out')).toEqual(here.tree('out'));
});

test('diff fails on a regression, and on no improvement', () => {
  const project = makeProject({ 'a.g': muller(2) });
  project.rubato('run', 'map', 'a.g', '--out', 'small');
  project.rubato('run', 'map', 'a.g', '--out', 'large', '--set', 'techmap.reset=rst');
  const worse = project.rubato('diff', 'small', 'large', '--fail-on-regression');
  expect(worse).toMatchObject({ status: 1, output: expect.stringMatching(/techmap\.area.*worse/) });
  expect(project.rubato('diff', 'large', 'large', '--fail-on-regression').status).toBe(0);
});

test('what format 1 stored still opens', () => {
  const project = makeProject();
  cpSync(join(ROOT, 'test/fixtures/format-1'), project.folder, { recursive: true });
  expect(project.rubato('replay', 'bundle.tgz', '--out', 'replayed')).toMatchObject({ status: 0 });
  const library = ['--set', 'techmap.library=cells.yaml'];
  expect(project.rubato('run', 'verify', 'a.g', '--netlist', 'stored/a/netlist.json', ...library).status).toBe(0);
  expect(project.rubato('diff', 'stored', 'replayed').status).toBe(0);
  // A later version may make other outputs. It must read the lock file, and find the inputs unchanged.
  const { status, output } = project.rubato('run', ...ARGUMENTS, '--frozen');
  expect([0, 1]).toContain(status);
  expect(output).not.toMatch(/record\.|input .* changed/);
  project.write({ 'rubato.lock': project.read('rubato.lock').replace('"format": 1', '"format": 99') });
  expect(project.rubato('run', ...ARGUMENTS, '--frozen')).toMatchObject({
    status: 2,
    output: expect.stringContaining('record.invalid'),
  });
});
