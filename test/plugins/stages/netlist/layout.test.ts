import { expect, test } from 'vitest';
import { dice } from '../../../oracle/dice.js';
import { cases } from '../../../support/cases.js';
import { codesOf, errorsOf, passing } from '../../../support/flows.js';
import { EXACT, liberty, MEASURE, measured, moduleOf, onLayout, spefOf } from '../../../support/layout.js';
import { BUFFER, gate, netlistOf, ring } from '../../../support/tiny.js';

const verify = (body, ports, set = {}, spec = BUFFER) => onLayout('verify', spec, moduleOf(body, ports), set);
const premisesOf = ({ files }) =>
  JSON.parse(files['constraints.json'])
    .premises.map(({ statement }) => statement)
    .join('\n');
const CELL = 'BUF u (.A(a), .Y(b));';

test('a cell with no output loads its net, and fill does not', async () => {
  const delayWith = async (more) => measured(await passing(verify(`${CELL} ${more}`, '', { ...EXACT, ...MEASURE })));
  expect(await delayWith('FILL f (); TAP t (.VPWR(vdd));')).toEqual([[10, 10]]);
  expect(await delayWith('DIODE d (.A(b));')).toEqual([[35, 35]]);
  expect(await delayWith('wire same = b; DIODE d (.A(same)); DIODE e (.A(b));')).toEqual([[60, 60]]);
  expect(codesOf(await verify(`${CELL} TAP t (.A(b));`, '', EXACT))).toEqual(['netlist.unknown-cell']);
});

test('power ports are left out, and a signal on a supply pin is refused', async () => {
  const powered = await passing(verify('BUF u (.A(a), .Y(b), .RAIL(p), .VSS(g));', 'inout p, inout g, ', EXACT));
  expect(powered.diagnostics.filter(({ code }) => code === 'netlist.ports')).toEqual([]);
  expect(codesOf(await verify('BUF u (.A(a), .Y(b), .RAIL(a));', '', EXACT))).toEqual(['netlist.invalid']);
});

test('a port that the specification lacks must be tied, and its value counts', async () => {
  const tied = (tie) => verify('assign b = a & on;', 'input on, ', { 'netlist.tie': tie });
  expect(errorsOf(await tied({}))).toMatchObject([{ line: 1, hint: expect.stringContaining('netlist.tie={on: 0}') }]);
  expect(premisesOf(await passing(tied({ on: 1 })))).toContain('the port on is tied to 1');
  expect((await tied({ on: 0 })).status).toBe('fail');
  for (const name of ['a', 'b', 'absent'])
    expect(codesOf(await tied({ on: 1, [name]: 1 }))).toEqual(['netlist.no-match']);
});

const RESET = { 'netlist.reset': 'rst' };

test('the initial state follows from the reset, whatever a comment says', async () => {
  const body = (kept) => `assign k = ${kept}; assign b = a & k;\n// signal values at the initial state:\n// k`;
  expect(premisesOf(await passing(verify(body('k | rst'), 'input rst, ', RESET)))).toContain('rst is held at 1');
  expect((await verify(body('k & ~rst'), 'input rst, ', RESET)).status).toBe('fail');
  const [unsettled] = errorsOf(await verify(body('k | ~rst'), 'input rst, ', RESET));
  expect(unsettled).toMatchObject({ code: 'netlist.initial-state', line: 2, message: expect.stringMatching(/: k$/) });
  await passing(verify(body('k | ~rst'), 'input rst, ', { ...RESET, 'netlist.resetActive': 'low' }));
  expect(codesOf(await verify('assign b = a | rst;', 'input rst, ', RESET))).toEqual(['netlist.initial-state']);
});

test('a release that moves a signal is verified with the delays', async () => {
  const starting = await passing(verify('assign b = ~a & ~rst;', 'input rst, ', RESET, ring('b+ a+ b- a-')));
  expect(premisesOf(starting)).toContain('time counts from its release');
  const pulse = 'assign #5 late = rst; assign #1 b = a | (late & ~rst);';
  expect((await verify(pulse, 'input rst, ', RESET)).status).toBe('fail');
});

