import { expect, test } from 'vitest';
import { diagnosticOf, errorsOf, passing, run } from '../../../support/flows.js';
import { buffer, cellsOf, load } from '../../../support/libraries.js';
import { example } from '../../../support/project.js';

const [GENLIB, LIBERTY] = ['genlib', 'lib'].map((extension) => example(`library-file/cells.${extension}`));

test('a library with nothing that holds state says so', async () => {
  expect(diagnosticOf(await load('gates'), 'library.lacks').message).toMatch(/C-element/);
});

test.each([
  ['a.genlib', GENLIB],
  ['a.lib', LIBERTY],
])('%s maps a circuit', async (name, text) => {
  const set = { 'techmap.library': name, 'parse.inputDelay': [100, 200] };
  await passing(run('map', example('circuits/bus-reader.g'), set, { files: { [name]: text } }));
});

test('a library as it was understood reads back the same', async () => {
  const first = await passing(load('gc'));
  expect(cellsOf(await passing(load('again.yaml', first.files['library.yaml'])))).toEqual(cellsOf(first));
});

test.each([
  ['a.yaml', 'cells:\n  - { name: X, area: 1, function: "A &" }'],
  ['a.yaml', 'cells:\n  - { name: X, area: 1, function: "A", delay: [3, 2] }'],
  ['a.genlib', 'GATE INV 1 Y=!A; PIN * INV 1 999 1 0 1 0\nGATE X one Y=A;'],
  ['a.lib', 'library (x) {\n  cell (a) { area : ; }'],
  ['a.yaml', 'cells:\n  - { name: X, area: 1, function: ! A }'],
  ['a.yaml', `cells:\n  - { name: X, area: 1, function: "A'" }`],
  ['a.genlib', '\nGATE X 1 Y=A OR B; PIN * INV 1 999 1 0 1 0'],
  ['a.genlib', 'LATCH X 1 Y=A+Q; PIN * INV 1 999 1 0 1 0 SEQ Y Q ASYNCH\nSEQ Y Q RISING_EDGE'],
  ['a.lib', 'library (x) {\n time_unit : "1e-12s"; }'],
  ['a.lib', 'library (x) {\n include_file (more.lib); }'],
  ['a.lib', buffer('dont_use : yes;')],
  ['a.lib', buffer('pin (Z) { direction : outptu; function : "A"; }')],
  ['a.lib', buffer('statetable ("A", "S") { table : "1 : - : H, 0 : - : L"; }')],
  ['a.lib', buffer('', 'timing () { cell_rise (lost) { index_1 ("1, 2"); values ("1, 2"); } }')],
])('%s is refused at its line %#', async (name, text) => {
  expect(errorsOf(await load(name, text))).toMatchObject([{ file: name, line: 2 }]);
});
