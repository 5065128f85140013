import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { corpus, corpusPath } from '../../../support/corpus.js';
import { diagnosticOf, errorsOf, passing, run } from '../../../support/flows.js';
import { buffer, cellsOf, load } from '../../../support/libraries.js';
import { example } from '../../../support/project.js';

const LIBERTY = example('library-file/cells.lib');

test('with a fan-out, a Liberty delay is taken at that load, in units of 10 ps', async () => {
  const outcome = await passing(load('a.lib.gz', gzipSync(LIBERTY), { 'library.fanout': 4 }));
  const { INV, SPARE, ...rest } = cellsOf(outcome);
  expect(INV).toMatchObject({ rise: [7, 13], fall: [3, 7] });
  expect(SPARE.dontUse).toBe(true);
  expect(Object.keys(rest)).toEqual(['NAND2', 'LATCH']);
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

test('a file that was read before is read again once its text, its options or what it includes have changed', async () => {
  const including = LIBERTY.replace(/cell\s*\(/, (cell) => `include_file (more.inc); ${cell}`);
  const withMore = (name) => ({
    'a.lib': including,
    'more.inc': `cell (${name}) { area : 1; pin (Y) { direction : output; function : "1"; } }`,
  });
  const read = async (files, set) =>
    cellsOf(await passing(run({ stages: { library: null } }, '', { 'library.use': 'a.lib', ...set }, { files })));
  const first = await read({ 'a.lib': LIBERTY }, { 'library.fanout': 4 });
  expect(await read({ 'a.lib': LIBERTY }, { 'library.fanout': 4 })).toEqual(first);
  expect(await read({ 'a.lib': LIBERTY.replace('NAND2', 'NAND_') }, { 'library.fanout': 4 })).toHaveProperty('NAND_');
  expect((await read({ 'a.lib': LIBERTY }, { 'library.fanout': 4, 'library.scale': 1000 })).INV).not.toEqual(first.INV);
  expect(await read(withMore('ONE'))).toHaveProperty('ONE');
  expect(await read(withMore('TWO'))).toHaveProperty('TWO');
});
