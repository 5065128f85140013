import { definePlugin } from 'rubato-eda';
import { describe, expect, test } from 'vitest';
import { cases } from '../../../support/cases.js';
import { codesOf, diagnosticOf, errorsOf, passing, run, runOnNetlist } from '../../../support/flows.js';
import { compileTestbench, icarus } from '../../../support/icarus.js';
import { findProgram } from '../../../support/programs.js';
import { example, makeProject } from '../../../support/project.js';
import { randomCircuit, tableLibrary } from '../../../support/table-library.js';

const stg = (inputs, arcs, marking) =>
  `.inputs ${inputs}\n.outputs y\n.graph\n${arcs.join('\n')}\n.marking { ${marking} }\n.end\n`;
const TWO_INPUTS = stg('a b', ['a+ b+', 'b+ y+', 'y+ a-', 'a- b-', 'b- y-', 'y- a+'], '<y-,a+>');
/** The request lasts 50, whether or not it is answered. */
const PULSE = stg('a', ['a+ y+', 'a+ a- #@ [50,50]', 'y+ y-', 'a- y-', 'y- a+'], '<y-,a+>');
const BUFFER = 'module top (input a, output y); BUF u (.A(a), .Y(y)); endmodule\n';
const WRITE = { extends: 'verify', unverified: 'allow', stages: { verify: { uses: 'emit' } } };
const LIBRARY = { 'library.use': 'l.lib' };
const gatesOf = ({ files }) => JSON.parse(files['netlist.json']).gates;

async function delaysOf(verilog, library, set = {}, spec = TWO_INPUTS) {
  return gatesOf(
    await passing(runOnNetlist(WRITE, spec, { 'c.v': verilog, 'l.lib': library }, { ...LIBRARY, ...set })),
  );
}

/** For each instance, the least and the greatest delay of its rising and falling arcs, in units of 10 ps. */
function askOpenSta(verilog, library, { slew, load }) {
  const script = [
    'read_liberty l.lib',
    'read_verilog c.v',
    'link_design top',
    `set_input_transition ${slew} [all_inputs]`,
  ];
  const commands = [...script, `set_load ${load} [get_ports y]`, 'write_sdf -digits 6 top.sdf'];
  const project = makeProject({ 'c.v': verilog, 'l.lib': library, 'run.tcl': commands.join('\n') });
  project.exec('sta', '-no_splash', '-exit', 'run.tcl');
  const instances = project.read('top.sdf').split('(INSTANCE u').slice(1);
  return new Map(
    instances.map((text) => {
      const arcs = [...text.matchAll(/IOPATH \S+ \S+ \(([^)]*)\) \(([^)]*)\)/g)];
      const range = (edge) => {
        const times = arcs.flatMap((arc) => arc[edge].split(':').filter(Boolean)).map((time) => 100 * time);
        return [Math.min(...times), Math.max(...times)];
      };
      return [`u${Number.parseInt(text, 10)}`, [...range(1), ...range(2)]];
    }),
  );
}

describe.skipIf(!findProgram('sta'))('against OpenSTA', () => {
  const SIZE = 12;
  const worstError = (gates, theirs) =>
    Math.max(
      ...gates.flatMap(({ instance, rise, fall }) =>
        [...rise, ...fall].map((time, at) => Math.abs(time / theirs.get(instance)[at] - 1)),
      ),
    );

  test('random circuits get the same delays, and other ones under another load', async () => {
    for (let seed = 0; seed < cases(16); seed++) {
      const [verilog, library] = [randomCircuit(seed, SIZE), tableLibrary(seed)];
      const point = { slew: [0.005, 0.08, 0.7][seed % 3], load: [0.002, 0.03, 0.1, 0.4][seed % 4] };
      const set = { 'library.slew': point.slew, 'library.load': point.load, 'library.wire': 0, 'library.spread': 0 };
      const gates = await delaysOf(verilog, library, set);
      expect(gates).toHaveLength(SIZE);
      expect(worstError(gates, askOpenSta(verilog, library, point)), `seed ${seed}`).toBeLessThan(0.01);
      if (seed === 0)
        expect(worstError(gates, askOpenSta(verilog, library, { ...point, load: 0.05 }))).toBeGreaterThan(0.1);
    }
  });

  test('the upper end covers the slower edges that it derives under a wire-load model', async () => {
    const model = `pulling_resistance_unit : "1kohm"; default_wire_load_mode : top;
      wire_load (w) { capacitance : 0.0001; resistance : 0.05; slope : 0; fanout_length (1, 3); }`;
    const verilog =
      'module top (a, y); input a; output y; wire n; INV u0 (.A(a), .Y(y)); INV u1 (.A(y), .Y(n)); endmodule';
    const point = { slew: 0.02, load: 0.1 };
    const set = { 'library.slew': point.slew, 'library.load': point.load, 'library.wire': 0, 'library.spread': 0 };
    const ratios = [];
    for (let seed = 0; seed < 8; seed++) {
      const library = tableLibrary(seed).replace('default_max', `${model} default_wire_load : w; default_max`);
      const theirs = askOpenSta(verilog, library, point).get('u1')[1];
      const ours = (await delaysOf(verilog, library, set, PULSE))[1].rise[1];
      const lumped = (await delaysOf(verilog, library, { ...set, 'library.wireLoad': false }, PULSE))[1].rise[1];
      ratios.push({ ours: ours / theirs, lumped: lumped / theirs });
    }
    expect(Math.min(...ratios.map(({ ours }) => ours))).toBeGreaterThan(0.98);
    expect(Math.min(...ratios.map(({ lumped }) => lumped))).toBeLessThan(0.95);
  });
});

