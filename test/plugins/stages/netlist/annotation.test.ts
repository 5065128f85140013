import { describe, expect, test } from 'vitest';
import { diagnosticOf, errorsOf, passing } from '../../../support/flows.js';
import {
  annotated,
  EXACT,
  liberty,
  MEASURE,
  measured,
  moduleOf,
  onLayout,
  RACE,
  sdfCell,
  sdfOf,
  spefOf,
} from '../../../support/layout.js';
import { BUFFER, ring } from '../../../support/tiny.js';

const delayOf = async (pending) => measured(await passing(pending));
const refusalOf = async (pending) =>
  errorsOf(await pending).map(({ code, file, line }) => [code, file, line].join(' ').trim());
const SLOW = { 'slow.lib': liberty(0.2) };
const CORNERS = { 'library.corners': { slow: 'slow.lib' } };

describe('SPEF', () => {
  const spef = (nets, head?, body?, set?) => annotated({ 'n.spef': spefOf(nets, head), ...SLOW }, body, set);

  test.each([
    ['a total', '*D_NET b 0.5 *END', undefined, [60, 60]],
    ['a unit', '*R_NET b 50 *END', '*C_UNIT 10 FF', [60, 60]],
    ['a name map', '*D_NET *12 5e-1 // half\n*END', '*C_UNIT 1 PF *NAME_MAP *1 a *12 b', [60, 60]],
    ['a triple', '*D_NET b 0.25:0.3:0.5 *END', undefined, [35, 60]],
    ['a coupling', '*D_NET b 0.5 *CAP 1 b:1 0.25 2 b:1 a:1 0.25 *RES 1 b b:1 7 *END', undefined, [60, 60]],
    ['a total that lacks a coupling', '*D_NET b 0.25 *CAP 1 b:1 0.25 2 b:1 a:1 0.25 *END', undefined, [35, 60]],
    [
      'a total with pins',
      '*D_NET b 0.75 *CAP 1 b 0.5 *END',
      '*DESIGN_FLOW "PIN_CAP INPUT_ONLY" *C_UNIT 1 PF',
      [60, 60],
    ],
  ])('%s loads the driver', async (_, nets, head, delay) => {
    expect(await delayOf(spef(nets, head))).toEqual([delay]);
  });

  test.each([
    ['wire [1:0] n;', 'n[1]', 'n<1>'],
    ['', '\\n[1] ', 'n\\[1\\]'],
    ['', '\\core/n$1 ', 'core\\/n\\$1'],
    ['wire other = n;', 'n', 'other'],
  ])('finds a net: %s %s as %s', async (declaration, net, name) => {
    const body = `${declaration} BUF u (.A(a), .Y(${net})); BUF v (.A(${net}), .Y(b));`;
    expect(await delayOf(spef(`*D_NET ${name} 0.5 *END`, '*BUS_DELIMITER < > *C_UNIT 1 PF', body))).toEqual([[70, 70]]);
  });

  test('holds at every corner, and over the delays of the file', async () => {
    expect(await delayOf(spef('*D_NET b 0.5 *END', undefined, 'BUF #1 u (.A(a), .Y(b));', CORNERS))).toEqual([
      [60, 60],
      [70, 70],
    ]);
  });

  test('a net that it lacks is named, and keeps its estimate', async () => {
    const body = 'BUF u (.A(a), .Y(n)); BUF v (.A(n), .Y(b));';
    const outcome = await passing(spef('*D_NET a 0 *END *D_NET b 0 *END', undefined, body, { 'library.wire': 0.25 }));
    expect(measured(outcome)).toEqual([[45, 45]]);
    expect(diagnosticOf(outcome, 'netlist.annotation').message).toMatch(/: n$/);
    expect(outcome.files['constraints.json']).toContain('except that on n each reader has 0.25 pF');
  });

  test.each([
    '*D_NET b 0.5',
    '*D_NET b -1 *END',
    '*D_NET b 1 *END *D_NET b 1 *END',
    '*D_NET b 1 *CAP 1 b 0,5 *END',
    '*C_UNIT 1 F',
  ])('"%s" is refused', async (nets) => {
    expect(await refusalOf(spef(nets))).toEqual([expect.stringMatching(/^spef.syntax n.spef \d/)]);
  });

  test('is refused where it could have no effect', async () => {
    const refused = ['netlist.annotation n.spef'];
    expect(await refusalOf(spef('*D_NET other 1 *END'))).toEqual(refused);
    expect(await refusalOf(spef('*D_NET b 1 *END', undefined, undefined, { 'library.fanout': 2 }))).toEqual(refused);
  });
});

