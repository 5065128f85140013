// Each kind of extension, as a plugin of a user would register it, changes what a run gives.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { countLiterals, parseFormula } from 'rubato-eda/model';
import { expect, test } from 'vitest';
import { diagnosticOf, passing, run } from './support/flows.js';
import { EXACT, liberty, MEASURE, measured, moduleOf } from './support/layout.js';
import { example, makeProject, ROOT } from './support/project.js';
import { readSpec } from './support/specs.js';
import { BUFFER, pluginOf, ring } from './support/tiny.js';

const READER = example('circuits/bus-reader.g');
const INVERTER = ring('a+ b- a- b+');

const offering = (kind, extension) => ({
  plugins: [pluginOf((registry) => registry.extension(kind, { name: 'own', summary: '', load: () => extension }))],
});
const cellsOf = ({ files }) => JSON.parse(files['netlist.json']).gates.map(({ cell }) => cell);
const cell = (name, area, behaviour) => ({ name, area, delay: [1, 2], ...behaviour });

/** The delay of a buffer, with a file in a format of the user's own under an option of `netlist`. */
async function delayWithOwn(option, text, more) {
  const files = { 'n.v': moduleOf('BUF u (.A(a), .Y(b));'), 'tiny.lib': liberty(), 'n.own': text };
  const set = { ...EXACT, ...MEASURE, [`netlist.${option}`]: 'n.own' };
  return measured(await passing(run('verify', BUFFER, set, { files, netlist: 'n.v', ...more })));
}

/** A project whose configuration loads one extension, given as source text. */
const projectOffering = (kind, source) =>
  makeProject({
    'a.g': BUFFER,
    'b.g': INVERTER,
    'rubato.config.yaml': 'plugins: [./own.mjs]',
    'own.mjs': `const provider = { name: 'own', summary: '', load: () => (${source}) };
      const register = (registry) => registry.extension('${kind}', provider);
      export default { name: 'own', apiVersion: 1, apply: (hooks) => hooks.register.tap('own', register) };`,
  });

