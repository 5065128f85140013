import { describe, expect, test } from 'vitest';
import { dice } from '../../../oracle/dice.js';
import { verifyDesign, withOtherDelays } from '../../../oracle/index.js';
import { full } from '../../../support/cases.js';
import { corpus, corpusPath } from '../../../support/corpus.js';
import { codingClassics } from '../../../support/corpus-sets.js';
import { diagnosticOf, passing, run, runCorpus, runOnNetlist, sum } from '../../../support/flows.js';
import { RACE, RACE_GATES, signOff } from '../../../support/layout.js';
import { example } from '../../../support/project.js';
import { BUFFER, gate, netlistOf, ownStage, ring, stg, TOGGLE } from '../../../support/tiny.js';

const constraintsOf = ({ files }) => JSON.parse(files['constraints.json']);
const WITH_FORKS = { extends: 'verify', stages: { orderings: { after: 'verify' } } };
const derive = (spec, gates, set = {}) => passing(runOnNetlist(WITH_FORKS, spec, netlistOf(gates), set));
const pathsOf = (all) => all.map(({ from, fast, slow }) => `${from}: ${fast.join(' ')} < ${slow.join(' ')}`).sort();

/** Nothing acknowledges n, which must have fallen before a falls again. */
const SLOW_INPUT = ring('a+ b+ a- b-', {}, (edge) => (edge[0] === 'a' ? '#@ [10,20]' : ''));
const UNACKNOWLEDGED = [gate('b', 'a', [2, 3]), gate('n', '~a', [1, 4])];

const JOIN = stg('a+ c+; b+ c+; c+ a- b-; a- c-; b- c-; c- a+ b+', '<c-,a+> <c-,b+>', { inputs: 'a b', outputs: 'c' });
const FED_BACK = [gate('c', 'a & b | c & (a | b)', [1, 2], { pins: { A: 'a', B: 'b', C: 'c', Y: 'c' } })];

describe('orderings', () => {
  test('name each race with its slack, and the bounds of its inputs', async () => {
    const outcome = await derive(SLOW_INPUT, UNACKNOWLEDGED);
    expect(constraintsOf(outcome).orderings.toSorted((a, b) => (a.from < b.from ? -1 : 1))).toEqual([
      { from: 'a+', fast: ['n-'], slow: ['b+', 'a-'], slack: 8, inputs: { 'a-': [10, 20] } },
      { from: 'a-', fast: ['n+'], slow: ['b-', 'a+'], slack: 8, inputs: { 'a+': [10, 20] } },
    ]);
    expect(outcome.metrics).toMatchObject({ 'orderings.count': 2, 'orderings.slack': 8 });
  });

  test('are none for a speed-independent circuit', async () => {
    const outcome = await derive(BUFFER, [gate('n', '~a'), gate('b', '~n')]);
    expect(constraintsOf(outcome)).toMatchObject({ orderings: [], forks: [] });
    expect(diagnosticOf(outcome, 'orderings.proven').message).toContain('is speed-independent');
  });

  test('are the tightest races of signoff', async () => {
    const outcome = await passing(signOff(RACE, RACE_GATES));
    expect(constraintsOf(outcome).orderings[0].slack).toBe(5);
    expect(constraintsOf(outcome).forks).toBeUndefined();
  });

  test.each([
    ['a separation', { 'verify.separations': [{ from: 'a+', to: 'b+', max: 9 }] }, 'separations'],
    ['bounds on outputs', { 'verify.outputBounds': true }, 'within bounds'],
    ['a limit on states', { 'orderings.maxStates': 3 }, 'more than 3 states'],
    ['a limit on their number', { 'orderings.maxOrderings': 1 }, 'more than 1'],
    ['a limit on all searches', { 'orderings.maxTotalStates': 1 }, 'more than 1 states in all'],
  ])('give way to bounds under %s', async (_, set, reason) => {
    const outcome = await derive(SLOW_INPUT, UNACKNOWLEDGED, set);
    const { orderings, forks, bounds } = constraintsOf(outcome);
    expect([orderings, forks]).toEqual([undefined, undefined]);
    expect(bounds).toContainEqual({ net: 'n', rise: [1, 4], fall: [1, 4] });
    expect(diagnosticOf(outcome, 'orderings.bounds').message).toContain(reason);
  });

  test('give way to bounds where the circuit counts on a delay that is on no path', async () => {
    const waiting = stg('a+ b+; b+ t #@ [10,10]; t a-; a- b-; b- u #@ [10,10]; u a+', '<u,a+>');
    const outcome = await derive(waiting.replace('.graph', '.dummy t u\n.graph'), UNACKNOWLEDGED);
    expect(diagnosticOf(outcome, 'orderings.bounds').message).toContain('Hazard on n');
    expect(constraintsOf(outcome).orderings).toBeUndefined();
  });

  test('cover the release of a circuit that starts by itself', async () => {
    const outcome = await passing(
      run(
        'asic',
        ring('b+ a+ b- a-', {}, (edge) => (edge[0] === 'a' ? '#@ [5,9]' : '')),
      ),
    );
    expect(diagnosticOf(outcome, 'orderings.proven').notes.join()).not.toContain('release');
    expect(diagnosticOf(await passing(run('asic', TOGGLE)), 'orderings.proven').notes.join()).toContain(
      'release of rst',
    );
  });
});

