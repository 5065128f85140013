import { expect, test } from 'vitest';
import { passing, run, runOnNetlist } from '../../../support/flows.js';
import { compileTestbench, icarus } from '../../../support/icarus.js';
import { example } from '../../../support/project.js';

const READER = example('circuits/bus-reader.g');
const PLAIN = ['read', 'ready', 'select', 'latch', 'done'];

test.each([
  ['module', 'wire', 'input', 'assign', 'begin'],
  ['__proto__', 'constructor', 'toString', 'hasOwnProperty', 'length'],
  ['d[0]', 'd[1]', 'q[3]', 'a.b', 'c@d'],
  ['csc0', 'csc0_g', 'not_csc0', 'n1', 'g1'],
  ['seed', 'dut', 'INV', 'bus_reader', 'Y'],
  ['a.b', 'a_b', 'a__b', 'A.B', 'caf\u00e9'],
])('the names %s, %s, %s, %s and %s work in every output', async (...names) => {
  const spec = READER.replace(/\b(read|ready|select|latch|done)\b/g, (word) => names[PLAIN.indexOf(word)]);
  const [{ files, metrics }, plain] = [await passing(run('map', spec)), await run('map', READER)];
  expect(metrics['synthesis.literals']).toBe(plain.metrics['synthesis.literals']);
  await passing(run('check', files['spec.g']));
  for (const netlist of ['netlist.json', 'circuit.v', 'circuit.prs'])
    await passing(
      runOnNetlist(
        'verify',
        spec,
        { [netlist]: '', ...files },
        netlist === 'circuit.v' ? { 'netlist.assumptions': 'netlist.json' } : {},
      ),
      netlist,
    );
  if (icarus) expect(compileTestbench(files)()).toMatch(/PASS/);
});
