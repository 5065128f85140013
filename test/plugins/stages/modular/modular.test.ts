import { describe, expect, test } from 'vitest';
import { full } from '../../../support/cases.js';
import { corpus, corpusText, loadReferee } from '../../../support/corpus.js';
import { nets, REFEREE_LIMITS } from '../../../support/corpus-sets.js';
import { fifo, muller, scsi } from '../../../support/families.js';
import { codesOf, diagnosticOf, errorsOf, passing, run, runCorpus, sum } from '../../../support/flows.js';
import { expectPinned } from '../../../support/pins.js';
import { example } from '../../../support/project.js';

test.for([
  ['modular', 'fifo 10', fifo(10), 90],
  ['modular', 'muller 60', muller(60), 240],
  ['direct', 'fifo 20', fifo(20), 180],
  ['direct', 'scsi 30', scsi(30), 300, 'slow'],
])('%s does %s, and says how it verified it', async ([flow, , spec, literals, slow], { skip }) => {
  skip(Boolean(slow) && !full);
  const outcome = await passing(run(flow, spec));
  expect(outcome.metrics['synthesis.literals']).toBe(literals);
  expect(diagnosticOf(outcome, 'verify.method').message).toContain('abstraction');
});

test('direct drops the trigger that timing makes redundant', async () => {
  const rules = (await passing(run('direct', scsi(1)))).files['circuit.prs'].match(/^\[.*/gm);
  expect(rules.toSorted()).toEqual(
    [
      '[+req1: (~ack & ~rdy1)]',
      '[-req1: (ack & q1)]',
      '[+rdy1: (~req1 & q1)]',
      '[-rdy1: (go)]',
      '[+q1: (~go & req1)]',
      '[-q1: (rdy1)]',
    ].sort(),
  );
  expect((await passing(run('direct', scsi(1), { 'explore.timing': 'untimed' }))).metrics['synthesis.literals']).toBe(
    12,
  );
});

test('direct names the flow to use for a net outside its class', async () => {
  const [error] = errorsOf(await run('direct', example('circuits/arbiter.g')));
  expect(error).toMatchObject({ code: 'direct.outside-class', hint: expect.stringContaining('modular') });
});

test('modular solves a real conflict', async () => {
  expect((await passing(run('modular', example('circuits/bus-reader.g')))).metrics['csc.signals']).toBe(1);
});

test.each(['synth', 'map'])('%s turns to modular at its limit, and says so', async (flow) => {
  const outcome = await passing(run(flow, muller(25), { 'explore.maxStates': 1000 }));
  expect(outcome.metrics['synthesis.literals']).toBe(100);
  expect(diagnosticOf(outcome, 'flow.fallback')).toBeDefined();
});

test.each([
  ['modular', ['fail', 'verify.deadlock']],
  ['direct', ['error', 'direct.outside-class']],
])('%s does not pass a net that deadlocks', async (flow, verdict) => {
  const outcome = await run(flow, muller(25).replace('<c13-,c12+>', ''));
  expect([outcome.status, ...codesOf(outcome)]).toEqual(verdict);
});

describe.skipIf(!corpus)('the corpus', () => {
  test.each(['modular', 'direct'])('goes through %s with hardly more literals than flat synthesis', async (flow) => {
    const [referee, own, flat] = [await loadReferee(), [], []];
    for (const { file } of nets.filter((row) => row.atacs_gc)) {
      const outcome = await runCorpus(flow, file);
      if (codesOf(outcome).includes('direct.outside-class')) continue;
      const { files, metrics } = await passing(outcome, file);
      const verdict = referee.covers(
        referee.readSpec(corpusText(file)),
        referee.readRules(files['circuit.prs']),
        REFEREE_LIMITS,
      );
      expect(verdict.failure, file).toBeUndefined();
      own.push([file, metrics['synthesis.literals']]);
      flat.push((await runCorpus('synth', file)).metrics['synthesis.literals']);
    }
    await expectPinned(`pins/${flow}`, ['file', 'synthesis.literals'], own);
    expect(sum(own.map(([, literals]) => literals))).toBeLessThanOrEqual(1.02 * sum(flat));
  });
});
