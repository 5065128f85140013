import { describe, expect, test } from 'vitest';
import { writeSdc } from '../../../../plugins/formats/sdc/sdc.ts';
import { writeSignoff } from '../../../../plugins/formats/sdc/signoff.ts';
import { passing, run, runOnNetlist } from '../../../support/flows.js';
import { hasOpenSta, inOpenSta, verdictsOf } from '../../../support/opensta.js';
import { example } from '../../../support/project.js';
import { tableLibrary } from '../../../support/table-library.js';
import { BUFFER, pluginOf, ring, TOGGLE } from '../../../support/tiny.js';

const LIBRARY = tableLibrary(1);
const POINT = { 'library.load': 0.01, 'library.wire': 0, 'library.slew': 0.05, 'library.spread': 0 };

/** Verifies a circuit, and writes its constraints as if the proof rested on `stated`. */
async function stating(stated, spec, verilog, set = {}, library = LIBRARY) {
  const format = (name, write) => (registry) =>
    registry.extension('constraintsFormat', {
      name,
      summary: '',
      load: () => ({ write: (netlist, found, setting) => write(netlist, { ...found, ...stated }, setting) }),
    });
  const plugins = [
    pluginOf(format('own-sdc', writeSdc), 'sdc-own'),
    pluginOf(format('own-tcl', writeSignoff), 'tcl-own'),
  ];
  const given = { files: { 'c.v': verilog, 'l.lib': library }, netlist: 'c.v', plugins };
  const { files } = await passing(run('constrain', spec, { 'library.use': 'l.lib', ...POINT, ...set }, given));
  const written = { 'constraints.sdc': files['constraints.own-sdc'], 'signoff.tcl': files['constraints.own-tcl'] };
  return { ...files, ...written, 'l.lib': library };
}

const edited = (files, ...changes) => ({
  ...files,
  'circuit.v': changes.reduce((text, [old, next]) => {
    expect(text).toMatch(old);
    return text.replace(old, next);
  }, files['circuit.v']),
});

/** Each gate's range in the script's output, as `[rise, fall]` in ns. */
const measuredIn = ({ lines }) =>
  Object.fromEntries(
    lines.flatMap(({ text }) => {
      const found = /^bounds of (\S+):.*rise (\S+) to (\S+) in .* fall (\S+) to (\S+) in/.exec(text);
      return found ? [[found[1], found.slice(2).map(Number)]] : [];
    }),
  );

function expectOwnDelays(files, result) {
  const measured = measuredIn(result);
  for (const { output, rise, fall } of JSON.parse(files['netlist.json']).gates.filter(({ pins }) => pins)) {
    for (const [at, time] of [...rise, ...fall].entries())
      expect(measured[output][at], output).toBeCloseTo(time / 100, 3);
  }
}

