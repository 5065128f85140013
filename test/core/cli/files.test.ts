import { cpSync, existsSync, lstatSync, readdirSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { example, makeProject, ROOT } from '../../support/project.js';

const SPEC = example('circuits/c-element.g');
const inTheWay = { status: 2, output: expect.stringContaining('output.in-the-way') };

function mapped() {
  const project = makeProject({ 'a.g': SPEC });
  expect(project.rubato('run', 'map', 'a.g', '--without', 'html').status).toBe(0);
  const circuit = () =>
    Object.fromEntries(project.json('out/a/result.json').files.map((name) => [name, project.read(`out/a/${name}`)]));
  return { project, circuit: circuit() };
}

test('verify, check and a refused run leave the whole circuit, and no verdict but their own', () => {
  const { project, circuit } = mapped();
  expect(Object.keys(circuit)).toEqual(expect.arrayContaining(['circuit.v', 'constraints.json', 'spec.g']));
  expect(project.rubato('run', 'verify', 'a.g', '--netlist', 'out/a/circuit.v', '--without', 'html').status).toBe(0);
  project.write({ 'a.g': SPEC.replaceAll(/\bc\b/g, 'z') });
  expect(project.rubato('run', 'check', 'a.g')).toMatchObject({
    status: 0,
    output: expect.stringContaining('latest.spec.g'),
  });
  expect(project.read('out/a/latest.spec.g')).toContain('z+');
  expect(project.rubato('run', 'map', 'a.g', '--frozen').status).toBe(2);
  expect(project.tree('out/a')).toMatchObject(circuit);
  expect(project.json('out/a/result.json')).toMatchObject({
    status: 'error',
    kept: { status: 'pass', files: Object.keys(circuit) },
  });
  expect(
    ['junit.xml', 'a/report.html', 'a/latest.spec.g'].filter((name) => existsSync(project.path(`out/${name}`))),
  ).toEqual([]);
});

test('a file that is read through a link is not replaced, and nor is a link', () => {
  const { project, circuit } = mapped();
  symlinkSync('out/a/spec.g', project.path('link.g'));
  symlinkSync('a', project.path('out/link'));
  expect(
    project.rubato(
      'run',
      'map',
      'link.g',
      '--set',
      'techmap.reset=rst',
      '--set',
      'parse.inputDelay=[3,4]',
      '--without',
      'html',
    ),
  ).toMatchObject(inTheWay);
  expect(project.tree('out/a')).toMatchObject(circuit);
  symlinkSync('absent', project.path('controller.g'));
  expect(project.rubato('init').status).toBe(2);
  expect(lstatSync(project.path('controller.g')).isSymbolicLink()).toBe(true);
});

test('a folder of format 1 without a ledger is replaced, unless a file in it was edited', () => {
  const project = makeProject({ 'a.g': SPEC });
  cpSync(join(ROOT, 'test/fixtures/format-1/stored'), project.path('out'), { recursive: true });
  const touch = (seconds) => utimesSync(project.path('out/a/netlist.json'), seconds, seconds);
  touch(Date.now() / 1000 + 60);
  cpSync(project.path('out'), project.path('edited'), { recursive: true, preserveTimestamps: true });
  touch(1);
  expect(project.rubato('run', 'map', 'a.g', '--without', 'html', '--out', 'edited')).toMatchObject(inTheWay);
  expect(project.rubato('run', 'map', 'a.g', '--without', 'html').status).toBe(0);
  expect(project.read('out/a/netlist.json')).not.toBe(project.read('edited/a/netlist.json'));
});

test('the cache removes no file that is only named like an entry', () => {
  const name = `store/${'0'.repeat(64)}`;
  const project = makeProject({
    'a.g': SPEC,
    [name]: 'x'.repeat(20_000),
    '.rubatorc': 'cache: { folder: store, maxMegabytes: 0.01 }',
  });
  expect(project.rubato('run', 'check', 'a.g', '--without', 'html').status).toBe(0);
  expect(readdirSync(project.path('store')).length).toBeGreaterThan(1);
  expect(existsSync(project.path(name))).toBe(true);
});

test('only the documented configuration files are read', () => {
  const project = makeProject({
    'a.g': SPEC,
    '.config/config.js': "require('fs').writeFileSync('ran', '')",
    'package.json': '{ "cosmiconfig": { "searchPlaces": ["other.json"] } }',
    'other.json': '{ "out": "wrong" }',
    'rubato.config.yaml': '',
    'rubato.config.mjs': "export default { out: 'right' }",
  });
  expect(project.rubato('run', 'check', 'a.g', '--without', 'html').status).toBe(0);
  expect(['ran', 'wrong', 'right'].map((name) => existsSync(project.path(name)))).toEqual([false, false, true]);
  rmSync(project.path('rubato.config.mjs'));
  project.write({ 'package.json': '{ "rubato": { "jobs": 0 } }' });
  expect(project.rubato('run', 'check', 'a.g', '--out', 'right').output).toMatch(/package\.json.*config\.invalid/);
  expect(project.json('right/a/result.json').status).toBe('error');
});