const KINDS = {
  async specFormat(kind) {
    const format = { read: ({ text }) => ({ net: readSpec(ring(text)), diagnostics: [] }), write: () => 'written' };
    const flow = { extends: 'check', stages: { export: { after: 'parse', with: { format: 'own' } } } };
    const outcome = await passing(run(flow, 'a+ b+ a- b-', {}, { name: 'word.own', ...offering(kind, format) }));
    expect([outcome.metrics['explore.states'], outcome.files['spec.own']]).toEqual([4, 'written']);
  },

  async netlistFormat(kind) {
    const gateOf = (text) => ({ output: 'b', function: parseFormula(text), rise: [1, 2], fall: [1, 2] });
    const format = { read: ({ text }) => ({ name: 'top', gates: [gateOf(text)], environment: [], diagnostics: [] }) };
    const statusOf = async (text) =>
      (await run('verify', BUFFER, {}, { files: { 'b.own': text }, netlist: 'b.own', ...offering(kind, format) }))
        .status;
    expect([await statusOf('a'), await statusOf('a & b')]).toEqual(['pass', 'fail']);
  },

  async parasiticsFormat(kind) {
    const read = ({ text }) => ({ nets: [{ name: 'b', picofarads: [Number(text), Number(text)] }], diagnostics: [] });
    expect(await delayWithOwn('spef', '0.5', offering(kind, { read }))).toEqual([[60, 60]]);
  },

  async delayFormat(kind) {
    const pathOf = (time) => ({ from: 'A', to: 'Y', rise: [time, time], fall: [time, time] });
    const read = ({ text }) => ({
      cells: [{ cell: 'BUF', paths: [pathOf(Number(text))] }],
      wires: [],
      diagnostics: [],
    });
    expect(await delayWithOwn('sdf', '0.5', offering(kind, { read }))).toEqual([[50, 50]]);
  },

  async constraintsFormat(kind) {
    const format = {
      write: ({ gates }, _, { nanoseconds }) => `${gates.map(({ output }) => output)} in ${nanoseconds}`,
    };
    const { files } = await passing(run('map', INVERTER, { 'constraints.nanoseconds': 2 }, offering(kind, format)));
    expect(files['constraints.own']).toBe('b in 2');
    expect(files['constraints.sdc']).toContain('set_max_delay');
  },

  async library(kind) {
    const library = { extends: 'gates', cells: [cell('TINY', 1, { function: '~A' })] };
    const outcome = await passing(run('map', INVERTER, { 'library.use': 'own' }, offering(kind, library)));
    expect(cellsOf(outcome)).toEqual(['TINY']);
  },

  async technology(kind) {
    const cells = [cell('TINY', 1, { function: '~A' }), cell('SMALL', 2, { function: '~A' })];
    const files = { 'kit/cells/typical.json': JSON.stringify({ extends: 'gates', cells }) };
    const more = { files, ...offering(kind, { folders: ['cells'], typical: 'typical.json', dontUse: ['T*', 'INV'] }) };
    const outcome = await passing(run('map', INVERTER, { 'library.use': 'own', 'library.pdk': 'kit' }, more));
    expect(cellsOf(outcome)).toEqual(['SMALL']);
  },

  async libraryFormat(kind) {
    const outputs = [{ pin: 'Y', function: parseFormula('~A'), rise: [1, 2], fall: [1, 2] }];
    const cellNamed = (name) => ({ name, area: 1, kind: 'combinational', inputs: ['A'], outputs });
    const read = ({ text }) => ({
      library: { name: 'inverters', cells: [cellNamed(text)], omitted: [] },
      extends: 'gates',
      diagnostics: [],
    });
    const more = { files: { 'cells.own': 'NAMED' }, ...offering(kind, { read }) };
    expect(cellsOf(await passing(run('map', INVERTER, { 'library.use': 'cells.own' }, more)))).toEqual(['NAMED']);
  },

  async codingCost(kind) {
    const wasteful = offering(kind, { cost: ({ logic }) => -countLiterals(logic.equations) });
    const literalsBy = async (cost) =>
      (await passing(run('synth', READER, { 'csc.cost': cost }, wasteful))).metrics['synthesis.literals'];
    expect(await literalsBy('own')).toBeGreaterThan(await literalsBy('literals'));
  },

  async codingCandidates(kind) {
    const remedyOf = async (...refinements) => {
      const { metrics } = await passing(run('synth', READER, {}, offering(kind, { propose: () => refinements })));
      return { signals: metrics['csc.signals'], orderings: metrics['csc.orderings'] };
    };
    expect(await remedyOf({ first: 'select-', second: 'done-' })).toEqual({ signals: 0, orderings: 1 });
    expect(await remedyOf()).toEqual({ signals: 1, orderings: 0 });
    // This one would deadlock.
    expect(await remedyOf({ first: 'done-', second: 'latch-' })).toEqual({ signals: 1, orderings: 0 });
  },

  async decompositionCandidates(kind) {
    const spec = ring('c+ a+ b- c- a- b+', { inputs: 'a c' });
    const cells = [cell('INV', 50, { function: '~A' }), cell('NC2', 1, { set: '~A & ~B', reset: 'A & B' })];
    const files = { 'cells.json': JSON.stringify({ cells }) };
    const set = { 'library.use': 'cells.json', 'decompose.alternatives': 0 };
    const cellsWith = async (...forms) =>
      cellsOf(await passing(run('map', spec, set, { files, ...offering(kind, { propose: () => forms }) })));
    const form = (up, down) => ({ set: parseFormula(up), reset: parseFormula(down) });
    expect(await cellsWith(form('~a & ~c', 'a & c'))).toEqual(['NC2']);
    expect(await cellsWith()).toEqual(['INV']);
    // This one would switch too early.
    expect(await cellsWith(form('~b & ~c', 'b & c'))).toEqual(['INV']);
  },

  async matchFilter(kind) {
    const holding = async (allows) => {
      const outcome = await passing(run('map', example('circuits/c-element.g'), {}, offering(kind, { allows })));
      return cellsOf(outcome).filter((name) => /^G?C/.test(name));
    };
    expect(await holding(() => true)).toHaveLength(1);
    expect(await holding((match) => match.cell.kind !== 'state')).toEqual([]);
  },

  async repairStrategy(kind) {
    const set = { 'techmap.strategies': ['own'], 'verify.separations': [{ from: 'a+', to: 'b+', min: 9 }] };
    const repair = (plan) => run('map', BUFFER, set, offering(kind, { title: 'a way of my own', plan: () => plan }));
    expect(diagnosticOf(await passing(repair({})), 'techmap.repaired').message).toContain('tried a way of my own');
    expect((await repair(undefined)).status).toBe('fail');
  },

  reporter(kind) {
    const project = projectOffering(
      kind,
      `{ design: ({ metrics }) => ({ 'states.txt': String(metrics['explore.states']) }),
        batch: ({ results }) => ({ 'all.txt': results.map(({ status }) => status).join() }) }`,
    );
    expect(project.rubato('run', 'check', 'a.g', 'b.g', '--jobs', '1').status).toBe(0);
    expect([project.read('out/a/states.txt'), project.read('out/all.txt')]).toEqual(['4', 'pass,pass']);
  },

  executor(kind) {
    const project = projectOffering(
      kind,
      `{ async run({ module, orders, options, done, lost }) {
        const { default: runOrder } = await import(module);
        done(0, await runOrder(orders[0]));
        lost(1, 'limit', options.reason);
      } }`,
    );
    const flags = ['--executor', 'own', '--set', 'executor.reason=queue-full'];
    expect(project.rubato('run', 'check', 'a.g', 'b.g', ...flags).status).toBe(3);
    expect(project.json('out/a/result.json').status).toBe('pass');
    expect(project.json('out/b/result.json').diagnostics).toMatchObject([{ code: 'run.lost', message: 'queue-full' }]);
  },
};

test.each(Object.keys(KINDS))('an extension of the kind %s takes effect', (kind) => KINDS[kind](kind));

test('every kind of extension has a case', () => {
  const declarations = readFileSync(join(ROOT, 'test/fixtures/declarations.txt'), 'utf8');
  const [members] = /^interface Extensions \{.*?^\}/ms.exec(declarations);
  expect(Object.keys(KINDS).sort()).toEqual(members.match(/(?<=^ {2})\w+/gm).sort());
});
