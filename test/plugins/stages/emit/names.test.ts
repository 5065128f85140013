import { beforeAll, describe, expect, test } from 'vitest';
import { passing, run, runOnNetlist } from '../../../support/flows.js';
import { compileTestbench, icarus } from '../../../support/icarus.js';
import { example } from '../../../support/project.js';

const READER = example('circuits/bus-reader.g');
const PLAIN = ['read', 'ready', 'select', 'latch', 'done'];

describe.each([
  ['module', 'wire', 'input', 'assign', 'begin'],
  ['__proto__', 'constructor', 'toString', 'hasOwnProperty', 'length'],
  ['d[0]', 'd[1]', 'q[3]', 'a.b', 'c@d'],
  ['csc0', 'csc0_g', 'not_csc0', 'n1', 'g1'],
  ['seed', 'dut', 'INV', 'bus_reader', 'Y'],
  ['a.b', 'a_b', 'a__b', 'A.B', 'caf\u00e9'],
])('the names %s, %s, %s, %s and %s', (...names) => {
  const spec = READER.replace(/\b(read|ready|select|latch|done)\b/g, (word) => names[PLAIN.indexOf(word)]);
  let files: Record<string, string>;
  let metrics: Record<string, number>;
  beforeAll(async () => {
    ({ files, metrics } = await passing(run('map', spec)));
  });

  test('work in every output', async () => {
    expect(metrics['synthesis.literals']).toBe((await run('synth', READER)).metrics['synthesis.literals']);
    await passing(run('check', files['spec.g']));
    for (const netlist of ['netlist.json', 'circuit.v', 'circuit.prs']) {
      const set = netlist === 'circuit.v' ? { 'netlist.assumptions': 'netlist.json' } : {};
      await passing(runOnNetlist('verify', spec, { [netlist]: '', ...files }, set), netlist);
    }
  });

  test.skipIf(!icarus)('work in the testbench', () => {
    expect(compileTestbench(files)()).toMatch(/PASS/);
  });
});
