import { expect, test } from 'vitest';
import { codesOf, diagnosticOf, errorsOf, passing, run } from '../../../support/flows.js';
import { EXACT, liberty, MEASURE, measured, moduleOf, spefOf } from '../../../support/layout.js';
import { BUFFER, ownStage } from '../../../support/tiny.js';

const LAYOUT = { 'back.v': moduleOf('BUF u (.A(a), .Y(b));'), 'back.spef': spefOf('*D_NET b 0.5 *END') };

/** The stage `own` writes the files that are its option. */
function readBack(written, { onDisk = {}, stages = {}, ...more } = {}) {
  let calls = 0;
  const own = ownStage({ run: () => ({ files: written[calls++] }) });
  const layout = { uses: 'own', before: 'netlist' };
  const flow = {
    extends: 'signoff',
    stages: { layout, netlist: { with: { from: 'back.v', spef: 'back.spef' } }, ...stages },
  };
  const files = { 'tiny.lib': liberty(), ...onDisk };
  return run(flow, BUFFER, { ...EXACT, ...MEASURE }, { plugins: [own], files, ...more });
}

test('the netlist and its wires come from an earlier stage', async () => {
  expect(measured(await passing(readBack([LAYOUT])))).toEqual([[60, 60]]);
});

test('a file on disk does not stand in for one that no stage wrote', async () => {
  const outcome = await readBack([{ 'back.v': LAYOUT['back.v'] }], { onDisk: LAYOUT });
  expect(errorsOf(outcome)).toMatchObject([{ code: 'file.not-found', message: expect.stringContaining('back.spef') }]);
});

test('--netlist is refused, since nothing would read it', async () => {
  expect(codesOf(await readBack([LAYOUT], { onDisk: LAYOUT, netlist: 'back.v' }))).toEqual(['flow.unused-input']);
});

test.each(Object.keys(LAYOUT))('a later stage may not change %s', async (name) => {
  const stages = { later: { uses: 'own', after: 'signoff' } };
  expect(codesOf(await readBack([LAYOUT, { [name]: 'other' }], { stages }))).toEqual(['flow.unverified']);
});

test('after emit, the pass rests on both proofs, and the constraints stay those of circuit.v', async () => {
  const own = ownStage({
    run: () => ({
      files: { 'back.v': moduleOf('BUF u (.I(a), .O(n)); AND2 v (.A(n), .B(on), .O(b));', 'input on, ') },
    }),
  });
  const stages = {
    own: { after: 'emit' },
    netlist: { after: 'own', with: { from: 'back.v', tie: { on: 1 } } },
    again: { after: 'netlist', uses: 'verify' },
  };
  const outcome = await passing(run({ extends: 'asic', stages }, BUFFER, {}, { plugins: [own] }));
  expect(outcome.premises.map(({ statement }) => statement)).toContain('the port on is tied to 1');
  expect(outcome.files['constraints.json']).toBe((await run('asic', BUFFER)).files['constraints.json']);
  expect(diagnosticOf(outcome, 'flow.outdated-files')).toBeUndefined();
});
