import { expect, test } from 'vitest';
import { codesOf, diagnosticOf, passing, run } from '../../../support/flows.js';
import { compileTestbench, compileVerilog, icarus } from '../../../support/icarus.js';
import { gate } from '../../../support/tiny.js';
import { expectSameValues } from './simulate.js';

const asic = (text, set = {}) => passing(run('asic', text, set, { name: 'p.balsa' }));
const procedure = (ports, body) => `procedure p (${ports}) is\n  variable x : 4 bits\nbegin\nloop ${body} end\nend\n`;
const RELAY = procedure('input i : 4 bits; output o : 4 bits', 'i -> x; o <- (x + 1 as 4 bits)');
/** Its control asks the datapath as soon as the reset lets go. */
const COUNTER = procedure('output o : 4 bits', 'x := (x + 1 as 4 bits); o <- x');

test.skipIf(!icarus).each([
  ['waits for a request', RELAY],
  ['starts by itself', COUNTER],
])("a program that %s gives the interpreter's values after its reset", async (_, text) => {
  const outcome = await asic(text);
  expect((await expectSameValues(text, outcome.files['design.v'], { steps: 40 })).compared).toBeGreaterThan(10);
  expect(compileTestbench(outcome.files)()).toMatch(/PASS/);
  expect(diagnosticOf(outcome, 'emit.datapath').severity).toBe('warning');
  expect(outcome.premises.map(({ statement }) => statement).join('\n')).toContain('also holds each matched delay');
});

test.skipIf(!icarus)('a reset in the midst of a run starts the datapath afresh too', async () => {
  const { files } = await asic(COUNTER, { 'library.use': 'gates' });
  const bench = `\`timescale 1ns / 1fs
    module bench;
    reg rst = 1; wire [3:0] o_d; wire #2 o_a = o_r & ~rst;
    p_top dut (.rst(rst), .o_r(o_r), .o_a(o_a), .o_d(o_d));
    always @(posedge o_r) if (!rst) $write("%0d ", o_d);
    initial begin #200 rst = 0; wait (o_d == 3 && o_a); rst = 1; #200 rst = 0; wait (o_d == 2 && o_a); $finish; end
    initial #10000 $finish;
    endmodule`;
  // A reset at any time cuts pulses short, which the models would report.
  const design = files['design.v'].replace('may_glitch = 0', 'may_glitch = 1');
  expect(compileVerilog({ 'design.v': design, 'bench.v': bench })()).toMatch(/^1 2 3 1 2 /);
});

test('the datapath does not wait with the environment for the release to pass', async () => {
  const netlist = JSON.parse((await asic(COUNTER)).files['netlist.json']);
  const flow = { extends: 'verify', stages: { release: { after: 'verify' } } };
  // `early` is excited by an answer that comes before `go` has risen, and too slow to fire.
  const releaseWith = (answer) => {
    const more = [
      gate('go', '~rst', [200, 200], { initial: 1 }),
      gate('early', `${answer} & ~go`, [500, 500], { initial: 0 }),
    ];
    const changed = { ...netlist, gates: [...netlist.gates, ...more], reset: { ...netlist.reset, wait: 1000 } };
    return run(flow, COUNTER, {}, { name: 'p.balsa', files: { 'n.json': JSON.stringify(changed) }, netlist: 'n.json' });
  };
  await passing(releaseWith('0'));
  expect(codesOf(await releaseWith('x_load_done'))).toEqual(['verify.hazard']);
});
