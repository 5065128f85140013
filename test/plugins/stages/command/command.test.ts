import { expect, test } from 'vitest';
import { codesOf, passing, run } from '../../../support/flows.js';
import { example } from '../../../support/project.js';

const SPEC = example('circuits/c-element.g');
const node = (script, ...args) => [
  process.execPath,
  '-e',
  `const fs = require('fs'), [, a, b] = process.argv; ${script}`,
  ...args,
];
const after = (stage, options) =>
  run({ extends: 'map', stages: { tool: { uses: 'command', after: stage, with: options } } }, SPEC);

test('a tool reads the Verilog, reports a metric, and has its output kept', async () => {
  const script = `console.log(fs.readFileSync(a, 'utf8')); fs.writeFileSync(b, JSON.stringify({ 'tool.score': 7 }))`;
  const metrics = { 'tool.score': { summary: 'A score', unit: '', better: 'higher' } };
  const outcome = await passing(
    after('emit', { run: node(script, '{verilog}', '{metrics}'), log: 'tool.log', metrics }),
  );
  expect(outcome.metrics['tool.score']).toBe(7);
  expect(outcome.files['tool.log']).toContain('module c_element');
});

test('arguments reach it as they are, with no shell', async () => {
  const text = '$(echo a); `b` | c';
  expect(
    (await passing(after('emit', { run: node('console.log(a)', text), log: 'tool.log' }))).files['tool.log'],
  ).toContain(text);
});

test('a netlist that it replaces is verified like any other', async () => {
  const edit = (change) => ({
    replaces: 'netlist',
    run: node(`fs.writeFileSync(b, fs.readFileSync(a, 'utf8')${change})`, '{netlist}', '{out}'),
  });
  await passing(after('techmap', edit('')));
  expect((await after('techmap', edit(".replaceAll('&', '|')"))).status).toBe('fail');
  const relabelled = await after('techmap', edit(".replace(/C2|GC\\d+/, 'NAND2')"));
  expect(codesOf(relabelled)).toEqual(['netlist.cell']);
  expect(codesOf(await after('emit', edit(".replaceAll('&', '|')")))).toEqual(['flow.unverified']);
});

test('a failure, a missing program and a time limit are told apart', async () => {
  expect(codesOf(await after('emit', { run: node('process.exit(3)') }))).toEqual(['command.failed']);
  expect(codesOf(await after('emit', { run: ['no-such-program-anywhere'] }))).toEqual(['command.cannot-run']);
  expect((await after('emit', { run: node('setInterval(() => {}, 1000)'), timeLimit: 0.3 })).status).toBe('limit');
});
