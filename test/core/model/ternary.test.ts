// Ternary simulation against a search of every state that random gates can power up in.
import { seededRandom } from 'rubato-eda/kernel';
import { parseFormula, settleNets } from 'rubato-eda/model';
import { expect, test } from 'vitest';
import { cases } from '../../support/cases.js';

const NETS = ['w', 'x', 'y', 'z'];
const SHAPES = [
  ['A & B', (a, b) => a & b],
  ['~(A | B)', (a, b) => 1 - (a | b)],
  ['A & B | C', (a, b, c) => (a & b) | c],
  ['A & B | ~A & C', (a, b, c) => (a ? b : c)],
];

function randomGates(random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  return NETS.map((output) => {
    const [text, apply] = pick(SHAPES);
    const reads = [0, 1, 2].map(() => pick(['low', 'high', ...NETS]));
    const formula = parseFormula(text.replace(/[ABC]/g, (pin) => reads['ABC'.indexOf(pin)]));
    const next = (values) => apply(...reads.map((net) => values[net]));
    return { output, function: formula, rise: [1, pick([1, 2, 3])], fall: [1, pick([1, 2, 3])], next };
  });
}

/** The values after some whole units of time, in which each excited gate fires when it likes, or when it must. */
function simulate(gates, start, time, random) {
  const values = { low: 0, high: 1, ...Object.fromEntries(NETS.map((net, at) => [net, (start >> at) & 1])) };
  const ages = gates.map(() => 0);
  for (let now = 0; now < time; now++) {
    const before = { ...values };
    for (const [at, { output, next, rise, fall }] of gates.entries()) {
      ages[at] = next(before) === before[output] ? 0 : ages[at] + 1;
      const isDue = ages[at] >= (before[output] ? fall : rise)[1];
      if (ages[at] === 0 || !(isDue || random() < 0.2)) continue;
      values[output] = next(before);
      ages[at] = 0;
    }
  }
  return values;
}

test('a settled net has its value by the stated time, from every state', () => {
  const counts = { settled: 0, open: 0 };
  for (let seed = 0; seed < cases(400); seed++) {
    const random = seededRandom(seed);
    const gates = randomGates(random);
    const known = new Map(Object.entries({ low: 0, high: 1 }));
    const time = settleNets(gates, known);
    counts[NETS.every((net) => known.has(net)) ? 'settled' : 'open']++;
    for (let start = 0; start < 2 ** NETS.length; start++)
      expect(simulate(gates, start, time, random), `seed ${seed}`).toMatchObject(Object.fromEntries(known));
  }
  expect(Math.min(counts.settled, counts.open)).toBeGreaterThan(0);
});