test('a reset is accepted only if every starting state must end in one state', async () => {
  const roll = dice(1);
  const nets = ['x', 'y', 'z'];
  const seen = new Set();
  for (let count = 0; count < cases(80); count++) {
    const literal = () => `${roll.pick(['', '', '~'])}${roll.pick([...nets, 'rst', 'rst'])}`;
    const formulas = nets.map(() => `${literal()} ${roll.pick(['&', '|'])} ${literal()}`);
    const next = formulas.map((formula) => new Function(...nets, 'rst', `return (${formula}) & 1`));
    const successors = (state) =>
      next.map((of, at) => (state & ~(1 << at)) | (of(state & 1, (state >> 1) & 1, state >> 2, 1) << at));
    const states = [0, 1, 2, 3, 4, 5, 6, 7];
    const stable = states.filter((state) => successors(state).every((each) => each === state));
    const body = nets.map((net, at) => `assign ${net} = ${formulas[at]};`).join(' ');
    const outcome = await verify(`${body} assign #1 b = a;`, 'input rst, ', RESET);
    const accepted = !codesOf(outcome).includes('netlist.initial-state');
    seen.add(accepted);
    if (!accepted) continue;
    expect(stable, body).toHaveLength(1);
    for (const start of states) {
      const reached = new Set([start]);
      for (const state of reached) for (const each of successors(state)) reached.add(each);
      expect(reached, body).toContain(stable[0]);
    }
  }
  expect(seen.size).toBe(2);
});

test('a port that is neither a signal nor tied is named, and not the gates that it keeps from settling', async () => {
  const [error] = errorsOf(await verify('assign b = a | other & rst;', 'input rst, input other, ', RESET));
  expect(error).toMatchObject({ line: 2, message: expect.stringContaining('b reads other') });
});

test('a port may have an underscore for the dot in its signal, unless that is ambiguous', async () => {
  const circuit =
    'module top (input c_in, output c_out);\nBUF u (.A(c_in), .Y(n_1)); BUF v (.A(n_1), .Y(c_out));\nendmodule';
  const files = { 'n.spef': spefOf('*D_NET c.out 0.5 *END *D_NET n.1 0.25 *END') };
  const set = { ...EXACT, 'netlist.spef': 'n.spef', 'verify.measure': [{ from: 'c.in+', to: 'c.out+' }] };
  const dotted = ring('c.in+ c.out+ c.in- c.out-', { inputs: 'c.in', outputs: 'c.out' });
  expect(measured(await passing(onLayout('verify', dotted, circuit, set, files)))).toEqual([[95, 95]]);
  const twice = ring('c.in+ c.out+ c.in- c.out-', { inputs: 'c.in c_in', outputs: 'c.out' });
  expect((await onLayout('verify', twice, circuit, EXACT)).status).not.toBe('pass');
});

test('wires that are a thousand times too light are refused', async () => {
  const withUnit = (unit) =>
    onLayout(
      'verify',
      BUFFER,
      moduleOf(CELL),
      { ...EXACT, 'netlist.spef': 'n.spef' },
      {
        'tiny.lib': liberty().replace('capacitance : 0;', 'capacitance : 0.25;'),
        'n.spef': spefOf('*D_NET b 0.5 *END', `*C_UNIT 1 ${unit}`),
      },
    );
  await passing(withUnit('PF'));
  expect(errorsOf(await withUnit('FF'))).toMatchObject([{ file: 'n.spef', hint: expect.stringContaining('*C_UNIT') }]);
});

test('a buffer that layout took out does not keep its delay from netlist.assumptions', async () => {
  const before = netlistOf([gate('n', 'a', [10, 10]), gate('b', 'n', [70, 70])], { environment: { 'a-': [5, 9] } });
  const files = { ...before, 'n.spef': spefOf('*D_NET n 0.5 *END') };
  const set = { ...EXACT, ...MEASURE, 'netlist.assumptions': 'n.json', 'netlist.spef': 'n.spef' };
  const circuit = moduleOf('BUF u (.A(a), .Y(n)); assign b = n;');
  const outcome = await passing(onLayout('verify', BUFFER, circuit, set, files));
  expect(measured(outcome)).toEqual([[60, 60]]);
  expect(premisesOf(outcome)).toContain('takes 5 to 9 for a-');
});