describe('SDF', () => {
  const sdf = (cells, head?, set?) => annotated({ 'n.sdf': sdfOf(cells, head), ...SLOW }, undefined, set);
  const buffer = (delays) => sdfCell('BUF', 'u', delays);
  const top = (delays) => sdfCell('top', '', delays);

  test.each([
    ['(IOPATH A Y (3) (9))', [3, 3]],
    ['(IOPATH A Y (3 : 4 : 5))', [3, 5]],
    ['(IOPATH (posedge A) Y (3::4) ()) (IOPATH (negedge A) Y () (9))', [3, 4]],
    ["(COND (A == 1'b1) (IOPATH A Y (3))) (CONDELSE (IOPATH A Y (6)))", [3, 6]],
    ['(IOPATH A Y (0:0:0))', [10, 10]],
    ['(COND A (IOPATH A Y (3))) (COND !A (IOPATH A Y (0)))', [3, 10]],
    ['(IOPATH A Y () (3))', [10, 10]],
    ['(IOPATH A Y (3)) (PORT A (2))', [5, 5]],
  ])('%s takes %j', async (delays, delay) => {
    expect(await delayOf(sdf(buffer(delays)))).toEqual([delay]);
  });

  test('counts in ns unless it says otherwise, and may mean every instance', async () => {
    expect(await delayOf(sdf(sdfCell('BUF', '*', '(IOPATH A Y (0.03))'), ''))).toEqual([[3, 3]]);
  });

  test('has the cells at the first corner, and the wires at all', async () => {
    const cells = buffer('(IOPATH A Y (3))') + top('(INTERCONNECT a u/A (1)) (INTERCONNECT u/Y b (2))');
    expect(await delayOf(sdf(cells, undefined, CORNERS))).toEqual([
      [6, 6],
      [23, 23],
    ]);
  });

  test('delays only the branch that it names', async () => {
    const circuit = 'module race (input a, c, output d); INV u (.I(a), .ON(b)); OR2 v (.A(b), .B(c), .O(d)); endmodule';
    const cells = sdfCell('INV', 'u', '(IOPATH I ON (10))') + sdfCell('OR2', 'v', '(IOPATH A O (1)) (IOPATH B O (1))');
    const signed = (wires) =>
      onLayout('signoff', RACE, circuit, { 'netlist.sdf': 'n.sdf' }, { 'n.sdf': sdfOf(cells + top(wires), '') });
    expect((await signed('(INTERCONNECT u.ON v.A (10))')).metrics['signoff.margin']).toBe(0.24);
    expect((await signed('(INTERCONNECT u.ON v.A (20))')).status).toBe('fail');
    await passing(signed('(INTERCONNECT u.ON v.A (20)) (INTERCONNECT c v.B (10))'));
  });

  test('leaves an output alone when another port shares its net', async () => {
    const circuit = moduleOf('BUF u (.A(a), .Y(b)); assign probe = b;', 'output probe, ');
    const files = { 'n.sdf': sdfOf(top('(INTERCONNECT u/Y probe (5))')) };
    expect(
      await delayOf(onLayout('verify', BUFFER, circuit, { ...EXACT, ...MEASURE, 'netlist.sdf': 'n.sdf' }, files)),
    ).toEqual([[10, 10]]);
  });

  test('orders two ports on one net by their branches', async () => {
    const circuit = 'module top (input a, output b, c); BUF u (.I(a), .O(b)); assign c = b; endmodule';
    const statusWith = async (word, toB, toC) => {
      const files = { 'n.sdf': sdfOf(top(`(INTERCONNECT u/O b (${toB})) (INTERCONNECT u/O c (${toC}))`)) };
      return (await onLayout('verify', ring(word, { outputs: 'b c' }), circuit, { 'netlist.sdf': 'n.sdf' }, files))
        .status;
    };
    expect(await statusWith('a+ b+ c+ a- b- c-', 1, 2)).toBe('pass');
    expect(await statusWith('a+ b+ c+ a- b- c-', 2, 1)).toBe('fail');
    expect(await statusWith('a+ b+ c+ a- b- c-', 2, 0)).toBe('fail');
    expect(await statusWith('a+ c+ b+ a- c- b-', 2, 1)).toBe('pass');
  });

  test.each([
    sdfCell('INV', 'u', '(IOPATH A Y (1))'),
    buffer('(IOPATH A Z (1))'),
    buffer('(IOPATH A Y (1e99))'),
    top('(INTERCONNECT b u/A (1))'),
    top('(INTERCONNECT a u/B (1))'),
    top('(INTERCONNECT b u/Y (1))'),
  ])('%s does not fit the netlist', async (cells) => {
    expect(await refusalOf(sdf(cells))).toEqual(['netlist.annotation n.sdf 2']);
  });
});
