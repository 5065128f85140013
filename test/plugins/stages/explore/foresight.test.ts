import { expect, test } from 'vitest';
import { fifo, muller } from '../../../support/families.js';
import { diagnosticOf, passing, run } from '../../../support/flows.js';

const FORESIGHT = { 'explore.foresight': true };

test('a search that would only reach its limit is given up early', async () => {
  const outcome = await run('check', fifo(45), FORESIGHT);
  expect(outcome.status).toBe('limit');
  expect(diagnosticOf(outcome, 'explore.limit').message).toContain('random runs');
});

test('one that can end is left to do so', async () => {
  const { metrics } = await passing(run('check', muller(13), FORESIGHT));
  expect(metrics['explore.states']).toBe(2 ** 15);
});
