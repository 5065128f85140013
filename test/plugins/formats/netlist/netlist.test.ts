import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { corpus, corpusPath, corpusText, expectedRows } from '../../../support/corpus.js';
import { codesOf, errorsOf, passing, run, runOnNetlist } from '../../../support/flows.js';
import { example } from '../../../support/project.js';

const JOIN = example('circuits/c-element.g');
const BUFFER = '.inputs r\n.outputs k\n.graph\nr+ k+\nk+ r-\nr- k-\nk- r+\n.marking {<k-,r+>}\n';
const verify = (spec, name, text, set, more) => runOnNetlist('verify', spec, { [name]: text, ...more }, set);
const buffer = (body) => `module m (r, k); input r; output k;\n${body}\nendmodule\n`;

test.each([
  ['a.v', 'module m (input a, b, output c); assign c = a & b | c & (a | b); endmodule', /a & b \|/, 'a |'],
  ['a.v', 'module m (a, b, c); input a, b; output c; C2 \\u.0 (.A(a), .B(b), .Q(c)); endmodule', /\(b\)/, '(a)'],
  ['a.prs', '[+c: (a & b)]\n[-c: (~a & ~b)]\n', /~a & /, ''],
  [
    'a.json',
    '{"format":1,"gates":[{"output":"c","set":"a & b","reset":"~a & ~b","rise":[1,2],"fall":[1,null]}]}',
    /a & b/,
    'b',
  ],
])('%s passes as %s, and fails when it is broken', async (name, text, part, wrong) => {
  await passing(verify(JOIN, name, text));
  expect((await verify(JOIN, name, text.replace(part, wrong))).status).toBe('fail');
});

test('bits of a bus are the signals that end in their index', async () => {
  const spec = `.inputs w__0 w__1\n.outputs y\n.graph\np w__0+ w__1+\nw__0+ y+\ny+ w__0-\nw__0- y-\ny- p
w__1+ y+/1\ny+/1 w__1-\nw__1- y-/1\ny-/1 p\n.marking {p}\n`;
  expect((await passing(run('synth', spec))).files['circuit.prs']).toMatch(/w__0[\s\S]*w__1/);
  await passing(verify(spec, 'a.v', 'module m (w, y); input [1:0] w; output y; assign y = w[0] | w[1]; endmodule'));
});

test('a latch is set when both of its inputs are high, if its library says so', async () => {
  const spec = '.inputs s r\n.outputs q\n.graph\nr+ s+\ns+ q+\nq+ s-\ns- q-\nq- r-\nr- r+\n.marking {<r-,r+>}\n';
  const library = (next) => `GATE INV 1 Y=!A; PIN * INV 1 999 1 0 1 0
LATCH SR 4 Q=${next}; PIN * UNKNOWN 1 999 1 0 1 0\nSEQ Q Q_NEXT ASYNCH\n`;
  const text = 'module m (s, r, q); input s, r; output q; SR u (.S(s), .R(r), .Q(q)); endmodule';
  const check = (next) => verify(spec, 'a.v', text, { 'library.use': 'l.genlib' }, { 'l.genlib': library(next) });
  await passing(check('S+!R*Q_NEXT'));
  expect((await check('!R*(S+Q_NEXT)')).status).toBe('fail');
});

test('buffers behind a mutex let the grants overlap', async () => {
  const design = (grants, rest = '') => `module m (r1, r2, g1, g2); input r1, r2; output g1, g2; wire x1, x2;
    MUTEX_late u (.r1(r1), .r2(r2), .g1(${grants}1), .g2(${grants}2)); ${rest} endmodule`;
  const spec = example('circuits/arbiter.g');
  await passing(verify(spec, 'a.v', design('g')));
  const buffered = design('x', 'BUF b1 (.I(x1), .O(g1)); BUF b2 (.I(x2), .O(g2));');
  expect(codesOf(await verify(spec, 'a.v', buffered))).toContain('verify.unexpected-output');
});

test('inner nets with no initial value are settled from the ports', async () => {
  await passing(verify(BUFFER, 'a.v', buffer('wire n; not (n, r); not (k, n);')));
});

test.each([
  ['NAND9 u (.A(r), .Y(k));', 'netlist.unknown-cell'],
  ['assign k = r', 'netlist.syntax'],
  ['always @(r) k = r;', 'netlist.unsupported'],
  ['assign k = r; assign k = ~r;', 'verify.interface'],
])('%s is refused with a position', async (body, code) => {
  expect(errorsOf(await verify(BUFFER, 'a.v', buffer(body)))).toMatchObject([
    { code, file: 'a.v', line: expect.any(Number) },
  ]);
});

test.each(['gc', 'standard-c', 'atomic'])('the Verilog of style %s verifies when it is read back', async (style) => {
  const { files } = await passing(run('synth', JOIN, { 'synthesis.style': style }));
  await passing(verify(JOIN, 'a.v', files['circuit.v']));
});

describe.skipIf(!corpus)("Workcraft's circuits", () => {
  const set = () => ({ 'techmap.library': corpusPath('libraries/workcraft.genlib') });

  test.each(expectedRows('circuits'))('$circuit', async ({ circuit, conforms, hazard_free, deadlock_free }) => {
    const text = (name) => corpusText('workcraft/circuits', circuit, name);
    // Workcraft does not look for an output that is withheld.
    const codes = codesOf(await verify(text('spec.g'), 'a.v', text('circuit.v'), set()));
    const found = codes.filter((code) => circuit !== 'ci-waitx-tm' || code !== 'verify.missing-output');
    expect(found.every((code) => code.startsWith('verify.'))).toBe(true);
    expect(found.length === 0).toBe([conforms, hazard_free, deadlock_free].every((each) => each === 'true'));
  });

  test('each Verilog file is read, or refused at a position', async () => {
    const flow = { stages: { parse: null, library: null, netlist: null }, unverified: 'allow' };
    const statuses = [];
    for (const name of readdirSync(corpusPath('workcraft/verilog'))) {
      const library = { 'library.use': set()['techmap.library'] };
      const outcome = await runOnNetlist(flow, BUFFER, { [name]: corpusText('workcraft/verilog', name) }, library);
      if (outcome.status !== 'pass')
        expect(errorsOf(outcome)[0], name).toMatchObject({ file: name, line: expect.any(Number) });
      statuses.push(outcome.status);
    }
    expect(new Set(statuses)).toEqual(new Set(['pass', 'error']));
  });
});
