import { definePlugin, defineStage, z } from 'rubato-eda';
import { describe, expect, test } from 'vitest';
import { codesOf, diagnosticOf, passing, run, runOnNetlist } from '../../../support/flows.js';
import { compileTestbench, icarus } from '../../../support/icarus.js';
import { example } from '../../../support/project.js';
import { smallLiberty } from '../../../support/small-kit.js';
import { BUFFER, gate, netlistOf, ring, TOGGLE } from '../../../support/tiny.js';

const INVERTER = ring('a+ b- a- b+');
const WITH_CONSTANT = ring('a+ b+ a- b-', { outputs: 'b c', more: '.initial state !a !b c\n' });
const cellsOf = ({ files }) => JSON.parse(files['netlist.json']).gates.flatMap(({ cell }) => cell ?? []);
const startPremises = ({ files }) =>
  JSON.parse(files['constraints.json'])
    .premises.filter(({ kind }) => kind === 'initial-state')
    .map(({ statement }) => statement);

describe('power-up', () => {
  test('a circuit whose inputs do not settle it keeps its ports, and says so', async () => {
    const outcome = await passing(run('map', TOGGLE));
    expect(diagnosticOf(outcome, 'techmap.no-reset').severity).toBe('warning');
    expect(startPremises(outcome)).toEqual([expect.stringContaining('there is no reset')]);
    expect(outcome.files['circuit.v']).not.toContain('rst');
  });

  test('a C-element whose inputs agree starts by itself', async () => {
    const outcome = await passing(run('map', example('circuits/c-element.g')));
    expect(diagnosticOf(outcome, 'techmap.no-reset')).toBeUndefined();
    expect(startPremises(outcome)).toEqual([]);
  });

  test('asic adds a reset, and states its times', async () => {
    const outcome = await passing(run('asic', TOGGLE));
    expect(diagnosticOf(outcome, 'techmap.no-reset')).toBeUndefined();
    expect(outcome.files['circuit.v']).toContain('input rst;');
    const premises = startPremises(outcome).join('\n');
    expect(premises).toMatch(/held at 1 for at least \d+/);
    expect(premises).toContain(`starts at least ${outcome.metrics['release.wait']} after the release`);
  });
});

describe('the release of a reset', () => {
  const flow = { extends: 'verify', stages: { release: { after: 'verify' } } };
  const released = gate('rst', '0', [0, 0], { initial: 0 });
  const releaseOf = (spec, gates, wait) =>
    runOnNetlist(flow, spec, netlistOf([...gates, released], { reset: { net: 'rst', active: 1, wait } }));
  const late = (delay) => gate('go', '~rst', delay, { initial: 1 });

  test('the environment must wait until it has reached the gates', async () => {
    // An input that comes while `go` is still low makes `both` pulse.
    const gates = [late([5, 9]), gate('b', 'a', [1, 2]), gate('both', 'a & ~go', [1, 2], { initial: 0 })];
    const early = await releaseOf(BUFFER, gates, 4);
    expect(codesOf(early)).toEqual(['verify.hazard']);
    expect(diagnosticOf(early, 'verify.hazard').message).toContain('After the release of rst');
    await passing(releaseOf(BUFFER, gates, 10));
  });

  test('an output that goes first races it, however long the environment waits', async () => {
    const gatesWith = (delay) => [
      late(delay),
      gate('b', '~a & ~rst', [3, 4], { initial: 0 }),
      gate('both', 'b & ~go', [1, 2], { initial: 0 }),
    ];
    const spec = ring('b+ a+ b- a-');
    expect(codesOf(await releaseOf(spec, gatesWith([1, 9]), 100))).toEqual(['verify.hazard']);
    await passing(releaseOf(spec, gatesWith([1, 2]), 100));
  });

  test('a reset that leaves a net open fails', async () => {
    const gates = [gate('b', 'a'), gate('kept', 'kept', [1, 2], { initial: 0 })];
    expect(codesOf(await releaseOf(BUFFER, gates, 10))).toEqual(['techmap.reset']);
  });
});

