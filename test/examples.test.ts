import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { full } from './support/cases.js';
import { sum } from './support/flows.js';
import { example, makeProject, ROOT } from './support/project.js';

function open(name) {
  const project = makeProject({ 'controller.g': example('circuits/bus-reader.g') });
  cpSync(join(ROOT, 'examples', name), project.folder, { recursive: true });
  return project;
}

/** Runs the example's flow, and gives the files of the design. */
function filesOf(name, ...flags) {
  const project = open(name);
  expect(project.rubato('run', 'flow.yaml', 'controller.g', ...flags)).toMatchObject({ status: 0 });
  return project.tree('out/controller');
}
const cellsOf = (files) => JSON.parse(files['netlist.json']).gates.flatMap(({ cell }) => cell ?? []);

test('custom-flow sweeps four points', () => {
  const files = filesOf('custom-flow');
  expect(JSON.parse(files['result.json']).points).toHaveLength(4);
  expect(files).toHaveProperty(['spec.pnml']);
});

test('trade-off draws a mark for each distinct circuit, from the smallest to the fastest', () => {
  const project = open('trade-off');
  expect(project.rubato('run', 'flow.yaml', full ? 'two-workers.g' : 'controller.g').status).toBe(0);
  const page = project.read('out/index.html');
  const rows = [...page.matchAll(/<td>(objective=.*?)<\/td><td class="number">(.*?)<\/td><td class="number">(.*?)</g)];
  expect(rows).toHaveLength(6);
  expect(page.match(/<circle/g)).toHaveLength(new Set(rows.map(([, , area, period]) => `${area} ${period}`)).size);
  const fastest = Math.min(...rows.map(([, , , period]) => period));
  expect(Number(rows[0][3])).toBeGreaterThan(fastest);
  expect(Number(rows.find(([, point]) => point === 'objective=period,model=timed')[3])).toBe(fastest);
});

test('fanout-stage adds a metric', () => {
  const files = filesOf('fanout-stage');
  const read = JSON.parse(files['netlist.json']).gates.flatMap((gate) => [
    ...new Set([gate.function, gate.set, gate.reset].join(' ').match(/\w+/g)),
  ]);
  const most = Math.max(...read.map((net) => read.filter((other) => other === net).length));
  expect(JSON.parse(files['result.json']).metrics['fanout.max']).toBe(most);
});

test('replaced-stage writes a bill in place of the Verilog', () => {
  const files = filesOf('replaced-stage');
  const counts = Object.values(JSON.parse(files['bill.json']));
  expect(sum(counts)).toBe(JSON.parse(files['result.json']).metrics['techmap.cells']);
  expect(files).not.toHaveProperty(['circuit.v']);
});

test('swapped-engine verifies with its own engine', () => {
  expect(filesOf('swapped-engine')['result.json']).toContain('a margin on every gate');
});

test('coding-cost makes done smaller than the default cost does', () => {
  const project = open('coding-cost');
  // With the names exchanged, done is the output that the default cost leaves with two inputs.
  const exchange = (name) => (name === 'done' ? 'select' : 'done');
  project.write({ 'controller.g': project.read('controller.g').replace(/\b(done|select)\b/g, exchange) });
  const inputsOfDone = (...flags) => {
    expect(project.rubato('run', 'flow.yaml', 'controller.g', ...flags).status).toBe(0);
    return /^\[done\] = (.*)/m.exec(project.read('out/controller/circuit.eqn'))[1].match(/\w+/g).length;
  };
  expect([inputsOfDone(), inputsOfDone('--set', 'csc.cost=literals')]).toEqual([1, 2]);
});

test('library-file maps on its own cells', () => {
  const cells = cellsOf(filesOf('library-file'));
  expect(cells).toContain('NAND2');
  expect(['INV', 'NAND2', 'NOR2', 'C2', 'DELAY']).toEqual(expect.arrayContaining(cells));
});

test('library-package works as an installed package', () => {
  const project = makeProject({
    'controller.g': example('circuits/bus-reader.g'),
    'flow.yaml': example('library-package/flow.yaml').replace('./index.js', 'rubato-library-tiny'),
  });
  cpSync(join(ROOT, 'examples/library-package'), project.path('node_modules/rubato-library-tiny'), { recursive: true });
  expect(project.rubato('run', 'flow.yaml', 'controller.g')).toMatchObject({ status: 0 });
  expect(project.read('out/controller/library.yaml')).toMatch(/name: "?tiny/);
});

test('ci-job passes under its lock file, and reports to GitHub', () => {
  const project = open('ci-job');
  const { run } = parse(project.read('workflow.yml')).jobs.map.steps.find((step) => step.run?.includes('rubato'));
  const words = run.split(' ').slice(2);
  expect(project.rubato(...words.map((word) => word.replace('--frozen', '--lock'))).status).toBe(0);
  Object.assign(project.env, { GITHUB_ACTIONS: 'true', GITHUB_STEP_SUMMARY: project.path('summary.md') });
  expect(project.rubato(...words).status).toBe(0);
  expect(project.read('summary.md')).toContain('controller');
  expect(project.read('out/junit.xml')).toMatch(/tests="1" failures="0"/);
  project.write({ 'controller.g': '.graph\nx+ y+\n' });
  expect(project.rubato(...words).output).toMatch(/^::error file=controller\.g,line=2/m);
});