describe('forks', () => {
  test('hold the branch to a port that a later output could overtake', async () => {
    const outcome = await derive(ring('a+ b+ c+ a- b- c-', { outputs: 'b c' }), [gate('b', 'a'), gate('c', 'b')]);
    expect(pathsOf(constraintsOf(outcome).forks)).toEqual(['b+: b__port+ < c+', 'b-: b__port- < c-']);
  });

  test('hold the branches whose edges their reader does not acknowledge, and no others', async () => {
    const spec = ring('a+ b+ a- b- c+ b+/1 c- b-/1', { inputs: 'a c' });
    expect(constraintsOf(await derive(spec, [gate('b', 'a | c')])).forks).toEqual([]);
    const both = ring('a+ b+ c+ d+ c- d- a- b-', { inputs: 'a c', outputs: 'b d' });
    const { forks } = constraintsOf(await derive(both, [gate('b', 'a | c'), gate('d', 'c')]));
    expect([...new Set(forks.map(({ edge, reader }) => `${edge} to ${reader}`))].sort()).toEqual(['c+ to b']);
  });

  test('state a least response where they race an input that may come at once', async () => {
    const racing = async (set) => constraintsOf(await derive(JOIN, FED_BACK, set));
    const { forks, premises } = await racing({});
    expect(forks[0]).toMatchObject({ slack: 1, inputs: { [forks[0].slow[0]]: [1, null] } });
    expect(premises.at(-1).statement).toContain('takes at least 1');
    expect((await racing({ 'orderings.response': 0 })).forks[0].slack).toBe(0);
  });

  test('hold a feedback wire, but not the state inside a cell', async () => {
    const spec = example('circuits/c-element.g');
    const majority = (pins) => [gate('c', 'a & b | c & (a | b)', [1, 2], { pins })];
    expect(constraintsOf(await derive(spec, majority({ A: 'a', B: 'b', Y: 'c' }))).forks).toEqual([]);
    const { forks } = constraintsOf(await derive(spec, majority({ A: 'a', B: 'b', C: 'c', Y: 'c' })));
    expect(new Set(forks.map(({ fast }) => fast[0]))).toEqual(new Set(['c__c+', 'c__c-']));
  });
});

describe('map', () => {
  test('says whether its circuit is speed-independent', async () => {
    const replacing = (gates) =>
      runOnNetlist({ extends: 'verify', stages: { independence: { after: 'verify' } } }, SLOW_INPUT, netlistOf(gates));
    const [free, timed] = [await passing(run('map', BUFFER)), await passing(replacing(UNACKNOWLEDGED))];
    expect([free, timed].map(({ metrics }) => metrics['independence.holds'])).toEqual([1, 0]);
    expect(diagnosticOf(timed, 'orderings.independence').message).toContain('not speed-independent');
    const open = await passing(run('map', TOGGLE, { 'independence.maxStates': 1 }));
    expect(open.metrics['independence.holds']).toBeUndefined();
  });
});

describe.skipIf(!corpus || !full)('the classics on a real library', () => {
  test('need few orderings, and any delays that meet them do', { timeout: 600_000 }, async () => {
    const liberty = (corner) => corpusPath('libraries', `sg13g2_stdcell_${corner}.lib`);
    const corners = { slow: liberty('slow_1p08V_125C'), fast: liberty('fast_1p32V_m40C') };
    const set = { 'library.use': liberty('typ_1p20V_25C'), 'library.corners': corners };
    const flow = { extends: 'asic', stages: { own: { after: 'orderings' } } };
    const counts = [];
    for (const { file } of codingClassics) {
      const given = {};
      const keep = (inputs) => {
        Object.assign(given, inputs);
        return {};
      };
      const plugins = [ownStage({ needs: ['spec', 'netlist', 'constraints'], run: keep })];
      const { metrics } = await passing(runCorpus(flow, file, set, { plugins }), file);
      counts.push(metrics['orderings.count']);
      const { spec, netlist, constraints } = given;
      expect(constraints.forks, file).toBeDefined();
      // The oracle counts in whole units.
      const whole = ([lower, upper]) => [Math.ceil(lower), Math.max(Math.ceil(lower), Math.floor(upper))];
      const gates = netlist.gates.map((each) => ({ ...each, rise: whole(each.rise), fall: whole(each.fall) }));
      const other = withOtherDelays({ spec, netlist: { ...netlist, gates } }, constraints, dice(counts.length));
      expect(verifyDesign(other, { maxStates: 20_000 }).findings, file).toEqual([]);
    }
    expect(sum(counts)).toBeLessThanOrEqual(250);
  });
});
