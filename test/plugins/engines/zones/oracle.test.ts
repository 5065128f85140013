import { describe, expect, test } from 'vitest';
import { explore } from '../../../../plugins/engines/zones/explore.ts';
import { verify } from '../../../../plugins/engines/zones/verify.ts';
import {
  exploreNet,
  findingKey,
  randomDesign,
  randomNet,
  randomPhases,
  randomWait,
  randomWideDesign,
  readGraph,
  replay,
  verifyDesign,
} from '../../../oracle/index.js';
import { cases } from '../../../support/cases.js';

const CASES = cases(300);
const seeds = Array.from({ length: CASES }, (_, index) => index + 1);
const SMALL = { maxStates: 20_000 };
const TINY = { maxStates: 2000 };

describe('against brute force in integer time', { timeout: 4000 * CASES }, () => {
  test('random nets have the same states, edges and findings', () => {
    let complete = 0;
    for (const seed of seeds) {
      const net = randomNet(seed);
      const truth = exploreNet(net, SMALL);
      if (!truth.complete) continue;
      for (const zones of ['order-free', 'ordered']) {
        const result = explore(net, { zones });
        const found = result.findings.map(findingKey).sort();
        const where = `seed ${seed}, ${zones}`;
        const broken = truth.findings.some((key) => /^(unsafe|inconsistent)/.test(key));
        expect(result.status, where).toBe(broken ? 'failed' : 'complete');
        if (broken) {
          expect(truth.findings, where).toEqual(expect.arrayContaining(found));
          replay(net, result.findings.at(-1));
          continue;
        }
        const { states, edges, enabled, excited } = truth;
        expect(readGraph(net, result.graph), where).toEqual({ states, edges, enabled, excited });
        const certain = found.filter((key) => !(truth.mayRefuse && key === 'deadlock'));
        expect(certain, where).toEqual(truth.findings);
        for (const finding of result.findings) replay(net, finding);
        complete++;
      }
    }
    expect(complete).toBeGreaterThan(CASES);
  });

  test.each([
    ['designs', randomDesign, SMALL],
    ['designs of wider shapes', randomWideDesign, TINY],
    ['phases', randomPhases, TINY],
    ['waits', randomWait, SMALL],
  ])('random %s get the same verdict, with traces that replay', (_, generate, limit) => {
    const counts = { pass: 0, fail: 0 };
    for (const seed of seeds) {
      const { design, options } = generate(seed);
      const truth = verifyDesign(design, { ...options, ...limit });
      if (truth.status === 'limit') continue;
      counts[truth.status]++;
      for (const how of [{ zones: 'order-free' }, { zones: 'ordered' }, { reduction: 'partial-order' }]) {
        const verdict = verify(design, { ...options, reduction: 'none', ...how, maxFindings: 1 + (seed % 3) });
        const where = `seed ${seed}, ${JSON.stringify(how)}`;
        const isRefused = truth.mayRefuse && verdict.findings[0]?.kind === 'deadlock';
        if (!isRefused)
          expect(verdict.status, `${where}: ${truth.findings} ${verdict.findings.map(findingKey)}`).toBe(truth.status);
        for (const finding of verdict.findings) expect(() => replay(design, finding, options), where).not.toThrow();
      }
    }
    expect(Math.min(counts.pass, counts.fail)).toBeGreaterThan(CASES / 5);
  });
});

test('a trace has no event after the deadline that it misses', () => {
  const { design, options } = randomDesign(2084);
  const [finding] = verify(design, { ...options, reduction: 'partial-order' }).findings;
  const [last, timeout] = finding.trace.events.slice(-2);
  expect(timeout.name).toBe('timeout');
  expect(last.time).toBeLessThan(timeout.time);
  replay(design, finding, options);
});

test('a design that is likely to be faulty gets random runs at a limit, which find only real faults', () => {
  const tight = { reduction: 'none', maxStates: 2 };
  let found = 0;
  for (const seed of seeds.slice(0, 40)) {
    const { design, options } = randomDesign(seed);
    if (verify(design, { ...options, ...tight }).status !== 'limit') continue;
    const { status, findings } = verify(design, { ...options, ...tight, likelyFaulty: true });
    expect(status, `seed ${seed}`).not.toBe('pass');
    for (const finding of findings) replay(design, finding, options);
    found += findings.length;
  }
  expect(found).toBeGreaterThan(0);
});
