import { describe, expect, test } from 'vitest';
import { codesOf, diagnosticOf, errorsOf, passing, run, runOnNetlist } from '../../../support/flows.js';
import { example } from '../../../support/project.js';

const BUFFER = '.inputs r\n.outputs k\n.graph\nr+ k+\nk+ r-\nr- k-\nk- r+\n.marking {<k-,r+>}\n';
/** `first` must switch before `second`. */
const ORDERED = `.inputs r\n.outputs first second\n.graph
r+ first+\nfirst+ second+\nsecond+ r-\nr- first-\nfirst- second-\nsecond- r+\n.marking {<second-,r+>}\n`;
const JOIN = example('circuits/c-element.g');

const verify = (spec, text, set = {}, more = {}) => runOnNetlist('verify', spec, { 'a.v': text, ...more }, set);
const buffer = (body) => `module m (input r, output k);\n${body}\nendmodule\n`;
const ordered = (body) => `module m (input r, output first, second);\n${body}\nendmodule\n`;
const statusOf = async (pending) => (await pending).status;
const refusal = async (pending) => errorsOf(await pending).map(({ code, line }) => `${code} ${line}`);
const warningsOf = ({ diagnostics }) => diagnostics.flatMap((each) => (each.severity === 'warning' ? each.code : []));

describe('ports', () => {
  test.each([
    ['an input that is an inner net', 'module m (output k); wire r; buf (k, r); endmodule'],
    ['an output that is an inner net', 'module m (input r); wire k; buf (k, r); endmodule'],
    ['an input declared as an output', 'module m (output r, k); buf (k, r); endmodule'],
    ['an output declared as an input', 'module m (input r, k); buf (k, r); endmodule'],
    ['a further output that floats', 'module m (input r, output k, spare); buf (k, r); endmodule'],
    ['a further input that is driven', 'module m (input r, e, output k); assign e = r; buf (k, e); endmodule'],
  ])('%s is refused', async (_, text) => {
    expect(await refusal(verify(BUFFER, text))).toEqual(['netlist.ports 1']);
  });

  test('an output that never changes still needs a driver', async () => {
    const text = (tie) => `module m (input r, output k, idle); buf (k, r); ${tie} endmodule`;
    const spec = BUFFER.replace('.outputs k', '.outputs k idle');
    expect(await refusal(verify(spec, text('')))).toEqual(['netlist.ports 1']);
    await passing(verify(spec, text('assign idle = 0;')));
  });

  test('a further port earns a warning, and an error if a gate reads it', async () => {
    const text = (second) => `module m (input r, e, output k); and (k, r, ${second}); endmodule`;
    expect(warningsOf(await passing(verify(BUFFER, text('r'))))).toEqual(['netlist.ports']);
    expect(codesOf(await verify(BUFFER, text('e')))).toEqual(['netlist.ports']);
  });

  test('those of netlist.json and of .acc are compared too', async () => {
    const json = { format: 1, inputs: ['k'], outputs: ['r'], gates: [{ output: 'k', function: 'r' }] };
    const acc = 'q = 0 = [1, 2] input\nk = 0 = [1, 2] r\n';
    for (const files of [{ 'a.json': JSON.stringify(json) }, { 'a.acc': acc }])
      expect(await refusal(runOnNetlist('verify', BUFFER, files))).toEqual(['netlist.ports 1']);
  });

  test('a module may drive a port, and call its nets by their aliases', async () => {
    const module = BUFFER.replace(/\br\b/g, 'into').replace(/\bk\b/g, 'from');
    const text = buffer('wire into, from; assign into = r; assign k = from;');
    await passing(verify(BUFFER, text, { 'verify.modules': ['part.g'] }, { 'part.g': module }));
    expect(codesOf(await verify(BUFFER, text))).toEqual(['verify.interface']);
  });
});

