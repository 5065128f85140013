import { describe, expect, test } from 'vitest';
import { randomDesign, verifyDesign } from '../../../oracle/index.js';
import { cases, full } from '../../../support/cases.js';
import { corpus, corpusPath, corpusText, loadReferee } from '../../../support/corpus.js';
import { codingClassics, mappingClassics } from '../../../support/corpus-sets.js';
import { codesOf, diagnosticOf, passing, run, runCorpus, sum } from '../../../support/flows.js';
import { expectPinned } from '../../../support/pins.js';
import { example } from '../../../support/project.js';
import { writeSpec } from '../../../support/specs.js';
import { ownStage, ring, stg, TOGGLE } from '../../../support/tiny.js';

const MODEL = { 'techmap.model': 'speed-independent' };
const ANY = [0, Infinity];

const cell = (name, text, area) => ({ name, area, function: text, delay: [1, 2] });
const FEW_CELLS = [
  cell('INV', '~A', 2),
  cell('NAND2', '~(A & B)', 4),
  cell('NOR2', '~(A | B)', 4),
  cell('AOI21', '~(A & B | C)', 6),
  cell('OAI21', '~((A | B) & C)', 6),
  { ...cell('C2', 'A & B | Q & (A | B)', 8), output: 'Q' },
];

/** Maps, and lets brute force judge the netlist with every delay unbounded. */
async function mapAndJudge(spec, { cells, flow = 'map', set } = {}) {
  const given = {};
  const keep = (inputs) => Object.assign(given, inputs) && {};
  const more = {
    plugins: [ownStage({ needs: ['spec', 'netlist'], run: keep })],
    files: { 'l.json': JSON.stringify({ cells }) },
  };
  const options = { ...MODEL, ...set, ...(cells && { 'library.use': 'l.json' }) };
  const outcome = await run({ extends: flow, stages: { own: { after: 'verify' } } }, spec, options, more);
  if (outcome.status !== 'pass') return outcome;
  const gates = given.netlist.gates.map((gate) => ({ ...gate, rise: ANY, fall: ANY }));
  const truth = verifyDesign({ spec: given.spec, netlist: { ...given.netlist, gates } }, { maxStates: 50_000 });
  expect(truth.findings, spec).toEqual([]);
  return { ...outcome, gates };
}

function joinOf(count) {
  const inputs = Array.from({ length: count }, (_, at) => `i${at}`);
  const arcs = inputs.flatMap((each) => [`${each}+ o+`, `o+ ${each}-`, `${each}- o-`, `o- ${each}+`]);
  return stg(arcs.join('; '), inputs.map((each) => `<o-,${each}+>`).join(' '), {
    inputs: inputs.join(' '),
    outputs: 'o',
  });
}

describe('speed-independent mapping', () => {
  test('builds a wide join as a tree of C-elements', async () => {
    const { gates } = await passing(mapAndJudge(joinOf(4), { cells: FEW_CELLS }));
    expect(gates.map((gate) => gate.cell)).toEqual(['C2', 'C2', 'C2']);
  });

  test('fails, and names the signal, where the cells cannot do it', async () => {
    const outcome = await mapAndJudge(joinOf(2), { cells: FEW_CELLS.slice(0, 2), set: { 'techmap.effort': 0.01 } });
    expect(codesOf(outcome)).toEqual(['techmap.not-independent']);
    expect(diagnosticOf(outcome, 'techmap.not-independent').message).toContain('for o:');
  });

  test('does not count on the delays of the specification', async () => {
    const arcs =
      'a+ b+ #@ [1,2]; a+ c+ #@ [20,30]; b+ a- #@ [5,9]; c+ a- #@ [5,9]; a- b- #@ [1,2]; b- c- #@ [1,2]; c- a+ #@ [5,9]';
    const outcome = await passing(mapAndJudge(stg(arcs, '<c-,a+>', { outputs: 'b c' })));
    expect(outcome.metrics['independence.holds']).toBe(1);
  });

  test.each([
    ['rests', TOGGLE],
    ['starts by itself', ring('b+ a+ b- a- c+ a+/1 c- a-/1', { outputs: 'b c' })],
    ['arbitrates', example('circuits/arbiter.g')],
  ])('gives asic a circuit with a reset and no orderings, for one that %s', async (_, spec) => {
    for (const resetActive of ['high', 'low']) {
      const set = { 'techmap.resetActive': resetActive };
      const { metrics } = await passing(mapAndJudge(spec, { flow: 'asic', set }), resetActive);
      expect(metrics['orderings.count']).toBe(0);
    }
  });

  test('maps most random specifications, and brute force finds no fault in any', {
    timeout: 3000 * cases(120),
  }, async () => {
    const statuses = [];
    for (let seed = 1; seed <= cases(120); seed++) {
      const { spec } = randomDesign(seed, { timed: 0, faults: 0, mutexes: 0, signals: 5 }).design;
      const how = {
        cells: seed % 2 ? FEW_CELLS : undefined,
        flow: seed % 3 ? 'map' : 'asic',
        set: { 'techmap.effort': 0.003 },
      };
      const outcome = await mapAndJudge(writeSpec(spec), how);
      // What the search finds is right by construction, so the verifier should never have to refuse it.
      expect(diagnosticOf(outcome, 'techmap.not-independent')?.message ?? '', `seed ${seed}`).not.toContain(
        'other delays',
      );
      expect(outcome.status, `seed ${seed}: ${outcome.stack}`).not.toBe('fault');
      statuses.push(outcome.status);
    }
    expect(statuses.filter((status) => status === 'pass').length).toBeGreaterThan(0.7 * statuses.length);
  });
});

describe.skipIf(!corpus || !full)('the classics', { timeout: 600_000 }, () => {
  /** The area, if it is mapped. The referee judges with every delay unbounded. */
  async function areaOf(file, set) {
    const { status, files, metrics } = await runCorpus('map', file, { ...MODEL, ...set });
    if (status !== 'pass') return undefined;
    const [referee, netlist] = [await loadReferee(), JSON.parse(files['netlist.json'])];
    const gates = netlist.gates.map((gate) => ({ ...gate, rise: [0, null], fall: [0, null] }));
    expect(referee.circuit(referee.readSpec(corpusText(file)), { ...netlist, gates }).failure, file).toBeUndefined();
    return metrics['techmap.area'];
  }

  test("are all speed-independent on Workcraft's library, in less area than petrify's", async () => {
    const rows = [];
    for (const { file, petrify_area } of codingClassics)
      rows.push([file, await areaOf(file, { 'library.use': corpusPath('libraries/workcraft.genlib') }), petrify_area]);
    await expectPinned(
      'pins/speed-independent',
      ['file', 'techmap.area'],
      rows.map((row) => row.slice(0, 2)),
    );
    const compared = rows.filter(([, , petrify]) => petrify !== '');
    expect(sum(compared.map(([, ours]) => ours))).toBeLessThan(sum(compared.map(([, , petrify]) => petrify)));
  });

  test('are nearly all so on gc', async () => {
    const areas = [];
    for (const { file } of mappingClassics) areas.push(await areaOf(file, { 'techmap.effort': 0.1 }));
    expect(areas.filter((area) => area !== undefined).length).toBeGreaterThanOrEqual(70);
  });
});