describe.skipIf(!hasOpenSta)('a mapped circuit with loops', () => {
  const mapped = async (set = {}, libraries = { 'l.lib': LIBRARY }, spec = TOGGLE) => {
    const { files } = await passing(run('map', spec, { 'library.use': 'l.lib', ...set }, { files: libraries }));
    return { ...files, ...libraries };
  };

  test.each([1, 2, 3])('has the delays of our own timer on the arcs that the SDC cuts too, seed %i', async (seed) => {
    const files = await mapped({ ...POINT, 'library.load': [0.01, 0.02] }, { 'l.lib': tableLibrary(seed) });
    expect(files['constraints.sdc']).toContain('set_disable_timing');
    const result = inOpenSta(files);
    expectOwnDelays(files, result);
    expect(verdictsOf(result.lines)).toEqual(['met']);
  });

  test('takes no estimate of a wire-load model for parasitics, at any fan-out', async () => {
    const model =
      'wire_load (w) { capacitance : 0.0001; resistance : 0.001; slope : 7; fanout_length (1, 6); fanout_length (5, 40); }';
    const library = LIBRARY.replace('default_max_transition', `${model} default_wire_load : w; default_max_transition`);
    const result = inOpenSta(await mapped({}, { 'l.lib': library }));
    expect(result.output).toMatch(/^0 of \d+ nets have parasitics/m);
    expect(verdictsOf(result.lines)).toEqual(['met']);
  });

  test('meets a limit on every cell, and violates them when it is too slow or too fast', async () => {
    const files = await mapped();
    const result = inOpenSta(files);
    const instances = files['circuit.v'].match(/\bu_\w+/g);
    expect(result.output).not.toMatch(/error|warning/i);
    expect(new Set(result.limits.map(({ instance }) => instance))).toEqual(new Set(instances));
    expect([verdictsOf(result.limits), result.counts]).toEqual([['MET'], [instances.length, 0, 0]]);
    for (const change of [
      'set_load 0.2 [all_outputs]',
      'set_load 0 [all_outputs]; set_input_transition 0 [all_inputs]',
    ]) {
      const { limits, lines } = inOpenSta(files, [change]);
      expect([verdictsOf(limits), verdictsOf(lines)]).toEqual([
        expect.arrayContaining(['VIOLATED']),
        expect.arrayContaining(['violated']),
      ]);
    }
  });

  test('names each arc that it cuts, and leaves the timer as it found it', async () => {
    const files = await mapped();
    const sdc = files['constraints.sdc'];
    const cuts = [...sdc.matchAll(/^set_disable_timing -from \{(\w+)\}.*\{(\w+)\}\]/gm)];
    expect(/break loops, from: (.*)/.exec(sdc)[1]).toBe(cuts.map(([, pin, cell]) => `${cell}/${pin}`).join(' '));
    const once = inOpenSta(files);
    const twice = inOpenSta(files, ['source signoff.tcl']);
    expect([twice.limits, twice.lines]).toEqual([once.limits, [...once.lines, ...once.lines]]);
  });

  test('takes the limits and the bounds of the corner that was read', async () => {
    const slow = tableLibrary(1, { slowness: 2 }).replace('made_up', 'made_slow');
    const libraries = { 'l.lib': LIBRARY, 's.lib': slow, 'x.lib': tableLibrary(1, { slowness: 4, maxSlew: 9 }) };
    const files = await mapped({ 'library.corners': { slow: 's.lib' } }, libraries);
    const verdicts = (library) => {
      const { limits, lines } = inOpenSta(files, [], library);
      return [...verdictsOf(limits), ...verdictsOf(lines)];
    };
    expect([verdicts('l.lib'), verdicts('s.lib')]).toEqual(Array(2).fill(['MET', 'met']));
    expect(verdicts('x.lib')).toEqual(expect.arrayContaining(['VIOLATED', 'violated']));
  });

  test.each([
    ['1ps', '(1, ff)', 'set_units -time ps -capacitance fF'],
    ['100ps', '(1, pf)', 'set_units -time 100ps -capacitance pF'],
  ])('counts in a library whose unit is %s', async (time, load, command) => {
    const library = LIBRARY.replace('"1ns"', `"${time}"`).replace('(1, pf)', load);
    const files = await mapped({ 'library.scale': 1000 }, { 'l.lib': library }, ring('a+ b- a- b+'));
    const result = inOpenSta(files);
    expect(files['constraints.sdc']).toContain(command);
    expect(result.output).not.toMatch(/error|warning/i);
    expect([verdictsOf(result.limits), verdictsOf(result.lines)]).toEqual([['MET'], ['met']]);
    expect(verdictsOf(inOpenSta(files, ['set_load 0.3 [all_outputs]']).limits)).toContain('VIOLATED');
  });

  test('counts an arc as not found if an SDF file has 0 for it, or if it is held or switched off', async () => {
    const files = await mapped();
    const missed = (command) => inOpenSta(files, [command]).lines.filter(({ verdict }) => verdict === 'not found');
    expect(missed('write_sdf -digits 5 own.sdf; read_sdf own.sdf')[0].text).toMatch(/has no delay/);
    expect(missed('set_case_analysis 0 a')[0].text).toMatch(/is held at|is off/);
    expect(missed('set_disable_timing [get_lib_cells */*]')[0].text).toMatch(/is off/);
    expect(missed('set rubato_spread much')[0].text).toMatch(/rubato_spread must be/);
  });
});

