import { expect, test } from 'vitest';
import { writeNetlistJson } from '../../../../plugins/formats/netlist/write-json.ts';
import { dice } from '../../../oracle/dice.js';
import { randomDesign } from '../../../oracle/index.js';
import { cases } from '../../../support/cases.js';
import { errorsOf, run, runOnNetlist } from '../../../support/flows.js';
import { writeSpec } from '../../../support/specs.js';

const CIRCUIT_FILES = ['circuit.v', 'circuit.prs', 'netlist.json', 'netlist.prs'];
const QUICK = { 'csc.effort': 0.1, 'csc.maxSignals': 2 };

/** Writes a netlist out whatever its verdict, so that failures are read back too. */
const REWRITE = { extends: 'verify', stages: { emit: { before: 'verify' } } };

function write(seed) {
  const roll = dice(seed);
  const { design } = randomDesign(seed, { modules: 0 });
  const spec = writeSpec(design.spec);
  const kind = seed % 8;
  const defaults = roll.chance(0.5) ? { 'parse.inputDelay': [20, 30], 'parse.outputDelay': [1, 9] } : {};
  if (kind < 4) return { spec, pending: runOnNetlist(REWRITE, spec, { 'n.json': writeNetlistJson(design.netlist) }) };
  const style = roll.pick(['gc', 'standard-c', 'atomic']);
  if (kind < 7) return { spec, pending: run('synth', spec, { ...QUICK, ...defaults, 'synthesis.style': style }) };
  const set = { 'techmap.library': roll.pick(['gc', 'gates']) };
  const effort = { 'techmap.attempts': 3, 'constraints.maxRuns': 10 };
  return { spec, set, pending: run('map', spec, { ...QUICK, ...defaults, ...effort, ...set }) };
}

const COUNT = cases(400, 1 / 8);

test('every written circuit, read back, gets the same verdict', { timeout: 2000 * COUNT }, async () => {
  const seen = { pass: 0, fail: 0 };
  const first = Number(process.env.RUBATO_SEED ?? 0);
  for (let seed = first; seed < first + COUNT; seed++) {
    const { spec, set, pending } = write(seed);
    const { status, files, stack } = await pending;
    expect(status, `seed ${seed}: ${stack}`).not.toBe('fault');
    if (!(status in seen) || !files['circuit.v']) continue;
    seen[status]++;
    for (const name of CIRCUIT_FILES.filter((each) => each in files)) {
      const again = await runOnNetlist('verify', spec, { [name]: files[name] }, set);
      expect(again.status, `seed ${seed}, ${name}: ${errorsOf(again)[0]?.message}`).toBe(status);
    }
  }
  expect(seen.pass).toBeGreaterThan(COUNT / 3);
  expect(seen.fail).toBeGreaterThan(COUNT / 12);
});
