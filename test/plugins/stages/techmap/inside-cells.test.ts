// What a real cell may do, and a model of whole cells does not show.
import { namesThatChangePaths, parseFormula } from 'rubato-eda/model';
import { describe, expect, test } from 'vitest';
import { codesOf, diagnosticOf, passing, run, runOnNetlist } from '../../../support/flows.js';
import { example } from '../../../support/project.js';
import { ring, stg, TOGGLE } from '../../../support/tiny.js';

const cell = (name, text, area) => ({ name, area, function: text, delay: [1, 2] });
/** The cell with two inverted pins is the cheapest latch by far. */
const CELLS = [
  cell('BB', '~A & ~B | C & D', 1),
  cell('INV', '~A', 4),
  cell('AOI22', '~(A & B | C & D)', 9),
  cell('AO222', 'A & B | C & D | E & F', 14),
  cell('NAND2', '~(A & B)', 6),
  cell('NOR2', '~(A | B)', 6),
  cell('AO21', 'A & B | C', 9),
  cell('OA21', '(A | B) & C', 9),
];
const LIBRARY = { 'l.json': JSON.stringify({ cells: CELLS }) };
const statementsOf = ({ premises }) => premises.map(({ statement }) => statement).join('\n');

describe('a net on an inverting and a plain pin', () => {
  test.each([
    ['s & a | ~s & b', ['s']],
    ['s & a | ~s & a', ['s']],
    ['a & ~b | ~a & b', []],
    ['a & b | ~c', []],
  ])('of %s', (text, names) => expect(namesThatChangePaths(parseFormula(text))).toEqual(names));

  test.each(['timed', 'speed-independent'])('is never built under the model %s', async (model) => {
    const set = { 'library.use': 'l.json', 'techmap.model': model };
    const { files } = await passing(run('map', TOGGLE, set, { files: LIBRARY }));
    const functions = JSON.parse(files['netlist.json']).gates.map((gate) => parseFormula(gate.function));
    expect(functions.flatMap(namesThatChangePaths)).toEqual([]);
  });

  test('is a premise in a netlist that is read', async () => {
    const verilog =
      'module m (input a, c, output b); wire n; INV i (.A(a), .Y(n)); BB u (.A(c), .B(n), .C(c), .D(a), .Y(b)); endmodule';
    const spec = ring('a+ b+ c+ c- a- b-', { inputs: 'a c' });
    const outcome = await passing(
      runOnNetlist(
        'verify',
        spec,
        { 'n.v': verilog, ...LIBRARY },
        { 'library.use': 'l.json', 'parse.inputDelay': [9, 9] },
      ),
    );
    expect(statementsOf(outcome)).toContain('in both polarities');
  });
});

describe('a WAIT may answer after its level has gone', () => {
  test('so two of them are no mutex', async () => {
    const spec = example('circuits/arbiter.g');
    const [r1, r2] = /\.inputs (.*)/.exec(spec)[1].split(' ');
    const [g1, g2] = /\.outputs (.*)/.exec(spec)[1].split(' ');
    const verilog = `module m (input ${r1}, ${r2}, output ${g1}, ${g2});
      WAIT0 u (.ctrl(${r1}), .sig(${g2}), .san(${g1})); WAIT0 v (.ctrl(${r2}), .sig(${g1}), .san(${g2})); endmodule`;
    expect(codesOf(await runOnNetlist('verify', spec, { 'n.v': verilog }))).toContain('verify.hazard');
  });

  test('so its control must wait for the answer', async () => {
    const arcs = 'lo s+; s+ hi; hi s- y+; s- lo; c+ p; p y+ c-/1; y+ hi c-; c- y-; y- q; lo c-/1; c-/1 lo q; q c+';
    const verilog = 'module m (input s, c, output y); WAIT u (.ctrl(c), .sig(s), .san(y)); endmodule';
    const outcome = await runOnNetlist('verify', stg(arcs, 'lo q', { inputs: 's c', outputs: 'y' }), {
      'n.v': verilog,
    });
    expect(diagnosticOf(outcome, 'verify.hazard').message).toContain('before it has answered');
  });

  test('which a pass lists', async () => {
    expect(statementsOf(await passing(run('map', example('circuits/wait.g'))))).toContain('WAITs answer just after');
  });
});

test('a choice that only timing decides is no quiet mutex', async () => {
  const arcs = 'a+ p; p x+ #@ [1,2]; p y+ #@ [50,60]; x+ a-/1; y+ a-/2; a-/1 x-; a-/2 y-; x- q; y- q; q a+';
  const outcome = await passing(
    run('map', stg(arcs, 'q', { outputs: 'x y' }), { 'techmap.model': 'speed-independent' }),
  );
  expect(diagnosticOf(outcome, 'techmap.free-choice')).toBeDefined();
});

test('an output that switches once is a speed-independent constant', async () => {
  const spec = stg('p b+; a+ a-; a- a+', 'p <a-,a+>');
  const { files } = await passing(run('map', spec, { 'techmap.model': 'speed-independent' }));
  expect(JSON.parse(files['netlist.json']).gates).toMatchObject([{ output: 'b', initial: 0 }]);
});
