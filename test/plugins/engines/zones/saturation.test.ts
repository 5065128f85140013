import { analyseCoding } from 'rubato-eda/model';
import { describe, expect, test } from 'vitest';
import { explore } from '../../../../plugins/engines/zones/explore.ts';
import { decide } from '../../../../plugins/engines/zones/saturation/decide.ts';
import { findingKey, randomNet, replay } from '../../../oracle/index.js';
import { cases } from '../../../support/cases.js';
import { fifo, muller } from '../../../support/families.js';
import { codesOf, diagnosticOf, passing, run } from '../../../support/flows.js';
import { readSpec } from '../../../support/specs.js';

const CASES = cases(1000);

test('random nets get the counts and findings of the explicit search, with traces that replay', () => {
  const seen = new Set();
  for (let seed = 1; seed <= CASES; seed++) {
    const net = randomNet(seed, { timed: 0, signals: 5, faults: 0.25 });
    const [listed, decided] = [explore(net), decide(net)];
    expect(decided.status, `seed ${seed}`).toBe(listed.status);
    for (const finding of decided.findings) {
      seen.add(finding.kind);
      expect(() => replay(net, finding), `seed ${seed}`).not.toThrow();
    }
    if (listed.status !== 'complete') continue;
    const { codes, conflicts } = analyseCoding(net, listed.graph);
    const counts = [decided.states, decided.codes, decided.conflicts].map(Number);
    expect(counts, `seed ${seed}`).toEqual([listed.states, codes, conflicts.length]);
    expect(decided.findings.map(findingKey).sort(), `seed ${seed}`).toEqual(listed.findings.map(findingKey).sort());
  }
  expect([...seen]).toEqual(expect.arrayContaining(['unsafe', 'inconsistent', 'deadlock', 'not-persistent']));
});

describe('a pipeline of more states than can be listed', () => {
  const STAGES = 60;
  const withArcs = (arcs, more = '') => muller(STAGES).replace('.graph\n', `${more}\n.graph\n${arcs.join('\n')}\n`);

  test('is counted exactly', async () => {
    const outcome = await passing(run('check', muller(STAGES)));
    expect(diagnosticOf(outcome, 'explore.symbolic').message).toContain(`${2n ** BigInt(STAGES + 2)} states`);
  });

  test.each(['check', 'synth'])('fails %s on a fault at its far end, with a real trace', async (flow) => {
    const text = withArcs([`c${STAGES}+ spare`, 'spare t', 'never t'], '.dummy t');
    const outcome = await run(flow, text);
    expect(codesOf(outcome)).toEqual(['explore.unsafe']);
    const [trace] = diagnosticOf(outcome, 'explore.unsafe').traces;
    expect(trace.events.length).toBeGreaterThan(3 * STAGES);
    replay(readSpec(text), { kind: 'unsafe', subject: 'spare', trace });
  });

  test('stays at a limit that the user has set, or that delays bring', async () => {
    expect((await run('check', muller(STAGES), { 'explore.maxStates': 30_000 })).status).toBe('limit');
    expect((await run('check', fifo(45))).status).toBe('limit');
  });
});
