// Two ways to ask one question must give one answer. These need no oracle, and so share no model with the engine.
import { withoutDelays } from 'rubato-eda/model';
import { describe, expect, test } from 'vitest';
import { verify } from '../../../../plugins/engines/zones/verify.ts';
import { verifyByBlocks } from '../../../../plugins/stages/verify/blocks.ts';
import {
  exploreNet,
  randomDesign,
  randomHierarchy,
  randomWideDesign,
  stateGraphOf,
  withWaitingDummies,
} from '../../../oracle/index.js';
import { cases } from '../../../support/cases.js';

const CASES = cases(1200);
const seeds = Array.from({ length: CASES }, (_, index) => index + 1);

describe('on random designs', { timeout: 200 * CASES }, () => {
  test('what passes by blocks passes flat', () => {
    const counts = { proven: 0, faulty: 0 };
    for (const seed of seeds) {
      const { design, options, blocks } = randomHierarchy(seed);
      const flat = verify(design, options);
      const { verdict, replaced } = verifyByBlocks(design, blocks, (part, more) =>
        verify(part, { ...options, ...more }),
      );
      if (flat.status === 'fail') counts.faulty++;
      if (verdict.status !== 'pass') continue;
      expect(flat.status, `seed ${seed}: ${flat.findings[0]?.message}`).toBe('pass');
      if (replaced.length > 0) counts.proven++;
    }
    expect(Math.min(counts.proven, counts.faulty)).toBeGreaterThan(CASES / 50);
  });

  test('a net and its state graph get the same verdict', () => {
    const counts = { pass: 0, fail: 0 };
    for (const seed of seeds) {
      const { design, options } = (seed % 2 ? randomDesign : randomWideDesign)(seed);
      const spec = withoutDelays(design.spec);
      if (exploreNet(spec).findings.some((key) => /^(unsafe|inconsistent)/.test(key))) continue;
      const netlist = { ...design.netlist, environment: [] };
      const [net, graph] = [spec, stateGraphOf(spec)].map((each) =>
        verify({ ...design, netlist, spec: each }, options),
      );
      expect(graph.status, `seed ${seed}: ${[...net.findings, ...graph.findings][0]?.message}`).toBe(net.status);
      counts[net.status]++;
    }
    expect(Math.min(counts.pass, counts.fail)).toBeGreaterThan(CASES / 5);
  });

  test("moving part of an input's delay to a dummy before it keeps the verdict", () => {
    const counts = { pass: 0, fail: 0 };
    for (const seed of seeds) {
      const { design, options } = randomWideDesign(seed);
      const plain = { ...design, netlist: { ...design.netlist, environment: [] } };
      const [whole, split] = [plain, withWaitingDummies(seed, plain)].map((each) => verify(each, options));
      expect(split.status, `seed ${seed}: ${[...whole.findings, ...split.findings][0]?.message}`).toBe(whole.status);
      counts[whole.status]++;
    }
    expect(Math.min(counts.pass, counts.fail)).toBeGreaterThan(CASES / 5);
  });
});