describe.skipIf(!hasOpenSta)('orderings and forks', () => {
  const SPEC = ring('a+ b+ a- b-');
  // The gate b reads a both directly and through a chain.
  const CIRCUIT = `module top (input a, output b);
    INV u1 (.A(a), .Y(n)); INV u2 (.A(n), .Y(m)); BUF u3 (.A(m), .Y(k)); AO21 u4 (.A(k), .B(a), .C(k), .Y(b));
  endmodule`;
  const orderings = [
    { from: 'a+', fast: ['n-'], slow: ['n-', 'm+', 'k+'], slack: 1 },
    { from: 'k+', fast: ['b+'], slow: ['a-'], slack: 1, inputs: { 'a-': [30, Infinity] } },
  ];
  const forks = [{ from: 'a+', edge: 'a+', reader: 'b', fast: ['a__b+'], slow: ['n-'], slack: 1 }];
  const circuit = (stated = { orderings, forks }) => stating(stated, SPEC, CIRCUIT);
  const buffered = (pin, net, count = 1) => {
    const nets = [net, ...Array.from({ length: count }, (_, at) => `added${at}`)];
    const buffers = nets.slice(1).map((each, at) => `BUF x${at} (.A(${nets[at]}), .Y(${each}));`);
    return [
      [`.${pin}(${net})`, `.${pin}(${nets.at(-1)})`],
      ['endmodule', `${buffers.join('\n')}\nendmodule`],
    ];
  };

  test('are met, with the slack that the delays of the gates give', async () => {
    const files = await circuit();
    const gates = Object.fromEntries(JSON.parse(files['netlist.json']).gates.map((gate) => [gate.output, gate]));
    const { counts, lines, limits, output } = inOpenSta(files);
    expect([counts, verdictsOf(limits)]).toEqual([[3, 0, 0], ['MET']]);
    expect(output).not.toMatch(/isochronic|error|warning/i);
    const slacks = [gates.m.rise[0] + gates.k.rise[0], 30 - gates.b.rise[1], gates.n.fall[0]];
    for (const [at, slack] of slacks.entries())
      expect(Number(/slack (\S+)/.exec(lines[at].text)[1])).toBeCloseTo(slack / 100, 3);
  });

  test('are violated by a heavy load on a fast path, in the SDC too, and by a wide spread', async () => {
    const files = await circuit();
    const { counts, limits } = inOpenSta(files, ['set_load 0.2 [get_ports b]']);
    expect([counts, limits]).toEqual([[2, 1, 0], expect.arrayContaining([{ instance: 'u4', verdict: 'VIOLATED' }])]);
    expect(inOpenSta(files, ['set rubato_spread 0.9']).counts[1]).toBeGreaterThan(0);
  });

  test("are checked with the library's spread, unless another is set", async () => {
    const files = await stating({ orderings, forks }, SPEC, CIRCUIT, { 'library.spread': 0.9 });
    expect([inOpenSta(files).lines[0].verdict, inOpenSta(files, ['set rubato_spread 0']).counts]).toEqual([
      'violated',
      [3, 0, 0],
    ]);
  });

  test("are not enough where a net is beyond the library's limits", async () => {
    const files = await circuit();
    const limited = {
      ...files,
      'l.lib': files['l.lib'].replace(/default_max_transition : [^;]*/, 'default_max_transition : 0.0001'),
      'signoff.tcl': files['signoff.tcl'].replace(/}\n$/, '  limit BUF Y 1e-6\n}\n'),
    };
    const { output } = inOpenSta(limited);
    expect(output).toMatch(/^violated +max_transition/m);
    expect(output).toMatch(/^violated +max_capacitance of u3/m);
  });

  test('are found when the instances have other names', async () => {
    const renamed = edited(await circuit(), [/\bu(\d)/g, 'cell_$1']);
    const unwired = inOpenSta(renamed);
    expect(unwired.counts).toEqual([3, 0, 1]);
    expect(unwired.output).toMatch(/^0 of \d+ nets have parasitics/m);
    expect(inOpenSta(await circuit(), ['set rubato_prelayout 0']).counts).toEqual([3, 0, 1]);
    const { counts, output } = inOpenSta(renamed, ['set rubato_prelayout 1']);
    expect(counts).toEqual([3, 0, 0]);
    expect(output).toMatch(/^Warning: the instances have other names/m);
    expect(output).not.toMatch(/error/i);
  });

  test.each([
    ['a net is renamed', [[/\bm\b/g, 'other']]],
    ['a cell has another function', [['BUF u3', 'INV u3']]],
    ['a pin reads another net', [['.B(a)', '.B(m)']]],
    ['a gate is gone', [[/BUF u3.*/, 'assign k = m;']]],
    [
      'two inverters are added',
      [
        ['.B(a)', '.B(q)'],
        ['endmodule', 'INV x (.A(a), .Y(p)); INV y (.A(p), .Y(q));\nendmodule'],
      ],
    ],
  ])('are not found when %s, and nor is a circuit without any', async (_, changes) => {
    for (const stated of [undefined, { orderings: [], forks: [] }]) {
      const files = await circuit(stated);
      expect(inOpenSta(files).counts[2]).toBe(0);
      expect(inOpenSta(edited(files, ...changes)).counts[2]).toBeGreaterThan(0);
    }
  });

  test('count the buffers that layout adds to a branch, or after the end of a fast path', async () => {
    const files = await circuit();
    const violated = (changes) => inOpenSta(edited(files, ...changes)).lines.filter(({ verdict }) => verdict !== 'met');
    expect(violated(buffered('B', 'a', 2))).toContainEqual({
      verdict: 'violated',
      text: expect.stringMatching(/branch of a\+ to b/),
    });
    expect(violated(buffered('A', 'm'))).toEqual([]);
    const chain = ['p0', 'p1', 'p2', 'p3', 'b'];
    const buffers = chain.slice(1).map((net, at) => `BUF x${at} (.A(${chain[at]}), .Y(${net}));`);
    expect(
      violated([
        ['.Y(b)', '.Y(p0)'],
        ['endmodule', `${buffers.join('')}\nendmodule`],
      ]),
    ).toMatchObject([{ verdict: 'violated', text: expect.stringMatching(/^from k\+/) }]);
  });

  test('let a lone branch tie with an input that comes at once, and lose only by a stated response', async () => {
    const inputs = { 'a-': [0, Infinity] };
    const atOnce = { from: 'k+', edge: 'k+', reader: 'b', fast: ['k__b+'], slow: ['a-'], slack: 0, inputs };
    const files = await circuit({ orderings: [], forks: [atOnce] });
    const late = edited(files, ...buffered('C', 'k'));
    expect([inOpenSta(files).counts, inOpenSta(late).counts]).toEqual([
      [1, 0, 0],
      [0, 1, 0],
    ]);
    expect(inOpenSta(late, ['set rubato_response 0.001']).counts).toEqual([0, 1, 0]);
    const { counts, output } = inOpenSta(late, ['set rubato_response 0.5']);
    expect([counts, output]).toEqual([[1, 0, 0], expect.stringContaining('taken to need at least 0.5 ns')]);
  });

  test('that asic derives are all found and met, until the gates are loaded', async () => {
    const given = { files: { 'l.lib': LIBRARY } };
    const { files } = await passing(run('asic', TOGGLE, { 'library.use': 'l.lib' }, given));
    const stated = JSON.parse(files['constraints.json']);
    const { counts, limits } = inOpenSta({ ...files, ...given.files });
    expect([counts, verdictsOf(limits)]).toEqual([[stated.orderings.length + stated.forks.length, 0, 0], ['MET']]);
    const net = stated.orderings[0].fast.at(-1).slice(0, -1);
    expect(inOpenSta({ ...files, ...given.files }, [`set_load 0.3 [get_nets ${net}]`]).lines[0].verdict).toBe(
      'violated',
    );
  });

  test('take every fork as isochronic if none was analysed, which a buffer on one branch violates', async () => {
    const files = await circuit({ orderings: [] });
    const result = inOpenSta(files);
    for (const text of [result.output, files['constraints.sdc']]) expect(text).toMatch(/taken to be isochronic/);
    expect(result.counts).toEqual([0, 0, 0]);
    expect(inOpenSta(edited(files, ...buffered('B', 'a'))).counts).toEqual([0, 1, 0]);
  });

  test('see the wires of a SPEF file and the greatest load, and refuse a file that is not joined up', async () => {
    const files = await stating({ orderings, forks }, SPEC, CIRCUIT, { 'library.load': [0.001, 0.01] });
    const spef = (node, ohms) => `*SPEF "IEEE 1481-1999"
      *DESIGN "top" *DATE "" *VENDOR "" *PROGRAM "" *VERSION "" *DESIGN_FLOW "" *DIVIDER / *DELIMITER : *BUS_DELIMITER []
      *T_UNIT 1 NS *C_UNIT 1 PF *R_UNIT 1 OHM *L_UNIT 1 HENRY
      *D_NET b 0.00001 *CONN *I u4:Y O *P b O *CAP 1 ${node} 0.00001 *RES 1 u4:Y ${node} 1 2 ${node} b ${ohms} *END\n`;
    const second = (text) => inOpenSta({ ...files, 'w.spef': text }, ['read_spef w.spef']).lines[1];
    const slack = ({ text }) => Number(/slack (\S+)/.exec(text)[1]);
    expect(slack(second(spef('b:1', 1)))).toBeCloseTo(slack(inOpenSta(files).lines[1]), 2);
    expect(second(spef('b:1', 100_000)).verdict).toBe('violated');
    expect(second(spef('lost', 1))).toEqual({ verdict: 'not found', text: expect.stringContaining('do not reach') });
  });

  test('take odd names as text', async () => {
    const names = { n: '[exec>owned]', m: '$m{', k: 'k/x[0];#', a: 'a[0]' };
    const verilog = CIRCUIT.replace(/\b[nmka]\b/g, (net) => `\\${names[net]} `);
    const rename = (edge) => `${names[edge[0]] ?? edge[0]}${edge[1]}`;
    const renamed = [{ from: rename('a+'), fast: [rename('n-')], slow: ['m+', 'k+'].map(rename), slack: 1 }];
    const files = await stating({ orderings: renamed }, SPEC.replace(/\ba\b/g, 'a[0]'), verilog);
    const { counts, output, project } = inOpenSta(files);
    expect(output).not.toMatch(/error|warning/i);
    expect(counts).toEqual([1, 0, 0]);
    expect(Object.keys(project.tree('.'))).not.toContain('owned');
  });
});

