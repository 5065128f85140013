import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { dice } from '../../../oracle/dice.js';
import { corpus, corpusPath } from '../../../support/corpus.js';
import { codesOf, passing, run, runCorpus, runOnNetlist } from '../../../support/flows.js';
import { example } from '../../../support/project.js';

const JOIN = example('circuits/c-element.g');
const LOOP = JOIN.replace(/\[\d+,\d+\]/g, '[2,5]');

test.each(['simulation', 'exponential', 'burst'])(
  'the C-element loop has metric 14 by %s, and a true mean of 15.4',
  async (method) => {
    const { metrics } = await passing(run('performance', LOOP, { 'performance.method': method }));
    expect(metrics['performance.period']).toBeCloseTo(14, 1);
    expect(metrics['performance.simulated']).toBeCloseTo(15.4, 1);
    expect(metrics['performance.margin']).toBeLessThan(0.1);
  },
);

test('with constant delays the period is that of the slowest cycle', async () => {
  for (let seed = 1; seed <= 10; seed++) {
    const [roll, delays] = [dice(seed), []];
    const spec = JOIN.replace(
      /\[\d+,\d+\]/g,
      () => `[${delays[delays.push(roll.between(1, 30)) - 1]},${delays.at(-1)}]`,
    );
    const [aUp, bUp, toALow, toBLow, aDown, bDown, toAHigh, toBHigh] = delays;
    const period = Math.max(toAHigh + aUp, toBHigh + bUp) + Math.max(toALow + aDown, toBLow + bDown);
    const { metrics } = await passing(run('performance', spec, { 'performance.events': 20_000 }));
    expect(metrics['performance.period']).toBeCloseTo(period, 0);
    expect(metrics['performance.simulated']).toBeCloseTo(period, 1);
  }
});

test('a netlist is timed with the delays of its gates', async () => {
  const netlist = (time) =>
    JSON.stringify({
      format: 1,
      gates: [{ output: 'c', set: 'a & b', reset: '~a & ~b', rise: [time, time], fall: [time, time] }],
    });
  const period = async (time) =>
    (await passing(runOnNetlist('performance', JOIN, { 'n.json': netlist(time) }))).metrics['performance.period'];
  expect((await period(12)) - (await period(2))).toBeCloseTo(20, 0);
});

test('a delay with no upper bound is not guessed at', async () => {
  const outcome = await run('performance', example('circuits/bus-reader.g'));
  expect([outcome.status, codesOf(outcome)]).toEqual(['error', ['performance.unbounded']]);
});

describe.skipIf(!corpus)("Mercer's buffers", () => {
  // The limit, and the metric by simulation, bursts and the exponential approximation. One entry does not reproduce.
  test.each([
    ['c4', 105, 99, 99, 99],
    ['c3', 110, 107, 101, 103],
    ['b1', 109, 109, 102, 104],
    ['pla', 120, 120, 107],
    ['pa', 120, 120, 120, 120],
    ['c8', 121, 119, 119, 119],
    ['a1', 122, 120, 120, 120],
    ['b2', 150, 150, 150, 150],
    ['c5', 153, 150, 150, 150],
  ])('pab_%s', async (name, limit, ...periods) => {
    const file = ['atacs/csp', 'atacs/work/csp']
      .map((folder) => `${folder}/pab_${name}.csp`)
      .find((path) => existsSync(corpusPath(path)));
    for (const [at, period] of periods.entries()) {
      const { metrics } = await passing(
        runCorpus('performance', file, { 'performance.method': ['simulation', 'burst', 'exponential'][at] }),
      );
      expect(Math.abs(metrics['performance.period'] - period)).toBeLessThanOrEqual(2);
      expect(Math.abs(metrics['performance.simulated'] - limit)).toBeLessThanOrEqual(2);
    }
  });
});
