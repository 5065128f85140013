// The testbench on a real library: with Rubato's models, with the vendor's, and with delays from OpenSTA.
import { describe, expect, test } from 'vitest';
import { passing, run } from '../../../support/flows.js';
import { icarus } from '../../../support/icarus.js';
import { osu018 } from '../../../support/osu018.js';
import { findProgram } from '../../../support/programs.js';
import { makeProject } from '../../../support/project.js';
import { ring, TOGGLE } from '../../../support/tiny.js';

const sta = findProgram('sta');

/** The environment answers in 200 to 300 ps. */
const HURRIED = ring('a+ b+ a- b-', {}, (edge) => (edge[0] === 'a' ? '#@ [20,30]' : ''));
const STARTS_BY_ITSELF = ring('b+ a+ b- a- c+ a+/1 c- a-/1', { outputs: 'b c' });

async function open(flow, spec, set = {}) {
  const { files } = await passing(run(flow, spec, { 'library.use': osu018.liberty, ...set }));
  const project = makeProject(files);
  const simulate = (...flags) => {
    const compiled = project.exec('iverilog', '-o', 'sim', 'testbench.v', 'circuit.v', ...flags);
    expect(compiled.status, compiled.output).toBe(0);
    const { status, output } = project.exec('vvp', '-n', 'sim', '+edges=300');
    return `${status} ${/PASS|FAIL.*/.exec(output)}`;
  };
  const change = (name, pattern, replacement) => {
    expect(files[name] ?? project.read(name)).toMatch(pattern);
    project.write({ [name]: (files[name] ?? project.read(name)).replace(pattern, replacement) });
  };
  return { project, simulate, change };
}

describe.skipIf(!icarus || !osu018)('on osu018', () => {
  const VENDOR = ['-gspecify', '-Tmax', '-DOTHER_MODELS', osu018?.verilog];

  test.each([
    ['asic', 'rests', TOGGLE],
    ['asic', 'starts by itself', STARTS_BY_ITSELF],
    ['map', 'rests', TOGGLE],
    ['map', 'starts by itself', STARTS_BY_ITSELF],
  ])('%s: a circuit that %s passes with either models, and fails with a wrong wire', async (flow, _, spec) => {
    const { simulate, change } = await open(flow, spec);
    expect([simulate('cells.v'), simulate(...VENDOR)]).toEqual(['0 PASS', '0 PASS']);
    change('circuit.v', /\(a\)/, "(1'b0)");
    for (const models of [['cells.v'], VENDOR]) expect(simulate(...models)).toMatch(/^1 FAIL/);
  });

  test('a reset that misses a gate fails with either models', async () => {
    const { simulate, change } = await open('asic', TOGGLE);
    change('circuit.v', /\(rst\)/g, "(1'b0)");
    for (const models of [['cells.v'], VENDOR])
      expect(simulate(...models)).toMatch(/^1 FAIL: \w+ (is unknown|does not)/);
  });

  test('the environment answers in real time', async () => {
    const { project, simulate } = await open('asic', HURRIED);
    const watch = `\`timescale 1ps / 1fs
      module watch;
      real since;
      always @(rubato_testbench.circuit.b) since = $realtime;
      always @(rubato_testbench.circuit.a)
        if (rubato_testbench.edges > 2 && ($realtime - since < 200 || $realtime - since > 300)) $fatal(1, "FAIL: unit");
      endmodule`;
    project.write({ 'watch.v': watch, 'other.v': watch.replace('1ps', '10ps') });
    expect([simulate('cells.v', 'watch.v'), simulate(...VENDOR, 'watch.v')]).toEqual(['0 PASS', '0 PASS']);
    expect(simulate('cells.v', 'other.v')).toBe('1 FAIL: unit');
  });

  test("cells.v has each instance's delays, under any testbench", async () => {
    const { project } = await open('asic', HURRIED, { 'library.load': 0.3 });
    const [{ rise }] = project.json('netlist.json').gates.filter(({ output }) => output === 'b');
    const [, top] = /^module (\w+)/m.exec(project.read('circuit.v'));
    const bench = `\`timescale 10ps / 1fs
      module own; reg a = 0; ${top} anywhere (.a(a), .b(b), .rst(1'b0));
      initial begin #1000 a = 1; @(posedge b) $display("%f", $realtime - 1000); end
      endmodule`;
    project.write({ 'own.v': bench, 'renamed.v': project.read('circuit.v').replace('u_b', 'other') });
    const delayIn = (circuit) => {
      expect(project.exec('iverilog', '-o', 'sim', 'own.v', circuit, 'cells.v').output).toBe('');
      return Number(project.exec('vvp', '-n', 'sim').output);
    };
    expect(delayIn('circuit.v')).toSatisfy((delay) => rise[0] <= delay && delay <= rise[1]);
    expect(delayIn('renamed.v')).toBeLessThan(rise[0]);
  });

  test.skipIf(!sta)("OpenSTA's SDF passes, and fails once its delays are a microsecond", async () => {
    const { project, simulate, change } = await open('asic', TOGGLE);
    const [, top] = /^module (\w+)/m.exec(project.read('circuit.v'));
    const script = [`read_liberty ${osu018.liberty}`, 'read_verilog circuit.v', `link_design ${top}`];
    project.write({ 'sdf.tcl': [...script, 'set_load 0.02 [all_outputs]', 'write_sdf circuit.sdf', ''].join('\n') });
    expect(project.exec(sta, '-no_splash', '-exit', 'sdf.tcl').status).toBe(0);
    const annotated = () => simulate(...VENDOR, '-DSDF="circuit.sdf"');
    expect(annotated()).toBe('0 PASS');
    change('circuit.sdf', /(IOPATH \w+ \w+) .*/g, '$1 (1000::1000))');
    expect(annotated()).toMatch(/^1 FAIL/);
  });
});
