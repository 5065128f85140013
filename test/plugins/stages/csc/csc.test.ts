import { describe, expect, test } from 'vitest';
import { corpus, corpusText, loadReferee } from '../../../support/corpus.js';
import { codingClassics, nets, REFEREE_LIMITS } from '../../../support/corpus-sets.js';
import { diagnosticOf, passing, run, runCorpus, sum } from '../../../support/flows.js';
import { expectPinned } from '../../../support/pins.js';
import { example } from '../../../support/project.js';
import { readSpec } from '../../../support/specs.js';

const READER = example('circuits/bus-reader.g');
const ring = (inputs, outputs, word, note = () => '') => {
  const edges = word.split(' ');
  const arcs = edges.map((edge, at) => `${edges.at(at - 1)} ${edge} ${note(edge)}`);
  return `.inputs ${inputs}\n.outputs ${outputs}\n.graph\n${arcs.join('\n')}\n.marking {<${edges.at(-1)},${edges[0]}>}\n`;
};

test('the result is a .g file with no conflict, in which no input waits for a new signal', async () => {
  const { files, metrics } = await passing(run('synth', READER));
  expect(metrics).toMatchObject({ 'csc.signals': 1 });
  expect((await passing(run('check', files['spec.g']))).metrics['csc.conflicts']).toBe(0);
  const { signals, transitions } = readSpec(files['spec.g']);
  const kindOf = ({ signal }) => signals[signal].kind;
  const filled = new Set(transitions.filter((each) => kindOf(each) === 'internal').flatMap(({ post }) => post));
  expect(filled.size).toBeGreaterThan(0);
  const waited = transitions.filter((each) => kindOf(each) === 'input').flatMap(({ rules }) => rules);
  expect(waited.filter(({ place }) => filled.has(place))).toEqual([]);
});

test('new signals avoid the names in use', async () => {
  const { files } = await passing(run('synth', READER.replaceAll('latch', 'csc0')));
  expect(files['spec.g']).toMatch(/\.internal csc(?!0\b)/);
});

test.each([{ 'csc.cost': 'period' }, { 'csc.cost': 'mix' }, { 'csc.reduceConcurrency': true }])(
  '%j solves it too',
  async (set) => {
    const timed = { 'parse.inputDelay': [1, 9], 'parse.outputDelay': [1, 9] };
    const { metrics } = await passing(run('synth', READER, { ...timed, ...set }));
    expect(metrics['csc.signals'] + (metrics['csc.orderings'] ?? 0)).toBeGreaterThan(0);
  },
);

test('a counter needs signals with several edges', async () => {
  const { metrics } = await passing(
    run(
      'synth',
      ring('a', 'y', 'a+ y+ a- y- a+/1 y+/1 a-/1 y-/1 a+/2 y+/2 a-/2 z+ y-/2 z-').replace('.outputs y', '.outputs y z'),
    ),
  );
  expect(metrics['csc.signals']).toBeGreaterThan(1);
});

test('an oscillator is solved by timing alone', async () => {
  const word = 'a+ b+ a- b- c+ c-';
  await passing(
    run(
      'synth',
      ring('a b', 'c', word, (edge) => (edge[0] === 'c' ? '#@ [1,2]' : '#@ [10,20]')),
    ),
  );
  const untimed = await run('synth', ring('a b', 'c', word));
  expect(untimed.status).toBe('fail');
  expect(diagnosticOf(untimed, 'csc.irreducible').notes).toHaveLength(3);
});

describe.skipIf(!corpus)('the corpus', () => {
  test('the classics take fewer signals and literals than in petrify', async () => {
    const [referee, all] = [await loadReferee(), []];
    for (const { file } of codingClassics) {
      const { files, metrics } = await passing(runCorpus('synth', file), file);
      const netlist = referee.withInitialValues(
        referee.readRules(files['circuit.prs']),
        referee.readSpec(files['spec.g']),
      );
      expect(
        referee.circuit(referee.readSpec(corpusText(file)), netlist, REFEREE_LIMITS).failure,
        file,
      ).toBeUndefined();
      all.push([file, metrics['csc.signals'], metrics['synthesis.literals']]);
    }
    await expectPinned('pins/coding-classics', ['file', 'csc.signals', 'synthesis.literals'], all);
    expect(sum(all.map(([, signals]) => signals))).toBeLessThanOrEqual(39);
    expect(sum(all.map(([, , literals]) => literals))).toBeLessThanOrEqual(450);
  });

  test('every net that needs state signals gets them', async () => {
    const rows = [];
    for (const { file } of nets.filter((row) => row.needs_csc === 'yes' && !codingClassics.includes(row))) {
      const { metrics } = await passing(runCorpus('synth', file), file);
      expect(metrics['csc.signals'], file).toBeGreaterThan(0);
      rows.push([file, metrics['csc.signals'], metrics['synthesis.literals']]);
    }
    await expectPinned('pins/coding-others', ['file', 'csc.signals', 'synthesis.literals'], rows);
  });
});