describe('an alias', () => {
  test('is no gate', async () => {
    const text = `module m (input a, b, output c); wire copy, unread, inner;
      assign copy = a, unread = b, c = inner; C2 u (.A(copy), .B(b), .Q(inner)); endmodule`;
    const outcome = await passing(verify(JOIN, text, { 'verify.measure': [{ from: 'copy+', to: 'inner+' }] }));
    expect(outcome.metrics['netlist.gates']).toBe(1);
    expect(diagnosticOf(outcome, 'verify.separation').message).toContain('[3,');
  });

  test('adds no delay, even under a pattern, until it is named', async () => {
    const text = ordered('wire late; assign late = r; buf (first, r); buf (second, late);');
    expect(await statusOf(verify(ORDERED, text, { 'netlist.delays': { '*': [2, 3] } }))).toBe('fail');
    await passing(verify(ORDERED, text, { 'netlist.delays': { '*': [2, 3], late: [2, 3] } }));
  });

  test('stays a wire under stored delays that know its gate by the name of the port', async () => {
    const stored = JSON.stringify({ format: 1, gates: [{ output: 'k', function: 'r', rise: [4, 5], fall: [4, 5] }] });
    const set = { 'netlist.assumptions': 'a.json', 'verify.measure': [{ from: 'r+', to: 'k+' }] };
    const outcome = await passing(verify(BUFFER, buffer('buf #9 (n, r); assign k = n;'), set, { 'a.json': stored }));
    expect(diagnosticOf(outcome, 'verify.separation').message).toContain('[4,5]');
  });

  test('of an input comes before any gate', async () => {
    await passing(verify(ORDERED, ordered('assign first = r; assign #1 second = r;')));
  });

  test('orders no two outputs on one net', async () => {
    const text = ordered('wire n; buf (n, r); assign first = n; assign second = n;');
    expect(await statusOf(verify(ORDERED, text))).toBe('fail');
  });

  test.each([
    ['its initial value is listed', 'assign first = r;\n// signal values at the initial state:\n// !first', ''],
    ['it models a cell', 'part u (r, first);', '`celldefine\nmodule part (input i, output o); assign o = i; endmodule'],
    [
      'its module has path delays',
      'part u (r, first);',
      'module part (input i, output o); assign o = i; specify (i => o) = 5; endspecify endmodule',
    ],
  ])('is a buffer if %s', async (_, body, more) => {
    expect(await statusOf(verify(ORDERED, ordered(`assign #1 second = r; ${body}`) + more))).toBe('fail');
  });
});

test('an expression on a pin has the hazards of a gate', async () => {
  const spec = example('race/race.g');
  for (const gate of ['OR2 u (.O(d), .A(~a), .B(c));', 'or u (d, ~a, c);', 'part u (d, ~a, c);']) {
    const text = `module race (input a, c, output d); ${gate} endmodule
      module part (output o, input A, B); assign o = A | B; endmodule`;
    const outcome = await verify(spec, text, { 'netlist.top': 'race' });
    expect([outcome.status, ...warningsOf(outcome)]).toEqual(['fail', 'netlist.pin-expression']);
    await passing(verify(spec, text, { 'netlist.top': 'race', 'netlist.delays': { '*': [5, 20] } }));
  }
});

describe('a timescale', () => {
  // BUF takes [2,3].
  const race = (delay) => `\`timescale 100ps/1ps\n${ordered(`BUF u (.I(r), .O(first)); buf #${delay} (second, r);`)}`;

  test('sets delays against those of the library, in nanoseconds unless told otherwise', async () => {
    await passing(verify(ORDERED, race(31)));
    expect(await statusOf(verify(ORDERED, race(29)))).toBe('fail');
    await passing(verify(ORDERED, race(29), { 'netlist.nanoseconds': 0.1 }));
  });

  test("takes a Liberty library's unit, except in Verilog that Rubato wrote", async () => {
    const liberty = `library (l) { time_unit : "1ns"; cell (I) { area : 1; pin (A) { direction : input; }
      pin (Y) { direction : output; function : "!A"; } } }`;
    const set = { 'library.use': 'l.lib', 'verify.measure': [{ from: 'r+', to: 'k+' }] };
    const measured = async (head) => {
      const text = `${head}\`timescale 1ns / 1fs\n${buffer('assign #2 k = r;')}`;
      return diagnosticOf(await passing(verify(BUFFER, text, set, { 'l.lib': liberty })), 'verify.separation').message;
    };
    expect(await measured('')).toContain('[200,200]');
    expect(await measured('// Written by Rubato.\n')).toContain('[2,2]');
  });

  test('is needed by every module with delays, if any has one', async () => {
    const text = `${buffer('assign #1 k = r;')}\`timescale 1ps/1ps\nmodule other; endmodule`;
    expect(await refusal(verify(BUFFER, text))).toEqual(['netlist.invalid 2']);
  });
});

