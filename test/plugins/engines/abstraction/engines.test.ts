import { describe, expect, test } from 'vitest';
import { loadVerifier } from '../../../../plugins/engines/abstraction/engines.ts';
import { explore } from '../../../../plugins/engines/zones/explore.ts';
import { verifyByStabilisation } from '../../../../plugins/engines/zones/hazards/stabilisation.ts';
import { verifySymbolically } from '../../../../plugins/engines/zones/hazards/symbolic.ts';
import { exploreProjection } from '../../../../plugins/engines/zones/projection.ts';
import { verify } from '../../../../plugins/engines/zones/verify.ts';
import { dice } from '../../../oracle/dice.js';
import { randomDesign, randomWideDesign, verifyDesign } from '../../../oracle/index.js';
import { cases } from '../../../support/cases.js';
import { fifo } from '../../../support/families.js';
import { passing, run, runOnNetlist } from '../../../support/flows.js';
import { buildNet, buildNetlist } from '../../../support/nets.js';

const CASES = cases(300);
const engines = { exact: { verify }, stabilisation: { verify: verifyByStabilisation } };
const context = {
  engine: (role, name) => (role === 'explorer' ? { explore, focus: exploreProjection } : engines[name]),
  progress() {},
};
const abstraction = await loadVerifier(context, 'exact');

/** A pipeline of C-elements behind inverters, whose hazards depend on the random delays. */
function randomPipeline(seed) {
  const roll = dice(seed);
  const stages = roll.between(2, 4);
  const range = (least, most, spread) =>
    ((lower) => [lower, lower + roll.between(0, spread)])(roll.between(least, most));
  const names = Array.from({ length: stages + 2 }, (_, k) => `c${k}`);
  const pace = names.map((_, k) => (k % (stages + 1) ? '' : `[${range(0, 6, 3)}]`));
  const arcs = names.slice(1).flatMap((b, k) => {
    const a = names[k];
    return [
      `${a}+ ${b}+ ${pace[k + 1]}`,
      `${b}+ ${a}- ${pace[k]}`,
      `${a}- ${b}- ${pace[k + 1]}`,
      `${b}- ${a}+ * ${pace[k]}`,
    ];
  });
  const spec = buildNet({ inputs: `c0 c${stages + 1}`, outputs: names.slice(1, -1).join(' '), arcs });
  const gates = names.slice(1, -1).flatMap((c, k) => {
    const [a, n, delay] = [names[k], `n${k}`, range(2, 4, 1)];
    const inverter = { output: n, function: `~${names[k + 2]}`, initial: 1, delay: range(0, 1, 2) };
    if (roll.chance(0.5)) return [inverter, { output: c, set: `${a} & ${n}`, reset: `~${a} & ~${n}`, delay }];
    const hold = { output: `h${k}`, function: `${c} & (${a} | ${n})`, delay: range(0, 3, 2) };
    return [inverter, hold, { output: c, function: `${a} & ${n} | h${k}`, delay }];
  });
  return { design: { spec, netlist: buildNetlist(spec, gates) }, options: {} };
}

describe.each([
  ['random designs', randomDesign, 20_000],
  ['random designs of wider shapes', randomWideDesign, 200],
  ['random pipelines', randomPipeline, 20_000],
])('on %s', (_, generate, maxStates) => {
  test('no engine passes what brute force fails, and the exact ones agree with it', { timeout: 1000 * CASES }, () => {
    const counts = { pass: 0, fail: 0, stabilisation: 0, symbolic: 0, blocks: 0 };
    const falseAlarms = { stabilisation: 0, symbolic: 0 };
    for (let seed = 1; seed <= CASES; seed++) {
      const { design, options } = generate(seed);
      const { status, mayRefuse } = verifyDesign(design, { ...options, maxStates });
      const full = verify(design, { ...options, reduction: 'none' }).status;
      if (status !== 'limit' && !mayRefuse) expect(full, `seed ${seed}`).toBe(status);
      counts[full]++;
      expect(verify(design, { ...options, reduction: 'partial-order' }).status, `seed ${seed}`).toBe(full);
      const divided = abstraction.verify(design, options);
      expect(divided.status, `seed ${seed}, ${divided.method}`).toBe(full);
      if (divided.method.includes('blocks')) counts.blocks++;
      for (const [name, engine] of Object.entries({
        stabilisation: verifyByStabilisation,
        symbolic: verifySymbolically,
      })) {
        const answer = engine(design, { ...options, maxStates: 50_000 }).status;
        if (answer === 'fail' && full === 'pass') falseAlarms[name]++;
        if (answer !== 'pass') continue;
        expect(full, `seed ${seed}, ${name}`).toBe('pass');
        counts[name]++;
      }
    }
    if (process.env.RUBATO_FIGURES) console.log(counts, { falseAlarms });
    expect(Math.min(...Object.values(counts))).toBeGreaterThan(CASES / 30);
  });
});

test('abstraction alone proves a FIFO, and what it cannot prove is a limit and no pass', async () => {
  const spec = fifo(3);
  const rules = (await passing(run('direct', spec))).files['circuit.prs'];
  const flow = { extends: 'verify', engines: { verifier: 'abstraction-only' } };
  const check = (delays) =>
    runOnNetlist(flow, spec, { 'c.prs': rules }, { 'netlist.delays': { '*': [90, 110], ...delays } });
  await passing(check({}));
  expect((await check({ xb1: [90, 900] })).status).toBe('limit');
});
