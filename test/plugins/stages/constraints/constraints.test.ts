import { describe, expect, test } from 'vitest';
import { full } from '../../../support/cases.js';
import { corpus, corpusPath, corpusText, loadReferee } from '../../../support/corpus.js';
import { REFEREE_LIMITS } from '../../../support/corpus-sets.js';
import { codesOf, diagnosticOf, passing, run, runCorpus, runOnNetlist } from '../../../support/flows.js';
import { splitNaively } from '../../../support/naive-split.js';
import { findProgram } from '../../../support/programs.js';
import { example, makeProject } from '../../../support/project.js';
import { readSpec } from '../../../support/specs.js';

const race = (set = {}) =>
  runOnNetlist(example('race/flow.yaml'), example('race/race.g'), { 'race.v': example('race/race.v') }, set);
const delaysOf = ({ files }) =>
  Object.fromEntries(JSON.parse(files['netlist.json']).gates.map(({ output, rise }) => [output, rise]));

describe('an inverter that races an input', () => {
  test('is bounded in two runs, with the race in words', async () => {
    const outcome = await passing(race());
    expect(delaysOf(outcome)).toEqual({ b: [5, 24], d: [5, 35] });
    expect(outcome.metrics).toMatchObject({ 'constraints.runs': 2, 'constraints.backtracks': 0 });
    expect(JSON.parse(outcome.files['constraints.json']).races).toMatchObject([
      { statement: expect.stringContaining('max(b) < 25'), slack: 1 },
    ]);
    expect(outcome.files['constraints.lp']).toMatch(/race1: \+ 1 max\d+_b <= 24/);
  });

  test('needs backtracking without weights', async () => {
    const outcome = await passing(race({ 'constraints.weights': false }));
    expect(delaysOf(outcome)).toEqual({ b: [5, 24], d: [5, 35] });
    expect(outcome.metrics['constraints.backtracks']).toBeGreaterThan(0);
  });

  test('fails with one unit more', async () => {
    const check = (upper) =>
      runOnNetlist(
        'verify',
        example('race/race.g'),
        { 'race.v': example('race/race.v') },
        {
          'netlist.delays': { b: [5, upper], d: [5, 35] },
        },
      );
    expect([(await check(24)).status, (await check(25)).status]).toEqual(['pass', 'fail']);
  });

  test('names what conflicts when the limits leave no room', async () => {
    const outcome = await race({ 'constraints.limits': ['min(b) >= 30'] });
    expect(codesOf(outcome)).toContain('constraints.none-found');
    expect(diagnosticOf(outcome, 'constraints.none-found').notes.length).toBeGreaterThan(0);
  });
});

test.for([4, 8])('a GasP FIFO of %i stages gets constraints on its gates alone', async (stages, { skip }) => {
  skip(stages > 4 && !full);
  const [spec, rules] = [example('gasp/gasp.g'), example(`gasp/gasp${stages}.prs`)];
  const { files } = await passing(runOnNetlist(example('gasp/flow.yaml'), spec, { 'gasp.prs': rules }));
  const netlist = JSON.parse(files['netlist.json']);
  expect(netlist.environment ?? {}).toEqual({});
  const delayOf = (name) => netlist.gates.find(({ output }) => output === name).fall;
  expect(delayOf('idle1')).toEqual(delayOf(`idle${stages}`));
  await passing(
    runOnNetlist('verify', spec, { 'netlist.json': files['netlist.json'] }, { 'engines.verifier': 'exact' }),
  );
});

describe.skipIf(!corpus)('controllers split into two-input gates without care', () => {
  test.each(['alloc-outbound', 'mp-forward-pkt', 'dff', 'sbuf-send-pkt2', 'converta', 'ram-read-sbuf'])(
    '%s',
    async (name) => {
      const [path, referee] = [`atacs/lpn/${name}.lpn`, await loadReferee()];
      const synthesised = (await passing(runCorpus('synth', path, { 'synthesis.style': 'standard-c' }))).files;
      const netlist = splitNaively(synthesised['circuit.prs'], readSpec(synthesised['spec.g']), [1, 12]);
      const given = { netlist: 'naive.json', files: { 'naive.json': JSON.stringify(netlist) } };
      expect((await runCorpus('verify', path, {}, given)).status).toBe('fail');
      const { files } = await passing(runCorpus('constrain', path, {}, given));
      const verdict = referee.circuit(
        referee.readSpec(corpusText(path)),
        JSON.parse(files['netlist.json']),
        REFEREE_LIMITS,
      );
      expect(verdict.failure).toBeUndefined();
    },
  );
});

test.skipIf(!corpus || !findProgram('sta'))(
  'OpenSTA finds the SDC met, and violated by cells that are too slow or too fast',
  async () => {
    const library = corpusPath('libraries/sg13g2_stdcell_typ_1p20V_25C.lib');
    const mapped = async (set) =>
      (await passing(run('map', example('circuits/bus-reader.g'), { 'techmap.library': library, ...set }))).files;
    const verdicts = (files, ...more) => {
      const script = [
        `read_liberty {${library}}`,
        'read_verilog circuit.v',
        'link_design bus_reader',
        'read_sdc constraints.sdc',
        ...more,
        ...['min', 'max'].flatMap((kind) => [
          `puts "== ${kind}"`,
          `report_checks -path_delay ${kind} -group_count 99 -format end`,
        ]),
      ];
      const { output } = makeProject({ ...files, 'check.tcl': script.join('\n') }).exec(
        'sta',
        '-no_splash',
        '-exit',
        'check.tcl',
      );
      expect(output).not.toMatch(/error|not found/i);
      const [, min, max] = output.split(/^== .*/m).map((report) => [...new Set(report.match(/\b(MET|VIOLATED)\b/g))]);
      return { min, max };
    };
    // No net has a wire yet, so only a wide spread about a light load holds the delays that OpenSTA computes.
    const files = await mapped({ 'library.fanout': 1, 'library.spread': 0.7 });
    expect(verdicts(files)).toEqual({ min: ['MET'], max: ['MET'] });
    expect(verdicts(files, 'set_load 0.5 [get_nets *]')).toEqual({ min: ['MET'], max: ['VIOLATED'] });
    expect(verdicts(await mapped({ 'library.fanout': 60 }))).toEqual({ min: ['VIOLATED'], max: ['MET'] });
  },
);
