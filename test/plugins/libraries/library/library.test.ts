import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { corpus, corpusPath } from '../../../support/corpus.js';
import { diagnosticOf, errorsOf, passing, run } from '../../../support/flows.js';
import { example } from '../../../support/project.js';

const load = (use, text, set = {}) =>
  run({ stages: { library: { with: { use } } } }, '', set, { files: text && { [use]: text } });
const cellsOf = ({ files }) => Object.fromEntries(parse(files['library.yaml']).cells.map((cell) => [cell.name, cell]));
const buffer = (more, output = '') =>
  `library (x) { cell (X) { pin (A) { direction : input; }\n${more} pin (Y) { direction : output; function : "A"; ${output} } } }`;
const [GENLIB, LIBERTY] = ['genlib', 'lib'].map((extension) => example(`library-file/cells.${extension}`));

test('a genlib delay d becomes [7d, 13d], unless options say otherwise', async () => {
  expect(cellsOf(await passing(load('a.genlib', GENLIB))).INV.delay).toEqual([7, 13]);
  expect(cellsOf(await load('a.genlib', GENLIB, { 'library.scale': 100, 'library.spread': 0.1 })).INV.delay).toEqual([
    90, 110,
  ]);
});

test('a Liberty delay is taken at a fan-out of four, in units of 10 ps', async () => {
  const outcome = await passing(load('a.lib.gz', gzipSync(LIBERTY)));
  const { INV, SPARE, ...rest } = cellsOf(outcome);
  expect(INV).toMatchObject({ rise: [7, 13], fall: [3, 7] });
  expect(SPARE.dontUse).toBe(true);
  expect(Object.keys(rest)).toEqual(['NAND2', 'LATCH']);
});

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

test.each([
  ['latch (S, N) { enable : "A"; enable_also : "A"; data_in : "A"; }', '', 'master-slave'],
  ['latch (S, N) { enable : "A"; data_in : "A"; claer : "A"; }', '', 'claer'],
  ['latch (S, N) { enable : "A"; }', '', 'only one of'],
  ['pin (S) { direction : internal; input_map : "A"; }', '', 'maps the inputs'],
  ['', 'x_function : "A";', 'unknown'],
  ['', 'driver_type : open_drain;', 'one way'],
])('a cell with %s%s is left out', async (more, output, reason) => {
  expect(errorsOf(await load('a.lib', buffer(more, output)))[0].message).toContain(reason);
});

test('a state table that lacks rows earns a warning', async () => {
  const warning = async (rows) =>
    diagnosticOf(await load('a.lib', buffer(`statetable ("A", "S") { table : "${rows}"; }`)), 'library.incomplete');
  expect(await warning('H : - : H')).toMatchObject({ line: 2 });
  expect(await warning('L/H : - : L/H')).toBeUndefined();
});

describe.skipIf(!corpus)('the corpus', () => {
  test('has a C-element and a mutex as state tables', async () => {
    const cells = Object.values(cellsOf(await passing(load(corpusPath('libraries/cellsmith-excerpt.lib')))));
    expect(cells.filter(({ outputs }) => outputs?.length === 2).length).toBeGreaterThan(0);
  });
});
