import { expect, test } from 'vitest';
import { codesOf, diagnosticOf, passing, run } from '../../../support/flows.js';
import { example } from '../../../support/project.js';
import { readSpec } from '../../../support/specs.js';

const READER = example('circuits/bus-reader.g');
const DEFAULTS = { 'parse.inputDelay': [20, 25], 'parse.outputDelay': [1, 2] };

test('the extension names the format, unless an option does', async () => {
  expect(codesOf(await run('check', READER, {}, { name: 'spec.txt' }))).toEqual(['file.unknown-format']);
  await passing(run('check', READER, { 'parse.format': 'g' }, { name: 'spec.txt' }));
});

test('default delays go by the kind of signal', async () => {
  const { signals, transitions } = readSpec((await passing(run('synth', READER, DEFAULTS))).files['spec.g']);
  const delays = transitions.flatMap(({ signal, rules }) =>
    rules.map(({ delay }) => `${signals[signal].kind} ${delay}`),
  );
  expect(new Set(delays)).toEqual(new Set(['input 20,25', 'output 1,2']));
});

test('a file with delays of its own keeps them, and says so', async () => {
  const outcome = await passing(run('synth', example('circuits/c-element.g'), DEFAULTS));
  expect(outcome.files['spec.g']).toContain('[20,50]');
  expect(diagnosticOf(outcome, 'parse.defaults-unused')).toBeDefined();
});
