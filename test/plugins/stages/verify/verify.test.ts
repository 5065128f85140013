import { describe, expect, test } from 'vitest';
import { verify } from '../../../../plugins/engines/zones/verify.ts';
import { findingKey, replay, verifyDesign } from '../../../oracle/index.js';
import { stari, stariNetlist } from '../../../support/families.js';
import { codesOf, diagnosticOf, passing, runOnNetlist } from '../../../support/flows.js';
import { buildNet, buildNetlist } from '../../../support/nets.js';
import { example } from '../../../support/project.js';
import { exampleDesign } from '../../../support/running-example.js';

/** The findings of the exact engine, after the oracle has agreed with the verdict and replayed each trace. */
function findings(design, options = {}) {
  const verdict = verify(design, options);
  expect(verdict.status).toBe(verifyDesign(design, options).status);
  for (const finding of verdict.findings) replay(design, finding, options);
  return verdict.findings.map(findingKey);
}

describe('the two splits of a three-input gate', () => {
  const any = [0, Infinity];

  test.each([
    ['A', [1, 2], [1, 2], false],
    ['A', any, any, true],
    ['B', any, any, false],
    ['A', [5, 8], [5, 8], true],
    ['B', [5, 8], [5, 8], false],
    ['A', [1, 3], [1, 2], false],
    ['A', [1, 4], [1, 2], true],
  ])('%s with %j and %j', (form, inner, outer, fails) => {
    expect(findings(exampleDesign(form, inner, outer)).length).toBe(Number(fails));
  });

  test('a wrong function misses its output', () => {
    expect(findings(exampleDesign('wrong'))).toEqual(['missing-output d']);
  });
});

test.each([
  [10, 1],
  [11, 0],
])('a C-element of AND and OR gates, with inputs after %i, has %i findings', (wait, count) => {
  const arcs = ['a', 'b'].flatMap((x) => [
    `${x}+ c+`,
    `c+ ${x}- [${wait},inf]`,
    `${x}- c-`,
    `c- ${x}+ * [${wait},inf]`,
  ]);
  const spec = buildNet({ inputs: 'a b', outputs: 'c', arcs });
  const functions = { w0: 'a & b', w1: 'a & c', w2: 'b & c', c: 'w0 | w1 | w2' };
  const gates = Object.entries(functions).map(([output, text]) => ({ output, function: text, delay: [5, 10] }));
  expect(findings({ spec, netlist: buildNetlist(spec, gates) })).toHaveLength(count);
});

test.each([[{ r: '~r' }], [{ r: '~s', s: 'r' }]])(
  'the loop %j with no delay cannot stop time and hide a fault',
  (loop) => {
    const spec = buildNet({ inputs: 'a', outputs: 'c', arcs: 'a+ c+; c+ a- [5,9]; a- c-; c- a+ * [5,9]' });
    const gates = Object.entries({ ...loop, c: '0' }).map(([output, text]) => ({
      output,
      function: text,
      delay: [0, 0],
    }));
    expect(findings({ spec, netlist: buildNetlist(spec, gates) })).toContain('interface r');
  },
);

describe('modules against a specification', () => {
  const bounded = { outputBounds: true };
  const check = (spec, ...modules) => findings({ spec: buildNet(spec), modules: modules.map(buildNet) }, bounded);
  const pulse = (outputs, arcs, inputs = '') => ({ inputs, outputs, arcs });
  const rest = 'z+ z- [50,50]; z- z+ * [50,50]';
  const spec = (outputs, arcs) => pulse(outputs, `${arcs}; ${rest}`, 'z');

  test('an output that comes too early', () => {
    expect(check(spec('b', 'p b+ * [8,20]'), pulse('b', 'p b+ * [6,20]'))).toEqual(['too-early b+']);
    expect(check(spec('b', 'p b+ * [8,20]'), pulse('b', 'p b+ * [8,20]'))).toEqual([]);
  });

  test('an output that is due before anything must happen', () => {
    const late = pulse('a b', 'p a+ * [0,10]; a+ b+ [0,0]');
    expect(check(spec('a b', 'p a+ * [0,20]; q b+ * [0,5]'), late)).toEqual(['too-late b+']);
  });

  test("a deadline of the specification is not excused by the specification's own move", () => {
    const racing = pulse('a', 'p a+ * [0,5]; q b+ * [0,5]; b+ b- [50,50]; b- q', 'b');
    expect(check(racing, pulse('a', 'p a+ * [0,10]'))).toEqual(['too-late a+']);
  });

  test('a late output that shows only after another has fired', () => {
    const modules = [pulse('b', 'p b+ * [0,10]'), pulse('a', 'p a+ * [0,25]')];
    expect(check(spec('a b', 'p a+ * [0,20]; q b+ * [0,10]'), ...modules)).toEqual(['too-late a+']);
  });
});