describe('comments', () => {
  const held = (comments) => buffer(`wire on; assign on = on & (r | ~r); and (k, r, on);\n${comments}`);
  const HEADING = '// signal values at the initial state:\n';

  test('a list of initial values ends where the words are no longer nets', async () => {
    await passing(verify(BUFFER, held(`${HEADING}// !r\n// on`)));
    const outcome = await verify(BUFFER, held(`${HEADING}// !r !on\n// nothing turns it on`));
    expect([outcome.status, ...warningsOf(outcome)]).toEqual(['fail', 'netlist.ignored']);
  });

  test('production rules have the same list', async () => {
    const rules = (list) =>
      runOnNetlist('verify', BUFFER, { 'a.prs': `${HEADING.replace('//', '#')}${list}\n[on: (on)]\n[k: (r & on)]\n` });
    await passing(rules('# !k\n# on'));
    expect(await refusal(rules('# none are on'))).toEqual(['netlist.initial-state 2']);
    expect(codesOf(await rules('# r on'))).toEqual(['netlist.initial-state']);
  });

  test('only the very sentence takes a delay away', async () => {
    const text = (comment) => ordered(`${comment}\nbuf (first, r); buf #1 (second, r);`);
    expect(
      diagnosticOf(await passing(verify(ORDERED, text('// This gate should have a short delay'))), 'netlist.remark'),
    ).toBeDefined();
    const outcome = await verify(ORDERED, text('// nobody says that it should have a short delay'));
    expect([outcome.status, ...warningsOf(outcome)]).toEqual(['fail', 'netlist.ignored']);
  });

  test.each([
    [`buf (k, r);\n${HEADING}// !k k`, 'netlist.initial-state 4'],
    [`buf (k, r);\n${HEADING}// !k typo`, 'netlist.initial-state 4'],
    ['buf (k, r);\n// assume typo rise [1,2] fall [1,2]', 'netlist.invalid 3'],
    ['buf (k, r);\n// assume r rise [1,2] fall [1,2]', 'netlist.invalid 3'],
    ['wire n; and (k, r, n);\n// assume n is a reset, released to 1', 'netlist.invalid 3'],
    ['// synthesis translate_off\nbuf (k, r);\n// synthesis translate_on', 'netlist.unsupported 3'],
  ])('%j is refused', async (body, expected) => {
    expect(await refusal(verify(BUFFER, buffer(body)))).toEqual([expected]);
  });
});

test.each([
  [buffer('wire a, b; assign a = b, b = a; or (k, r, a);'), 'netlist.invalid 2'],
  [buffer('logic n = r; assign k = n;'), 'netlist.unsupported 2'],
  [buffer('wire #2 n; assign n = r, k = n;'), 'netlist.unsupported 2'],
  [buffer('wire [1:0] n = {r, r}; assign k = !(!n[0:1]);'), 'netlist.invalid 2'],
  [buffer('wire [1:0] n = {r, 1}; assign k = n[1];'), 'netlist.invalid 2'],
  ...['~r', 'n[0]'].map((value) => [
    `${buffer(`wire signed [0:0] n = r; wide u (${value}, k);`)}module wide (input [1:0] i, output o); buf (o, i[1]); endmodule`,
    'netlist.invalid 2',
  ]),
  [buffer('assign k = r & 0x1;'), 'netlist.syntax 2'],
  [buffer('BUF u (.I(r), .O(k), .V(r));'), 'netlist.invalid 2'],
  [buffer('MUTEX_late u (.r1(r), .g1(k));'), 'netlist.invalid 2'],
  [buffer('\\buf (k, r);'), 'netlist.unknown-cell 2'],
  [`\`default_nettype none\n${buffer('buf (n, r), (k, n);')}`, 'netlist.invalid 3'],
  [`\`default_nettype tri1\n${buffer('buf (k, r);')}`, 'netlist.unsupported 1'],
  [`${buffer('buf (k, r);')}(* open`, 'netlist.syntax 4'],
  ['module m (r, k); output k; buf (k, r); endmodule', 'netlist.invalid 1'],
])('%j is refused at its line', async (text, expected) => {
  expect(await refusal(verify(BUFFER, text))).toEqual([expected]);
});

