import { seededRandom } from 'rubato-eda/kernel';
import { describe, expect, test } from 'vitest';
import { loadSolver } from '../../../../plugins/engines/highs/solver.ts';
import { PaddingProgram } from '../../../../plugins/stages/techmap/padding-program.ts';
import { fifo } from '../../../support/families.js';
import { codesOf, diagnosticOf, passing, run, runOnNetlist } from '../../../support/flows.js';
import { TIMED_BUFFER } from '../../../support/tiny.js';

const COVERS = { 'techmap.strategies': ['covers'] };

test('the program finds the least padding that trying every placement finds', async () => {
  const links = [
    { cells: [], area: 4, delay: [2, 3] },
    { cells: [], area: 7, delay: [5, 6] },
  ];
  const random = seededRandom(7);
  const below = (limit) => Math.floor(random() * limit);
  const raceOf = () => {
    const [ahead, behind] = below(2) ? ['x', 'y'] : ['y', 'x'];
    const passes = new Map([
      [ahead, { winner: 1 + below(2), loser: 0 }],
      [behind, { winner: 0, loser: below(2) }],
    ]);
    return { passes, lead: below(14) - 4 };
  };
  const counts = [...Array(8).keys()];
  const chains = counts.flatMap((short) =>
    counts.map((long) => ({ area: 4 * short + 7 * long, least: 2 * short + 5 * long, most: 3 * short + 6 * long })),
  );
  const allowed = chains.filter(({ least }) => least <= 14);
  const isTurned = ({ passes, lead }, at) =>
    [...passes].reduce((sum, [name, { winner, loser }]) => sum + winner * at[name].least - loser * at[name].most, 0) >
    lead;
  const program = new PaddingProgram(
    links,
    () => 1,
    () => 14,
  );
  const solver = await loadSolver();
  for (let round = 0; round < 6; round++) {
    const failures = [0, 1, 2].map(() => ({ races: [raceOf(), raceOf()] }));
    const placements = allowed.flatMap((x) => allowed.map((y) => ({ x, y })));
    const right = placements.filter((at) => failures.every(({ races }) => races.some((race) => isTurned(race, at))));
    const placement = program.solve(failures, solver);
    expect(placement ? program.areaOf(placement) : Infinity).toBe(
      Math.min(...right.map(({ x, y }) => x.area + y.area)),
    );
  }
});

describe('the FIFO of two stages', () => {
  test('is padded by calculation, in few verifications', async () => {
    const { metrics, files } = await passing(run('map', fifo(2), COVERS));
    expect(metrics['techmap.area']).toBeLessThanOrEqual(600);
    expect(metrics['techmap.attempts']).toBeLessThan(40);
    const delayCells = JSON.parse(files['netlist.json']).gates.filter(({ cell }) => /^(BUF|DLY)/.test(cell));
    expect(metrics['techmap.padding']).toBe(delayCells.length);
  });

  test('needs no padding with one cell for each signal', async () => {
    const outcome = await passing(run('map', fifo(2)));
    expect([outcome.metrics['techmap.padding'], outcome.metrics['constraints.count']]).toEqual([0, 0]);
    expect(outcome.files['repair.log']).toMatch(/one cell for each signal\n {2}pass/);
    expect(diagnosticOf(outcome, 'techmap.units')).toBeDefined();
  });
});

test('delays of one scale get no warning about units', async () => {
  const outcome = await passing(run('map', TIMED_BUFFER, { 'techmap.cellsOnly': true }));
  expect(diagnosticOf(outcome, 'techmap.units')).toBeUndefined();
});

describe('a least margin', () => {
  const holdsWithSpread = async ({ files }, spread) => {
    const netlist = JSON.parse(files['netlist.json']);
    const widen = ([least, most]) => [least * (1 - spread), most * (1 + spread)];
    const gates = netlist.gates.map((gate) => ({ ...gate, rise: widen(gate.rise), fall: widen(gate.fall) }));
    const { status } = await runOnNetlist('verify', fifo(1), { 'n.json': JSON.stringify({ ...netlist, gates }) });
    return status === 'pass';
  };

  test('is repaired for, where the cheapest mapping lacks it', async () => {
    const plain = await passing(run('map', fifo(1), COVERS));
    const robust = await passing(run('map', fifo(1), { ...COVERS, 'techmap.margin': 0.25 }));
    expect([await holdsWithSpread(plain, 0.25), await holdsWithSpread(robust, 0.25)]).toEqual([false, true]);
  });

  test('is checked even without repair', async () => {
    const set = { 'techmap.repair': false, 'techmap.margin': 0.25 };
    expect(codesOf(await run('map', fifo(1), set))).toEqual(['techmap.margin']);
  });
});