describe('STARI', () => {
  const check = (stages, items, set, change) =>
    runOnNetlist('verify', stari(stages, items), { 'stari.json': stariNetlist(stages, items, change) }, set);
  const limits = (stages) => [
    { from: 't0+|f0+', to: 'ack1-', max: 4 },
    { from: 'ack1-', to: 't0-|f0-', min: 7 },
    { from: `ack${stages + 1}+`, to: `t${stages}+|f${stages}+`, max: 2 },
    { from: `t${stages}+|f${stages}+`, to: `ack${stages + 1}-`, min: 9 },
  ];

  test('has the extreme separations that were worked out for it', async () => {
    const pairs = limits(4).map(({ from, to }) => ({ from, to }));
    const { diagnostics } = await passing(check(4, 1, { 'verify.measure': pairs }));
    const measured = diagnostics.filter(({ code }) => code === 'verify.separation');
    expect(measured.map(({ message }) => message.split(': ')[1])).toEqual(['[2,4]', '[7,11]', '[1,2]', '[9,12]']);
  });

  test('meets its four limits, and none that is tighter', async () => {
    await passing(check(3, 1, { 'verify.separations': limits(3) }));
    for (const limit of limits(3)) {
      const tighter = { ...limit, ...(limit.max ? { max: limit.max - 1 } : { min: limit.min + 1 }) };
      expect((await check(3, 1, { 'verify.separations': [tighter] })).status, JSON.stringify(tighter)).toBe('fail');
    }
  });

  test('fails when it starts half full', async () => {
    expect((await check(4, 2)).status).toBe('fail');
  });

  test('a slow gate in a long link is found under reduction', async () => {
    const reduced = { 'verify.reduction': 'partial-order' };
    await passing(check(12, 3, reduced));
    const slow = (gate) => (gate.output === 'ack7' ? { ...gate, fall: [1, 40] } : gate);
    expect((await check(12, 3, reduced, slow)).status).toBe('fail');
  });

  test('a limit is no pass', async () => {
    expect((await check(12, 3, { 'verify.maxStates': 5, 'verify.reduction': 'none' })).status).toBe('limit');
  });
});

describe('a block that is replaced by its specification', () => {
  const spec = example('circuits/c-element.g');
  const design = (body) => `module join2 (a, b, c); input a, b; output c; assign c = ${body}; endmodule
    module top (a, b, c); input a, b; output c; wire n; join2 core (.a(a), .b(b), .c(n)); assign c = n; endmodule`;
  const check = (body) =>
    runOnNetlist(
      'verify',
      spec,
      { 'top.v': design(body), 'block.g': spec.replaceAll('[20,50]', '[0,inf]') },
      {
        'verify.blocks': { core: 'block.g' },
        'netlist.delays': { '*': [1, 2] },
      },
    );

  test('passes if the block does', async () => {
    expect(diagnosticOf(await passing(check('a & b | c & (a | b)')), 'verify.method')).toBeDefined();
  });

  test('fails if the block does not', async () => {
    expect(codesOf(await check('a & b'))).toContain('verify.unexpected-output');
  });
});
