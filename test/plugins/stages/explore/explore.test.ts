import { describe, expect, test } from 'vitest';
import { corpus } from '../../../support/corpus.js';
import { nets } from '../../../support/corpus-sets.js';
import { fifo, muller, scsi, stari } from '../../../support/families.js';
import { codesOf, errorsOf, passing, run, runCorpus } from '../../../support/flows.js';

test.each([
  ['scsi 4', scsi(4), 806],
  ['fifo 5', fifo(5), 39317],
  ['stari 12', stari(12), 41792],
  ['muller 10', muller(10), 4096],
])('%s has its published number of states', async (_, spec, states) => {
  expect((await passing(run('check', spec))).metrics['explore.states']).toBe(states);
});

test('timing can be ignored, and then no zone is stored', async () => {
  expect((await run('check', scsi(1))).metrics['explore.states']).toBe(16);
  const { metrics } = await run('check', scsi(1), { 'explore.timing': 'untimed' });
  expect(metrics).toMatchObject({ 'explore.states': 20, 'explore.zones': 0 });
});

test.each([
  ['explore.unsafe', 'a+ a- q\na- a+\nq b+\nb+ b-\nb- b+', '<a-,a+> <b-,b+>', 'a+ a- a+'],
  ['explore.inconsistent', 'a+ b+\nb+ a+/1\na+/1 b-\nb- a+', '<b-,a+>', 'a+ b+ a+/1'],
  ['explore.deadlock', 'p a+\na+ b+', 'p', 'a+ b+'],
  ['explore.not-persistent', 'p a+ b+\na+ a-\nb+ b-\na- p\nb- p', 'p', 'a+'],
])('%s comes with a shortest trace', async (code, graph, marking, trace) => {
  const outcome = await run(
    'check',
    `.inputs a\n.outputs b\n.initial state !a !b\n.graph\n${graph}\n.marking {${marking}}\n`,
  );
  expect(outcome.status).toBe('fail');
  expect(errorsOf(outcome).find((each) => each.code === code).notes).toContain(`trace: ${trace}`);
});

test('each limit ends the search with advice', async () => {
  for (const set of [{ 'explore.maxStates': 100 }, { 'explore.maxMegabytes': 1 }]) {
    const outcome = await run('check', muller(16), set);
    expect([outcome.status, codesOf(outcome)]).toEqual(['limit', ['explore.limit']]);
    expect(errorsOf(outcome)[0].hint).toBeTruthy();
  }
});

describe.skipIf(!corpus)('the corpus', () => {
  test('has the expected states and verdicts', async () => {
    for (const { file, states, verdict } of nets) {
      const outcome = await runCorpus('check', file);
      if (states) expect(outcome.metrics['explore.states'], file).toBe(Number(states));
      if (verdict === 'ok') expect(codesOf(outcome).join(), file).not.toMatch(/unsafe|inconsistent|deadlock/);
      else if (verdict && !file.includes('_empty')) expect(['fail', 'error'], file).toContain(outcome.status);
    }
    expect(nets.filter(({ states }) => states)).toHaveLength(379);
  });
});

describe('an input that waits for an internal signal', () => {
  const spec = (arcs) =>
    `.inputs r\n.outputs k\n.internal m\n.dummy step\n.graph\n${arcs}\nr- m-\nm- k-\nk- r+\n.marking {<k-,r+>}\n`;
  const warnings = async (flow, arcs, set) =>
    (await passing(run(flow, spec(arcs), set))).diagnostics.filter(({ code }) => code === 'explore.hidden-trigger');
  const named = [{ severity: 'warning', message: expect.stringMatching(/r- .* m,/), line: expect.any(Number) }];
  const BESIDE_OUTPUT = 'r+ k+ m+\nk+ r-\nm+ r-';

  test.each([
    ['beside an output', BESIDE_OUTPUT],
    ['through a dummy', 'r+ k+ m+\nk+ r-\nm+ step\nstep r-'],
    ['in a guard', 'r+ k+ m+\nk+ r- #@ (m)\nm+ m-'],
  ])('is reported %s', async (_, arcs) => {
    expect(await warnings('check', arcs)).toMatchObject(named);
  });

  test.each([
    ['check', { 'explore.edgesUpTo': 1 }],
    ['modular', {}],
  ])('is reported by %s without the edges of a state graph', async (flow, set) => {
    expect(await warnings(flow, BESIDE_OUTPUT, set)).toMatchObject(named);
  });

  test.each([
    ['causes', 'r+ m+\nm+ k+ r-\nk+ r-'],
    ['delays', 'r+ m+ #@ [1,2]\nr+ k+ #@ [5,6]\nk+ r-\nm+ r-'],
  ])('is not reported where %s put an output last', async (_, arcs) => {
    expect(await warnings('check', arcs)).toEqual([]);
  });
});
