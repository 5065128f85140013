import { expect, test } from 'vitest';
import { readSpef } from '../../../../plugins/formats/spef/read.ts';
import { elmoreDelays } from '../../../../plugins/stages/netlist/annotation/elmore.ts';
import { codesOf, passing } from '../../../support/flows.js';
import {
  annotated,
  EXACT,
  measured,
  moduleOf,
  onLayout,
  sdfCell,
  sdfOf,
  signOff,
  spefOf,
} from '../../../support/layout.js';
import { BUFFER, gate, netlistOf } from '../../../support/tiny.js';

const BUFFERED = moduleOf('BUF u (.A(a), .Y(b));');
const premisesOf = ({ files }) =>
  JSON.parse(files['constraints.json'])
    .premises.map(({ statement }) => statement)
    .join('\n');
const withReset = (body) => moduleOf(`// assume rst is a reset, released to 0\n${body}`, 'input rst, ');

test('a reset that the netlist declares is checked, or said to be unchecked', async () => {
  const kept = withReset(
    'wire q; BUF u (.A(a), .Y(b)); BUF k (.A(q), .Y(q));\n// signal values at the initial state:\n// !q',
  );
  expect(codesOf(await onLayout('signoff', BUFFER, kept, EXACT))).toEqual(['netlist.initial-state']);
  expect(premisesOf(await passing(onLayout('verify', BUFFER, kept, EXACT)))).toContain('not shown to bring them: q');
});

test("the reset's times are those of the netlist that was read", async () => {
  const tree = withReset(
    "wire r, s; wire vdd = 1'b1; BUF u (.A(a), .Y(b)); BUF v (.A(rst), .Y(r)); BUF w (.A(r), .Y(s));",
  );
  const premises = premisesOf(await passing(onLayout('signoff', BUFFER, tree, EXACT)));
  expect(premises).toContain('for at least 20 (0.2 ns)');
  expect(premises).toContain('at least 21 (0.21 ns) after');
});

test('a cell is never signed off on less than its tables give', async () => {
  const set = { ...EXACT, 'verify.separations': [{ from: 'a+', to: 'b+', max: 5 }] };
  expect(codesOf(await onLayout('signoff', BUFFER, BUFFERED, { ...set, 'netlist.delays': { b: [1, 2] } }))).toEqual([
    'signoff.unproven',
  ]);
  const stored = (flow) =>
    onLayout(flow, BUFFER, BUFFERED, { ...set, 'netlist.assumptions': 'n.json' }, netlistOf([gate('b', 'a', [1, 2])]));
  await passing(stored('verify'));
  expect((await stored('signoff')).status).toBe('fail');
  const sdf = { 'n.sdf': sdfOf(sdfCell('BUF', 'u', '(IOPATH A Y (2))')) };
  await passing(onLayout('signoff', BUFFER, BUFFERED, { ...set, 'netlist.sdf': 'n.sdf' }, sdf));
});

test('a load beyond the tables is a warning, and far beyond them fails', async () => {
  const loaded = (load) => onLayout('signoff', BUFFER, BUFFERED, { ...EXACT, 'library.load': load });
  expect((await passing(loaded(1.5))).diagnostics.some(({ message }) => message.includes('extrapolated'))).toBe(true);
  expect(codesOf(await loaded(2.5))).toEqual(['verify.overload']);
});

test('resistance delays a branch, and a tree that does not reach its reader is named', async () => {
  const wire = (end) => ({
    'n.spef': spefOf(
      `*D_NET a 0.1 *CONN *P a I *I u:A I *CAP 1 a:1 0.1 *RES 1 a a:1 2 2 a:1 ${end} 1 *END`,
      '*C_UNIT 1 PF *R_UNIT 1 KOHM',
    ),
  });
  expect(measured(await passing(annotated(wire('u:A'))))).toEqual([[10, 30]]);
  expect(premisesOf(await passing(annotated(wire('a:2'))))).toContain('resistance is not known: a');
});

test('an Elmore delay counts each capacitor by the resistance that it shares, and a loop is bounded', () => {
  const resistor = (from, to, ohms) => ({ nodes: [from, to], ohms });
  const resistors = [resistor('r', 'm', 1000), resistor('m', 'x', 2000), resistor('y', 'm', 3000)];
  const capacitors = [
    { node: 'x', picofarads: 1 },
    { node: 'y', picofarads: 2 },
  ];
  expect(Object.fromEntries(elmoreDelays('r', { resistors, capacitors }, 3))).toEqual({ r: 0, m: 3, x: 5, y: 9 });
  expect(elmoreDelays('r', { resistors: [...resistors, resistor('x', 'y', 1)], capacitors }, 3).get('x')).toBe(9);
});

test('a coupling loads both its nets once, wherever it is listed', () => {
  const loadsOf = (second) =>
    readSpef({ name: 'n.spef', text: spefOf(`*D_NET a 2 *CAP 1 a:1 b:1 2 *END ${second} *END`) }).nets.map(
      ({ picofarads }) => picofarads[1],
    );
  expect(loadsOf('*D_NET b 1 *CAP 1 b:1 1')).toEqual([2, 3]);
  expect(loadsOf('*D_NET b 3 *CAP 1 b:1 1 2 b:1 a:1 2')).toEqual([2, 3]);
});

test('a wire with a delay below 0 is refused', async () => {
  const outcome = await annotated({ 'n.sdf': sdfOf(sdfCell('top', '', '(INTERCONNECT a u/A (-1))')) });
  expect(outcome.diagnostics.some(({ message }) => message.includes('below 0'))).toBe(true);
  expect(outcome.status).toBe('error');
});

test('a circuit that starts by itself must bear a late environment, unless it was promised none', async () => {
  // The gate of p does not read a, and counts on a+ to come first.
  const spec = `.inputs a\n.outputs p\n.graph\np+ a+ #@ [1,2]\na+ p-\np- a- #@ [1,2]\na- p+\n.marking {<a-,p+>}\n.end\n`;
  const gates = [{ ...gate('p', '~p & ~rst', [10, 11]), initial: 0 }];
  const started = (set) => signOff(spec, gates, { 'netlist.reset': 'rst', ...set });
  expect(premisesOf(await passing(started({ 'netlist.resetWait': 0 })))).toContain('starts at the release');
  const late = await started({});
  expect(late.status).toBe('fail');
  expect(late.diagnostics.some(({ message }) => message.includes('or more after the release'))).toBe(true);
});
