import { expect, test } from 'vitest';
import { explore } from '../../../../plugins/engines/zones/explore.ts';
import { exploreProjection } from '../../../../plugins/engines/zones/projection.ts';
import { dice } from '../../../oracle/dice.js';
import { exploreNet, randomNet } from '../../../oracle/index.js';
import { cases } from '../../../support/cases.js';
import { buildNet } from '../../../support/nets.js';

/** Each state as the values of the signals, and whether the output, which comes first, is excited. */
const classesOf = ({ graph }) =>
  [
    ...new Set(Array.from({ length: graph.size }, (_, state) => `${graph.keys[state]} ${graph.excited[state] & 1}`)),
  ].sort();

test('an OR gate with two inverters has 8 states, and one inverter sees a ring of 4', () => {
  const gate = (name, rise, fall, delay, high) => [
    `${name}- ${name}+ ${high ? '' : '*'} (${rise}) ${delay}`,
    `${name}+ ${name}- ${high ? '*' : ''} (${fall}) ${delay}`,
  ];
  const arcs = [
    ...gate('a', '~c', 'c', '[4,6]', true),
    ...gate('b', '~c', 'c', '[4,6]', true),
    ...gate('c', 'a | b', '~a & ~b', '[6,9]', false),
  ];
  const net = buildNet({ outputs: 'a=1 b=1 c', arcs });
  const { graph } = explore(net);
  expect([graph.size, graph.edges.target.length]).toEqual([8, 10]);
  const ring = exploreProjection(net, { signals: [0, 2], outputs: [0] }).graph;
  expect([ring.size, ring.edges.target.length]).toEqual([4, 4]);
});

test('reduced projections of random nets are those of brute force', () => {
  let compared = 0;
  for (let seed = 1; seed <= cases(300); seed++) {
    const [net, roll] = [randomNet(seed), dice(seed)];
    const truth = exploreNet(net, { maxStates: 20_000 });
    const signals = roll.shuffle([...net.signals.keys()]).slice(0, 2);
    if (!truth.complete || truth.findings.some((key) => /^(unsafe|inconsistent)/.test(key))) continue;
    const names = signals.map((signal) => net.signals[signal].name);
    const wanted = truth.states.map((state) => {
      const high = state.split(' | ')[0].split(' ');
      const code = names.reduce((bits, name, at) => bits | (high.includes(name) << at), 0);
      return `${code} ${Number(truth.excited.get(state).includes(names[0]))}`;
    });
    expect(classesOf(exploreProjection(net, { signals, outputs: [signals[0]] })), `seed ${seed}`).toEqual(
      [...new Set(wanted)].sort(),
    );
    compared++;
  }
  expect(compared).toBeGreaterThan(cases(300) / 3);
});
