import { existsSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { fifo, muller } from '../../support/families.js';
import { example, makeProject } from '../../support/project.js';

const GOOD = example('circuits/c-element.g');
const DEADLOCK = '.inputs a\n.outputs b\n.graph\np a+\na+ b+\n.marking {p}\n';

test('the exit status is the worst over all specifications, and each has its result', () => {
  const project = makeProject({
    'good.g': GOOD,
    'other/good.g': DEADLOCK,
    'bad.g': '.graph\nx+ y+\n',
    'big.g': muller(12),
  });
  const status = (...specs) => project.rubato('run', 'check', ...specs, '--set', 'explore.maxStates=1000').status;
  expect([
    status('good.g'),
    status('good.g', 'other/good.g'),
    status('bad.g', 'other/good.g'),
    status('big.g', 'bad.g'),
  ]).toEqual([0, 1, 2, 3]);
  expect(status('absent.g', 'good.g', 'other/good.g')).toBe(2);
  const folders = readdirSync(project.path('out')).filter((name) => !name.includes('.'));
  const statuses = folders.map((name) => project.json(`out/${name}/result.json`).status);
  expect(statuses).toEqual(['error', 'error', 'limit', 'pass', 'fail']);
});

test('an error shows the line and what to do', () => {
  const { output } = makeProject({ 'a.g': GOOD.replace('c+ b-', 'c+ bb-') }).rubato('run', 'check', 'a.g');
  expect(output).toMatch(/a\.g:9:4: error: .*bb[\s\S]*c\+ bb-[\s\S]*hint: /);
});

test('a failed run leaves no circuit of an earlier one', () => {
  const project = makeProject({ 'a.g': GOOD });
  project.rubato('run', 'map', 'a.g');
  expect(readdirSync(project.path('out/a'))).toEqual(
    expect.arrayContaining([
      'result.json',
      'spec.g',
      'circuit.prs',
      'circuit.v',
      'cells.v',
      'netlist.json',
      'report.html',
    ]),
  );
  project.write({ 'a.g': DEADLOCK });
  expect(project.rubato('run', 'map', 'a.g').status).toBe(1);
  expect(existsSync(project.path('out/a/circuit.v'))).toBe(false);
});

test('a folder that cannot be written is a clear error', () => {
  const project = makeProject({ 'a.g': GOOD, taken: 'a file' });
  expect(project.rubato('run', 'check', 'a.g', '--out', 'taken')).toMatchObject({
    status: 2,
    output: expect.stringContaining('output.unwritable'),
  });
  expect(project.read('taken')).toBe('a file');
});

test('a worker that crashes spoils only its own design', () => {
  const plugin = `export default { name: 'crash', apiVersion: 1, apply: (hooks) => hooks.stage.tap('crash', (stage) =>
    stage.name !== 'parse' ? stage : { ...stage, run: (inputs, ...rest) =>
      inputs.source.name === 'b.g' ? process.abort() : stage.run(inputs, ...rest) }) };`;
  const project = makeProject({ 'a.g': GOOD, 'b.g': GOOD, 'c.g': GOOD, 'crash.mjs': plugin });
  expect(project.rubato('run', 'check', 'a.g', 'b.g', 'c.g', '--jobs', '2', '--plugin', './crash.mjs').status).toBe(4);
  expect(['a', 'b', 'c'].map((name) => project.json(`out/${name}/result.json`).status)).toEqual([
    'pass',
    'error',
    'pass',
  ]);
});

test('a time limit is a limit, and Ctrl-C ends a search', async () => {
  const project = makeProject({ 'a.g': fifo(9) });
  expect(project.rubato('run', 'check', 'a.g', '--time-limit', '0.3').status).toBe(3);
  const { child, ended } = project.start('run', 'check', 'a.g');
  await sleep(1000);
  child.kill('SIGINT');
  expect([await ended, child.signalCode]).toEqual([null, 'SIGINT']);
});

test('the time limit holds across the workers of one design', () => {
  const project = makeProject({ 'a.g': fifo(1000) });
  expect(project.rubato('run', 'modular', 'a.g', '--jobs', '2', '--time-limit', '3').status).toBe(3);
  expect(project.json('out/a/result.json').metrics).not.toHaveProperty('synthesis.literals');
});

test('--to stops early, and a matrix names its best point', () => {
  const project = makeProject({
    'a.g': GOOD,
    'flow.yaml': 'extends: map\nmatrix: { techmap.library: [gates, gc] }\nbest: techmap.cells',
  });
  expect(project.rubato('run', 'map', 'a.g', '--to', 'explore', '--out', 'early').status).toBe(0);
  expect(project.json('early/a/result.json').metrics['explore.states']).toBe(8);
  expect(project.json('early/a/result.json').metrics).not.toHaveProperty('synthesis.literals');
  expect(project.rubato('run', 'flow.yaml', 'a.g').status).toBe(0);
  const { points, metrics } = project.json('out/a/result.json');
  const cells = points.map(({ folder }) => project.json(`out/a/${folder}/result.json`).metrics['techmap.cells']);
  expect([cells.length, metrics['techmap.cells']]).toEqual([2, Math.min(...cells)]);
});

test('list, explain, show and schema describe what there is', () => {
  const project = makeProject();
  expect(project.rubato('list').output).toMatch(/flows[\s\S]*map[\s\S]*stages[\s\S]*techmap/);
  expect(project.rubato('explain', 'map').output).toMatch(/parse[\s\S]*techmap[\s\S]*emit/);
  expect(project.rubato('explain', 'techmap').output).toContain('objective');
  expect(project.rubato('explain', 'techmpa')).toMatchObject({ status: 2, output: expect.stringContaining('techmap') });
  expect(project.rubato('show', 'library', 'use=gates').output).toContain('NAND2');
  expect(JSON.parse(project.rubato('schema').stdout).definitions.explore.properties).toHaveProperty('timing');
});

test.each(['project', 'plugin', 'library'])('init %s gives something that runs, and overwrites nothing', (kind) => {
  const project = makeProject();
  expect(project.rubato('init', kind).status).toBe(0);
  expect(project.rubato('run', 'flow.yaml', 'controller.g')).toMatchObject({ status: 0 });
  expect(project.rubato('init', kind).status).toBe(2);
});
