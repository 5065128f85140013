import { UNBOUNDED, withoutDelays } from 'rubato-eda/model';
import { describe, expect, it } from 'vitest';
import { buildNet, buildNetlist } from '../support/nets.js';
import { exampleDesign, exampleSpec } from '../support/running-example.js';
import { exploreNet, randomDesign, randomNet, replay, verifyDesign } from './index.js';

const finding = (kind, subject, text) => {
  const events = text.split(' ').map((event) => ({ name: event.split('@')[0], time: Number(event.split('@')[1]) }));
  return { kind, subject, trace: { events } };
};

describe('exploring by brute force', () => {
  it('finds the nine states and ten edges of the running example', () => {
    const { states, edges, findings } = exploreNet(exampleSpec);
    expect([states.length, edges.length, findings]).toEqual([9, 10, []]);
  });

  it.each([
    ['[6,9]', 2],
    ['[5,9]', 3],
  ])('runs a choice between [0,5] and %s as a race', (bounds, count) => {
    const net = buildNet({ inputs: 'a b', arcs: `p a+ * [0,5]; p b+ ${bounds}; a+ a-; b+ b-; a- p; b- p` });
    expect(exploreNet(net).states).toHaveLength(count);
  });

  it.each([
    ['(a)', ['deadlock']],
    ['(a)d', ['deadlock', 'not-persistent b']],
  ])('tells the guard %s from the other kind', (guard, findings) => {
    const net = buildNet({ inputs: 'a', outputs: 'b', arcs: `p a+ *; a+ a-; q b+ * ${guard}` });
    expect(exploreNet(net).findings).toEqual(findings);
  });

  it.each([
    ['[2,4]', []],
    ['[3,4]', ['too-early a-']],
    ['[2,3]', ['too-late a-']],
  ])('checks a delay of [2,4] against %s', (bounds, findings) => {
    const net = buildNet({ inputs: 'a', arcs: `a+ a- [2,4]; a- a+ *; a+ c; c a- {C} ${bounds}` });
    expect(exploreNet(net).findings).toEqual(findings);
  });
});

describe('verifying by brute force', () => {
  it('gives the published verdicts on the running example', () => {
    const untimed = (form) => verifyDesign(exampleDesign(form, UNBOUNDED, UNBOUNDED, withoutDelays(exampleSpec)));
    expect(untimed('A').findings).toContain('hazard d');
    expect(untimed('B')).toMatchObject({ status: 'pass', codes: 12 });
    expect([3, 4].map((upper) => verifyDesign(exampleDesign('A', [1, upper], [1, 2])).status)).toEqual([
      'pass',
      'fail',
    ]);
    expect(verifyDesign(exampleDesign('wrong')).findings).toEqual(['missing-output d']);
  });

  it('forgives an absorbed pulse only where asked to', () => {
    const spec = buildNet({ inputs: 'a', outputs: 'b', arcs: 'a+ b+; b+ a-; a- b-; b- a+ *' });
    const gates = [
      { output: 'b', function: 'a' },
      { output: 'n', function: 'a' },
    ];
    const design = { spec, netlist: buildNetlist(spec, gates) };
    expect(verifyDesign(design).findings).toEqual(['hazard n']);
    expect(verifyDesign(design, { glitches: 'outputs' }).status).toBe('pass');
  });
});

describe('replaying a trace', () => {
  const design = exampleDesign('A', [1, 4], [1, 2]);
  const run = 'a+@2 b+/2@4 e+@5 d+@6 c+/2@8 d-@9 a-@11 b-@13 c-@15 e-@15';

  it('accepts a legal run that ends in the finding', () => {
    expect(() => replay(design, finding('hazard', 'd', run))).not.toThrow();
  });

  it.each([
    [run.replace('a+@2', 'a+@1.5'), 'cannot fire'],
    [run.replace('e-@15', 'e-@15.5'), 'must fire before'],
    [run.replace(' e-@15', ''), 'ends in no failure'],
  ])('refuses %s', (text, why) => {
    expect(() => replay(design, finding('hazard', 'd', text))).toThrow(why);
  });

  it('lets time run out at a timeout', () => {
    const net = buildNet({ inputs: 'a', arcs: 'a+ a- [2,4]; a- a+ *; a+ c; c a- {C} [0,3]' });
    expect(() => replay(net, finding('too-late', 'a-', 'a+@0 timeout@3.5'))).not.toThrow();
    expect(() => replay(net, finding('too-late', 'a-', 'a+@0 timeout@2.5'))).toThrow('no failure');
  });
});

it('generates both good and bad inputs', () => {
  const seeds = Array.from({ length: 40 }, (_, seed) => seed);
  const cleanNets = seeds.filter((seed) => exploreNet(randomNet(seed), { maxStates: 500 }).findings.length === 0);
  const goodDesigns = seeds
    .map((seed) => randomDesign(seed))
    .filter((each) => verifyDesign(each.design, each.options).status === 'pass');
  for (const { length } of [cleanNets, goodDesigns]) expect(Math.abs(length - 20)).toBeLessThan(12);
});
