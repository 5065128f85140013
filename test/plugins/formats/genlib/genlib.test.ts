import { expect, test } from 'vitest';
import { passing } from '../../../support/flows.js';
import { cellsOf, load } from '../../../support/libraries.js';
import { example } from '../../../support/project.js';

const GENLIB = example('library-file/cells.genlib');

test('a genlib delay d becomes [7d, 13d], unless options say otherwise', async () => {
  expect(cellsOf(await passing(load('a.genlib', GENLIB))).INV.delay).toEqual([7, 13]);
  expect(cellsOf(await load('a.genlib', GENLIB, { 'library.scale': 100, 'library.spread': 0.1 })).INV.delay).toEqual([
    90, 110,
  ]);
});