describe('only cells', () => {
  test('a wire becomes a buffer, and a constant a cell whose input is tied off', async () => {
    expect((await passing(run('map', WITH_CONSTANT))).files['circuit.v']).toContain('assign');
    const { files } = await passing(run('asic', WITH_CONSTANT));
    expect(files['circuit.v']).not.toContain('assign');
    expect(files['circuit.v']).toMatch(/BUF .*\.O\(b\), \.I\(a\).*INV .*\.ON\(c\), \.I\(1'b0\)/s);
    for (const name of ['circuit.v', 'netlist.json'])
      await passing(runOnNetlist('verify', WITH_CONSTANT, { [name]: files[name] }));
    if (icarus) expect(compileTestbench(files)()).toMatch(/PASS/);
  });

  test('one output of a tie cell serves, and two inverters stand for a buffer', async () => {
    const outputs = [
      { pin: 'LO', function: '0' },
      { pin: 'HI', function: '1' },
    ];
    const files = { 'cells.json': JSON.stringify({ extends: 'gates', cells: [{ name: 'TIE', area: 3, outputs }] }) };
    const set = { 'library.use': 'cells.json', 'library.dontUse': ['BUF'] };
    const outcome = await passing(run('asic', WITH_CONSTANT, set, { files }));
    expect(cellsOf(outcome)).toEqual(['INV', 'INV', 'TIE']);
    expect(outcome.files['circuit.v']).toMatch(/TIE .*\.LO\(\), \.HI\(c\)/);
  });

  test('arbitration needs a mutex in the library', async () => {
    const arbiter = example('circuits/arbiter.g');
    await passing(run('asic', arbiter));
    expect(codesOf(await run('asic', arbiter, { 'library.use': 'gates' }))).toEqual(['techmap.no-mutex']);
  });
});

describe('drive strengths', () => {
  const loaded = (flow, spec, load) =>
    run(flow, spec, { 'library.use': 'c.lib', 'library.load': load }, { files: { 'c.lib': smallLiberty() } });

  test.each([
    [0.01, ['inv1'], 1],
    [0.1, ['inv4'], 2.5],
    [0.3, ['inv1', 'buf8'], 6],
  ])('a load of %f pF takes %j', async (load, cells, area) => {
    const outcome = await passing(loaded('asic', INVERTER, load));
    expect([cellsOf(outcome), outcome.metrics['techmap.area']]).toEqual([cells, area]);
    expect(diagnosticOf(outcome, 'verify.overload')).toBeUndefined();
  });

  test('a gate with feedback is buffered, and still verifies', async () => {
    const outcome = await passing(loaded('asic', example('circuits/c-element.g'), 0.3));
    expect(cellsOf(outcome)).toContain('buf8');
  });

  test('a load that no cell can drive fails asic, and is a warning in map', async () => {
    expect(codesOf(await loaded('asic', INVERTER, 1))).toEqual(['verify.overload']);
    expect(diagnosticOf(await passing(loaded('map', INVERTER, 1)), 'verify.overload').severity).toBe('warning');
  });
});

describe('a netlist from another stage', () => {
  const withFirstGate = (change) => (netlist) => ({
    ...netlist,
    gates: netlist.gates.with(0, change(netlist.gates[0])),
  });
  const EDITS = {
    renamed: (netlist) => ({ ...netlist, name: 'other' }),
    assigned: withFirstGate((first) => ({ ...first, cell: undefined, pins: undefined })),
    foreign: withFirstGate((first) => ({ ...first, cell: 'mine', corners: undefined })),
    unwired: withFirstGate((first) => ({ ...first, pins: undefined })),
    weakened: withFirstGate((first) => ({ ...first, cell: 'inv1' })),
  };
  const edit = defineStage({
    name: 'edit',
    summary: 'Changes the netlist',
    needs: ['netlist'],
    gives: ['netlist'],
    options: z.object({ how: z.string() }),
    run: ({ netlist }, { how }) => ({ artifacts: { netlist: EDITS[how](netlist) } }),
  });
  const plugins = [
    definePlugin({ name: 'edit', apiVersion: 1, apply: (hooks) => hooks.register.tap('edit', (to) => to.stage(edit)) }),
  ];
  const edited = (stages) =>
    run(
      { extends: 'asic', stages },
      INVERTER,
      { 'library.use': 'c.lib', 'library.load': 0.1 },
      { files: { 'c.lib': smallLiberty() }, plugins },
    );

  test.each([
    ['renamed', []],
    ['assigned', ['techmap.not-a-cell']],
    ['foreign', ['techmap.not-a-cell']],
    ['unwired', ['techmap.not-a-cell']],
    ['weakened', ['verify.overload']],
  ])('is held to the promises of asic: %s', async (how, codes) => {
    expect(codesOf(await edited({ edit: { after: 'techmap', with: { how } } }))).toEqual(codes);
  });

  test('cannot be shipped past those checks, even if it is verified', async () => {
    const late = (how) => ({ edit: { after: 'release', with: { how } }, again: { uses: 'verify', after: 'edit' } });
    const checked = (options) => ({ last: { uses: 'release', after: 'again', with: options } });
    const unchecked = await edited(late('assigned'));
    expect(diagnosticOf(unchecked, 'flow.unverified').message).toContain('"release" checked another netlist');
    expect(unchecked.status).toBe('fail');
    expect(codesOf(await edited({ ...late('assigned'), ...checked({}) }))).toEqual(['flow.unverified']);
    await passing(edited({ ...late('renamed'), ...checked({ cellsOnly: true, overloads: 'fail' }) }));
  });
});
