import { describe, expect, test } from 'vitest';
import { codesOf, diagnosticOf, errorsOf, passing, run } from '../../../support/flows.js';

const arc = (from, table) => `timing () { related_pin : "${from}"; cell_rise ${table} cell_fall ${table} }`;
const flat = (time) => `(scalar) { values ("${time}"); }`;
const gate = (name, text, table = flat(0.1), more = '', pin = '') =>
  `cell (${name}) { area : 1; ${more} pin (A) { direction : input; ${pin} } pin (Y) { direction : output; function : "${text}"; ${arc('A', table)} } }`;
const library = (body, head = '') => `library (l) { ${head}\n${body}\n}\n`;

const load = (files, set = {}) =>
  run({ stages: { library: {} } }, '', { 'library.use': Object.keys(files)[0], ...set }, { files });
const cellOf = ({ files }, name) => files['library.yaml'].split('\n').find((line) => line.includes(`name: "${name}"`));

describe('include_file', () => {
  test('is followed, from the folder of the file that has it', async () => {
    const files = {
      'l.lib': library('include_file (sub/a.inc);'),
      'sub/a.inc': 'include_file ("b.inc");',
      'sub/b.inc': gate('INV', '!A'),
    };
    expect(cellOf(await passing(load(files)), 'INV')).toBeDefined();
  });

  test.each([
    ['a missing file', {}, 'library.not-found', 'l.lib', 2],
    ['a circle', { 'a.inc': '\n\ninclude_file (a.inc);' }, 'library.too-big', 'a.inc', 3],
    ['a fault in the file', { 'a.inc': `\n\n\n${gate('INV', '!(A')}` }, 'library.syntax', 'a.inc', 4],
  ])('locates %s', async (_, more, code, file, line) => {
    const outcome = await load({ 'l.lib': library('include_file (a.inc);'), ...more });
    expect(errorsOf(outcome)).toMatchObject([{ code, file, line }]);
  });
});

describe('tables', () => {
  const BY_LOAD = 'lu_table_template (t) { variable_1 : total_output_net_capacitance; index_1 ("0, 10"); }';
  const AT_ONE_LOAD = { 'library.fanout': 1, 'library.spread': 0 };

  test('of several files, each in its own units, make one library with one smallest inverter', async () => {
    const files = {
      'gates.lib': library(
        gate('BUF', 'A', '(t) { values ("100, 1100"); }'),
        `time_unit : "1ps"; capacitive_load_unit (1, ff); ${BY_LOAD}`,
      ),
      'inverters.lib': library(gate('INV', '!A', flat(0.1), '', 'capacitance : 0.003;')),
    };
    const outcome = await passing(load(files, { ...AT_ONE_LOAD, 'library.use': Object.keys(files) }));
    expect(cellOf(outcome, 'BUF')).toContain('[ 40, 40 ]');
  });

  test.each([
    ['default_input_pin_cap : 2;', ''],
    ['', 'rise_capacitance : 2; fall_capacitance : 1;'],
  ])('take a capacitance from %s%s', async (head, pin) => {
    const files = { 'l.lib': library(gate('INV', '!A', '(t) { values ("0.1, 1.1"); }', '', pin), head + BY_LOAD) };
    expect(cellOf(await passing(load(files, AT_ONE_LOAD)), 'INV')).toContain('[ 30, 30 ]');
  });

  test('cover every load of another output that they depend on', async () => {
    const axes = ['related_out_total_output_net_capacitance', 'total_output_net_capacitance', 'input_net_transition'];
    const template = axes.map((name, at) => `variable_${at + 1} : ${name}; index_${at + 1} ("0, 10");`).join(' ');
    const table = '(t) { values ("0.1, 9", "1.1, 9", "0.5, 9", "1.5, 9"); }';
    const files = {
      'l.lib': library(gate('INV', '!A', table, '', 'capacitance : 1;'), `lu_table_template (t) { ${template} }`),
    };
    expect(cellOf(await passing(load(files, AT_ONE_LOAD)), 'INV')).toContain('[ 20, 60 ]');
  });

  test('of a very fast cell never let it take no time', async () => {
    expect(cellOf(await passing(load({ 'l.lib': library(gate('INV', '!A', flat(0.004))) })), 'INV')).toContain(
      '[ 0.3, 0.5 ]',
    );
  });
});

test.each([
  'is_isolation_cell : true;',
  'is_level_shifter : true;',
  'is_clock_gating_cell : true;',
  'clock_gating_integrated_cell : latch_posedge;',
  'pad_cell : true;',
  'always_on : true;',
  'area : 0;',
  'pin (D) { direction : input; timing () { related_pin : A; timing_type : setup_falling; } }',
])('a cell with %s is not for mapping', async (attribute) => {
  const outcome = await passing(load({ 'l.lib': library(gate('INV', '!A') + gate('ODD', 'A', flat(0.1), attribute)) }));
  expect([cellOf(outcome, 'INV'), cellOf(outcome, 'ODD')].map((line) => line.includes('dontUse'))).toEqual([
    false,
    true,
  ]);
});

test('a cell that cannot be read is left out with a located warning, and costs no other', async () => {
  const outcome = await passing(load({ 'l.lib': library(`${gate('INV', '!A')}\n${gate('ODD', 'A & Z')}`) }));
  expect([cellOf(outcome, 'INV') !== undefined, cellOf(outcome, 'ODD')]).toEqual([true, undefined]);
  expect(diagnosticOf(outcome, 'library.invalid')).toMatchObject({ severity: 'warning', line: 3 });
  expect(diagnosticOf(outcome, 'library.omitted').notes.join()).toContain('ODD');
});

describe('a corner', () => {
  const withCorner = (cells) =>
    load(
      { 'l.lib': library(gate('INV', '!A') + gate('BUF', 'A')), 'c.lib': library(cells) },
      { 'library.corners': { hot: 'c.lib' } },
    );

  test('that lacks a cell keeps mapping from it', async () => {
    expect(cellOf(await passing(withCorner(gate('INV', '!A'))), 'BUF')).toContain('dontUse');
  });

  test.each([gate('INV', 'A'), gate('OTHER', 'A')])('of another library is refused', async (cells) => {
    expect(codesOf(await withCorner(cells))).toEqual(['library.invalid']);
  });
});
