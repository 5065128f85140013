import { expect, test } from 'vitest';
import { fifo } from '../../../support/families.js';
import { diagnosticOf, passing, run, runOnNetlist } from '../../../support/flows.js';

test('a fault in one stage of a long FIFO is found', async () => {
  const spec = fifo(12);
  const rules = (await passing(run('direct', spec))).files['circuit.prs'];
  const check = (delays) =>
    runOnNetlist('verify', spec, { 'c.prs': rules }, { 'netlist.delays': { '*': [90, 110], ...delays } });
  expect(diagnosticOf(await passing(check({})), 'verify.method').message).toContain('abstraction');
  expect((await check({ xb7: [90, 900] })).status).toBe('fail');
});