test('a range of conditions holds the delays at each point inside it', async () => {
  const ranges = { load: [0.002, 0.08], wire: [0, 0.004], slew: [0.02, 0.9] };
  const setAt = (pick) =>
    Object.fromEntries(Object.entries(ranges).map(([name, range], at) => [`library.${name}`, pick(range, at)]));
  for (let seed = 0; seed < cases(40); seed++) {
    // Closing a loop makes the slews depend on each other.
    const [verilog, library] = [randomCircuit(seed, 8).replace('.A(a)', '.A(y)'), tableLibrary(seed)];
    const whole = await delaysOf(
      verilog,
      library,
      setAt((range) => range),
    );
    const inside = await delaysOf(
      verilog,
      library,
      setAt(([least, most], at) => least + ((most - least) * ((seed >> at) % 3)) / 2),
    );
    for (const [at, gate] of inside.entries()) {
      for (const edge of ['rise', 'fall']) {
        const held = whole[at][edge][0] <= gate[edge][0] && gate[edge][1] <= whole[at][edge][1];
        expect(held && gate[edge][1] !== null, `seed ${seed}, ${gate.output}`).toBe(true);
      }
    }
  }
});

test('wires, readers and the wire-load model each add to the load, the last only at the upper end', async () => {
  const library = tableLibrary(1);
  const exact = { 'library.load': 0.004, 'library.wire': 0, 'library.slew': 0.05, 'library.spread': 0 };
  const chain = 'module top (input a, output y); INV u (.A(a), .Y(n)); INV v (.A(n), .Y(y)); endmodule';
  const first = async (verilog, text, set) =>
    (await delaysOf(verilog.replace('INV u', 'wire n, m; INV u'), text, { ...exact, ...set }, PULSE))[0].rise;
  const [least, most] = await first(chain, library);
  expect((await first(chain, library, { 'library.wire': 0.003 }))[0]).toBeGreaterThan(most);
  expect((await first(chain.replace('endmodule', 'INV w (.A(n), .Y(m)); endmodule'), library))[0]).toBeGreaterThan(
    most,
  );
  const model = 'wire_load (w) { capacitance : 0.001; slope : 2; fanout_length (1, 3); } default_wire_load : w;';
  const estimated = library.replace('default_max', `${model} default_max`);
  const [lower, upper] = await first(chain, estimated);
  expect([lower, upper]).toEqual([least, (await first(chain, library, { 'library.wire': 0.005 }))[1]]);
  expect(await first(chain, estimated, { 'library.wireLoad': false })).toEqual([least, most]);
});

