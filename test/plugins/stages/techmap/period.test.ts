import { describe, expect, test } from 'vitest';
import { verifyDesign } from '../../../oracle/index.js';
import { full } from '../../../support/cases.js';
import { corpus, corpusPath, corpusText, loadReferee } from '../../../support/corpus.js';
import { periodClassics, REFEREE_LIMITS } from '../../../support/corpus-sets.js';
import { diagnosticOf, passing, run, runCorpus, sum } from '../../../support/flows.js';
import { expectPinned } from '../../../support/pins.js';
import { example } from '../../../support/project.js';
import { ownStage, ring } from '../../../support/tiny.js';

const PERIOD = { 'techmap.objective': 'period' };
const WORKERS = example('trade-off/two-workers.g');
const ON_GATES = { 'library.use': 'gates', 'parse.inputDelay': [3, 6] };
const ANY = [0, Infinity];

/** Maps, simulates at length, and lets brute force judge the netlist, with some other delays if they are given. */
async function mapAndJudge(spec, set, { delays, flow = 'map', files } = {}) {
  const given = {};
  const plugins = [ownStage({ needs: ['spec', 'netlist'], run: (inputs) => Object.assign(given, inputs) && {} })];
  const stages = { own: { after: 'verify' }, performance: { after: 'own', with: { events: 20_000 } } };
  const outcome = await passing(run({ extends: flow, stages }, spec, set, { plugins, files }));
  const gates = given.netlist.gates.map((gate) => ({ ...gate, ...delays }));
  expect(verifyDesign({ ...given, netlist: { ...given.netlist, gates } }, { maxStates: 200_000 }).findings).toEqual([]);
  expect(outcome.metrics['techmap.period'] / outcome.metrics['performance.simulated']).toBeCloseTo(1, 1);
  return { ...outcome, gates, period: outcome.metrics['performance.simulated'] };
}

test('the period is reported if the inputs have a mean delay, or if it is the objective', async () => {
  const periodOf = async (set) => (await passing(run('map', WORKERS, set))).metrics['techmap.period'];
  expect(await periodOf({})).toBeUndefined();
  expect(await periodOf({ 'parse.inputDelay': [100, 100] })).toBeGreaterThan(400);
});

test('the timed circuit is faster than that for area', async () => {
  const [small, fast] = [await mapAndJudge(WORKERS, ON_GATES), await mapAndJudge(WORKERS, { ...ON_GATES, ...PERIOD })];
  expect(fast.period).toBeLessThan(0.9 * small.period);
  expect(fast.metrics['constraints.count']).toBe(0);
  expect(diagnosticOf(fast, 'techmap.fastest').notes[0]).toMatch(/critical cycles: .*answer/);
});

test.skipIf(!full)('the speed-independent circuit is faster too, and still right for any delays', async () => {
  const set = { ...ON_GATES, 'techmap.model': 'speed-independent' };
  const any = { delays: { rise: ANY, fall: ANY } };
  const [small, fast] = [await mapAndJudge(WORKERS, set, any), await mapAndJudge(WORKERS, { ...set, ...PERIOD }, any)];
  expect(fast.period).toBeLessThan(0.97 * small.period);
});

describe('with a small and a fast inverter', () => {
  const cells = [
    { name: 'SMALL', area: 1, function: '~A', delay: [8, 9] },
    { name: 'FAST', area: 5, function: '~A', delay: [1, 2] },
    { name: 'NAND2', area: 9, function: '~(A & B)', delay: [8, 9] },
  ];
  const files = { 'l.json': JSON.stringify({ cells }) };
  const spec = ring('a+ b- a- b+');
  const cellsOf = async (set) => {
    const { gates } = await mapAndJudge(
      spec,
      { 'library.use': 'l.json', 'parse.inputDelay': [3, 6], ...set },
      { files },
    );
    return gates.map(({ cell }) => cell);
  };

  test.each(['timed', 'speed-independent'])('the critical gate gets the fast one under the model %s', async (model) => {
    expect(await cellsOf({ 'techmap.model': model })).toEqual(['SMALL']);
    expect(await cellsOf({ 'techmap.model': model, ...PERIOD })).toEqual(['FAST']);
  });

  test('a faster cell that breaks a separation is not taken', async () => {
    const set = { ...PERIOD, 'verify.separations': [{ from: 'a+', to: 'b-', min: 8 }] };
    expect(await cellsOf(set)).toEqual(['SMALL']);
  });
});

/** The bounds of a classic's inputs, in the form in which the referee takes them. */
function inputsOf(file) {
  const text = corpusText(file);
  const inputs = [...text.matchAll(/^\.inputs(.*)/gm)].flatMap(([, names]) => names.trim().split(/\s+/));
  const edges = [...text.matchAll(/(\w+)[+-](\/\d+)?/g)].filter(([, signal]) => inputs.includes(signal));
  return Object.fromEntries(edges.map(([edge]) => [edge, [7, 13]]));
}

describe.skipIf(!corpus)('on real libraries', () => {
  test.each(['timed', 'speed-independent'])('asic on sg13g2 gets faster under the model %s', async (model) => {
    const set = {
      'library.use': corpusPath('libraries/sg13g2_stdcell_typ_1p20V_25C.lib'),
      'parse.inputDelay': [2, 4],
      'techmap.model': model,
    };
    const periodOf = async (more) =>
      (await passing(run('asic', example('circuits/bus-reader.g'), { ...set, ...more }))).metrics['techmap.period'];
    expect(await periodOf(PERIOD)).toBeLessThan(await periodOf({}));
  });

  test("eleven classics on Workcraft's library have periods that add up to at most 1550", async () => {
    const set = { ...PERIOD, 'library.use': corpusPath('libraries/workcraft.genlib'), 'parse.inputDelay': [7, 13] };
    const flow = { extends: 'map', stages: { performance: { after: 'constraints' } } };
    const referee = await loadReferee();
    const rows = [];
    for (const file of periodClassics) {
      const { metrics, files } = await passing(runCorpus(flow, file, set), file);
      const spec = referee.readSpec(corpusText(file));
      const netlist = { ...JSON.parse(files['netlist.json']), environment: inputsOf(file) };
      expect(referee.circuit(spec, netlist, REFEREE_LIMITS).failure, file).toBeUndefined();
      expect(metrics['constraints.count'], file).toBe(0);
      rows.push([file, metrics['techmap.area'], Math.round(metrics['performance.simulated'])]);
    }
    expect(sum(rows.map(([, , period]) => period))).toBeLessThanOrEqual(1550);
    await expectPinned('pins/period', ['file', 'techmap.area', 'performance.simulated'], rows);
  }, 900_000);
});