test.skipIf(!hasOpenSta)('the data, enable and clear arcs of a latch in a loop all count', async () => {
  const table = (name, base) =>
    `${name} (grid) { values (${[0, 0.02, 0.1, 0.4].map((more) => `"${Array(4).fill(base + more)}"`)}); }`;
  const edge = (name, base) => `${table(`cell_${name}`, base)} ${table(`${name}_transition`, 0.05)}`;
  const arc = (pin, kind, tables) => `timing () { related_pin : "${pin}"; ${kind}; ${tables} }`;
  const latch = `cell (LATCH) { area : 9; latch (IQ, IQN) { enable : "G"; data_in : "D"; clear : "!RN"; }
    pin (D, G, RN) { direction : input; capacitance : 0.002; }
    pin (Q) { direction : output; function : "IQ";
      ${arc('D', 'timing_sense : positive_unate', edge('rise', 0.4) + edge('fall', 0.2))}
      ${arc('G', 'timing_type : rising_edge', edge('rise', 0.3) + edge('fall', 0.3))}
      ${arc('RN', 'timing_type : clear; timing_sense : positive_unate', edge('fall', 0.9))} } }`;
  const library = LIBRARY.replace(/\}\s*$/, `${latch} }`);
  const verilog = `module top (input a, output b);
    INV u1 (.A(b), .Y(g)); AO21 u2 (.A(a), .B(1'b1), .C(1'b0), .Y(d)); LATCH u3 (.D(d), .G(g), .RN(a), .Q(b));
    // signal values at the initial state:
    // !a !b g !d
    endmodule`;
  const files = await stating({}, BUFFER, verilog, {}, library);
  const result = inOpenSta(files);
  expectOwnDelays(files, result);
  expect(result.counts).toEqual([3, 0, 0]);
  expect(files['constraints.sdc']).toMatch(/arcs of latches.*: u3$/m);
  expect(inOpenSta({ ...files, 'l.lib': library.replaceAll('0.9,', '1.9,') }).counts).toEqual([2, 1, 0]);
});

test('the SDC cuts a loop beside the paths of the orderings', async () => {
  const verilog = `module top (input a, output b);
    AO21 u1 (.A(b), .B(a), .C(a), .Y(n)); AO21 u2 (.A(n), .B(a), .C(n), .Y(b));
    // signal values at the initial state:
    // !a !b !n
    endmodule`;
  const cutFor = async (from, edge) => {
    const files = await stating({ orderings: [{ from, fast: [edge], slow: ['a-'], slack: 1 }] }, BUFFER, verilog);
    return [...new Set(files['constraints.sdc'].match(/(?<=^set_disable_timing.*\{)u\d/gm))];
  };
  expect([await cutFor('b+', 'n+'), await cutFor('n+', 'b+')]).toEqual([['u2'], ['u1']]);
});

test('the SDC names the gates that are no cell, and promises no script without a Liberty library', async () => {
  const given = { 'race.v': example('race/race.v') };
  const { files } = await passing(runOnNetlist(example('race/flow.yaml'), example('race/race.g'), given));
  expect(files['constraints.sdc']).toMatch(/gates that are no cell: b d$/m);
  expect(files['constraints.sdc']).not.toContain('signoff.tcl');
  expect(files['signoff.tcl']).toBeUndefined();
});