describe('a verdict', () => {
  const files = { 'c.v': BUFFER, 'l.lib': tableLibrary(1), 'slow.lib': tableLibrary(1, { slowness: 9 }) };
  const SLOW = { 'library.corners': { slow: 'slow.lib' } };
  const verify = (set, more = {}, flow = 'verify') =>
    runOnNetlist(flow, PULSE, { ...files, ...more }, { ...LIBRARY, ...set });

  test('follows the load, and names its conditions', async () => {
    const { premises } = await passing(verify({ 'library.load': [0.001, 0.01] }));
    expect(premises.map(({ statement }) => statement).join()).toMatch(/corner of made_up.*0.001 to 0.01 pF.*10%/);
    expect(codesOf(await verify({ 'library.load': [0.001, 0.25] }))).toEqual(['verify.hazard']);
    await passing(verify({ 'library.load': [0.001, 0.25], 'library.fanout': 4 }));
  });

  test('fails at a slow corner, and says so', async () => {
    expect(errorsOf(await verify(SLOW))[0].message).toMatch(/^At the corner slow/);
  });

  test('covers a corner of which a stored netlist says nothing', async () => {
    const stored = (await passing(verify({}, {}, 'constrain'))).files['netlist.json'];
    const again = (set) => runOnNetlist('verify', PULSE, { 'n.json': stored, ...files }, { ...LIBRARY, ...set });
    await passing(again({}));
    expect(errorsOf(await again(SLOW))[0].message).toMatch(/^At the corner slow/);
  });

  test('is of each corner apart, and not of their hull', async () => {
    // Two buffers must lose a race with one, as they do on any one chip.
    const spec = stg('a', ['a+ x+', 'x+ y+', 'y+ a-', 'a- x-', 'x- y-', 'y- a+'], '<y-,a+>').replace(
      '.outputs',
      '.outputs x',
    );
    const verilog =
      'module top (input a, output x, y); wire n; B u (.A(a), .Y(x)); B v (.A(a), .Y(n)); B w (.A(n), .Y(y)); endmodule';
    const cells = (delay) => JSON.stringify({ cells: [{ name: 'B', area: 1, function: 'A', delay }] });
    const given = {
      'c.v': verilog,
      'fast.json': cells([2, 3]),
      'slow.json': cells([20, 30]),
      'hull.json': cells([2, 30]),
    };
    await passing(
      runOnNetlist('verify', spec, given, { 'library.use': 'fast.json', 'library.corners': { slow: 'slow.json' } }),
    );
    expect((await runOnNetlist('verify', spec, given, { 'library.use': 'hull.json' })).status).toBe('fail');
  });

  test('of constrain holds at every corner', async () => {
    const open = PULSE.replace('[50,50]', '[50,inf]');
    const set = { ...LIBRARY, ...SLOW, 'constraints.free': [{ environment: '*' }] };
    const outcome = await passing(runOnNetlist('constrain', open, files, set));
    const { environment, gates } = JSON.parse(outcome.files['netlist.json']);
    expect(environment['a-'][0]).toBe(Math.floor(gates[0].corners.slow.rise[1]) + 1);
  });

  test('lists a stated delay that is narrower than the computed one', async () => {
    const { premises } = await passing(verify({ 'netlist.delays': { y: [1, 2] } }));
    expect(premises[0]).toEqual({ kind: 'narrowed-delay', statement: 'the gate y takes 1 to 2' });
  });

  test("warns of an edge beyond the library's limit", async () => {
    const outcome = await passing(verify({}, { 'l.lib': tableLibrary(1, { maxSlew: 0.03 }) }));
    expect(diagnosticOf(outcome, 'verify.overload').notes.join()).toMatch(/y has a slew of up to .* may have 0.03/);
  });

  test("is of the delays that a plugin's timer gives", async () => {
    const unlimited = { most: 0, limit: 1 };
    const time = () => [{ net: 'y', delay: { rise: [0.6, 0.7], fall: [0.1, 0.1] }, slew: unlimited, load: unlimited }];
    const apply = (hooks) =>
      hooks.register.tap('t', (registry) =>
        registry.engine('timer', { name: 'slow', summary: '', load: () => ({ time }) }),
      );
    const more = { files, netlist: 'c.v', plugins: [definePlugin({ name: 't', apiVersion: 1, apply })] };
    expect(codesOf(await run('verify', PULSE, { ...LIBRARY, 'engines.timer': 'slow' }, more))).toEqual([
      'verify.hazard',
    ]);
  });
});

describe('a mapped circuit', () => {
  const READER = example('circuits/bus-reader.g');
  const libraries = { 'l.lib': tableLibrary(2), 'slow.lib': tableLibrary(3, { slowness: 2 }) };
  const set = { ...LIBRARY, 'library.corners': { slow: 'slow.lib' } };
  const mapped = () => passing(run('map', READER, set, { files: libraries }));

  test('reads back with the same delays at each corner, and has a period at each', async () => {
    const outcome = await mapped();
    const again = await passing(runOnNetlist(WRITE, READER, { 'c.v': outcome.files['circuit.v'], ...libraries }, set));
    const delays = (each) =>
      gatesOf(each)
        .filter(({ cell }) => cell)
        .map(({ output, rise, fall, corners }) => [output, rise, fall, corners.slow]);
    expect(delays(again)).toEqual(delays(outcome));
    const files = { 'n.json': outcome.files['netlist.json'], ...libraries };
    const timed = await passing(runOnNetlist('performance', READER, files, { ...set, 'performance.unbounded': 1 }));
    expect(JSON.parse(timed.files['performance.json']).corners.slow).toBeGreaterThan(
      timed.metrics['performance.simulated'],
    );
  });

  test.skipIf(!icarus)("is simulated with each instance's own delays", async () => {
    const heavy = { ...LIBRARY, 'library.load': 0.25 };
    const simulate = async (more) => {
      const { files } = await passing(runOnNetlist(WRITE, PULSE, { 'c.v': BUFFER, 'l.lib': tableLibrary(1) }, more));
      return compileTestbench(files)();
    };
    expect(await simulate(LIBRARY)).toMatch(/PASS/);
    expect(await simulate(heavy)).toMatch(/FAIL: hazard/);
    expect(compileTestbench((await mapped()).files)()).toMatch(/PASS/);
  });
});