test('a directive hides nothing on its line', async () => {
  expect(codesOf(await verify(BUFFER, buffer('buf (k, r); `celldefine not (k, r);')))).toContain('verify.interface');
});

describe('a gate of netlist.json', () => {
  const check = (spec, ...gates) =>
    runOnNetlist('verify', spec, { 'a.json': JSON.stringify({ format: 1, gates }, null, 1) });
  const follower = { output: 'k', function: 'r' };
  const join = { output: 'c', set: 'b & a', reset: '~a & ~b' };

  test.each([
    [BUFFER, { ...follower, cell: 'BUF', pins: { I: 'r', O: 'k' } }],
    [BUFFER, { ...follower, cell: 'AO21' }],
    [JOIN, { ...join, cell: 'C2' }],
    [JOIN, { ...join, cell: 'GC44' }],
  ])('may be any wiring of its cell: %#', async (spec, gate) => {
    expect(warningsOf(await passing(check(spec, gate)))).not.toContain('netlist.cell');
  });

  test.each([
    [BUFFER, { ...follower, cell: 'INV', pins: { I: 'r', ON: 'k' } }],
    [BUFFER, { ...follower, cell: 'INV', pins: { A: 'r', Y: 'k' } }],
    [BUFFER, { ...follower, cell: 'BUF', pins: { I: 'other', O: 'k' } }],
    [BUFFER, { ...follower, cell: 'BUF', pins: { I: 'r', O: 'other' } }],
    [BUFFER, { ...follower, cell: 'BUF', mutex: 'me' }],
    [BUFFER, { ...follower, cell: 'NAND4' }],
    [JOIN, { ...join, cell: 'AND2' }],
    [JOIN, { ...join, cell: 'GC21' }],
  ])('is refused if its cell is something else: %#', async (spec, gate) => {
    expect(await refusal(check(spec, gate))).toEqual(['netlist.cell 5']);
  });

  test('keeps its function if the library lacks its cell', async () => {
    expect(warningsOf(await passing(check(BUFFER, { ...follower, cell: 'elsewhere' })))).toContain('netlist.cell');
  });

  test('is no mutex for saying so', async () => {
    const gates = ['k', 'n'].map((output) => ({ output, function: 'r', mutex: 'me' }));
    expect(codesOf(await check(BUFFER, ...gates))).toEqual(['netlist.cell']);
  });

  test('has no key that is passed over in silence', async () => {
    const outcome = await passing(check(BUFFER, { ...follower, rsie: [1, 2] }));
    expect(diagnosticOf(outcome, 'netlist.ignored')).toMatchObject({ line: 7, hint: expect.stringContaining('rise') });
    const twice = '{"format": 1, "gates": [{"output": "k", "function": "~r",\n"function": "r"}]}';
    expect(await refusal(runOnNetlist('verify', BUFFER, { 'a.json': twice }))).toEqual(['netlist.invalid 2']);
  });
});

test('a buffer that synthesis wrote is a buffer when it is read back', async () => {
  const { files } = await passing(run('synth', BUFFER));
  const outcome = await passing(verify(BUFFER, files['circuit.v'], { 'verify.measure': [{ from: 'r+', to: 'k+' }] }));
  expect(diagnosticOf(outcome, 'verify.separation').message).toContain('[0,inf]');
});
