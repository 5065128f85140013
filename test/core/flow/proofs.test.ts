import { definePlugin, defineStage, z } from 'rubato-eda';
import { parseFormula } from 'rubato-eda/model';
import { describe, expect, test } from 'vitest';
import { dice } from '../../oracle/dice.js';
import { cases } from '../../support/cases.js';
import { codesOf, diagnosticOf, errorsOf, passing, run } from '../../support/flows.js';

/** The request may be withdrawn 12 after it was made, whether or not it has been answered. */
const SPEC = `.inputs req
.outputs ack
.graph
req+ ack+ #@ [1,4]
req+ req- #@ [12,40]
ack+ ack- #@ [0,4]
req- ack- #@ [0,4]
ack- req+ #@ [5,inf]
.marking { <ack-,req+> }
.end
`;

/** What each circuit meets, worked out from its delay and not by the verifier. */
const CIRCUITS = {
  fast: { next: 'req', delay: [1, 3], timed: true, separation: true, bounds: true },
  slower: { next: 'req', delay: [6, 8], timed: true, separation: false, bounds: false },
  /** Right only if the request is held longer. */
  slowest: { next: 'req', delay: [15, 20], timed: false, separation: false, bounds: false },
  wrong: { next: '~req', delay: [1, 3], timed: false, separation: false, bounds: false },
};
const SEPARATION = { separations: [{ from: 'req+', to: 'ack+', max: 5 }] };

const stage = (name, more) =>
  defineStage({ name, summary: name, needs: [], gives: [], options: z.object({}), ...more });

function loosened(spec) {
  const slow = (rule) => (rule.delay[0] === 12 ? { ...rule, delay: [30, 40] } : rule);
  return { ...spec, transitions: spec.transitions.map((each) => ({ ...each, rules: each.rules.map(slow) })) };
}

const STAGES = [
  stage('load', {
    gives: ['netlist'],
    options: z.object({ circuit: z.string() }),
    metrics: { 'load.fast': { summary: 'Whether it is the fast one', unit: '', better: 'higher' } },
    run(_, { circuit }) {
      const { next, delay } = CIRCUITS[circuit];
      const gates = [{ output: 'ack', function: parseFormula(next), initial: 0, rise: delay, fall: delay }];
      const netlist = { name: circuit, inputs: ['req'], outputs: ['ack'], gates, environment: [] };
      return { artifacts: { netlist }, metrics: { 'load.fast': Number(circuit === 'fast') } };
    },
  }),
  stage('edit', {
    needs: ['files'],
    options: z.object({ file: z.string().default('circuit.v'), header: z.string().optional() }),
    run({ files }, { file, header }) {
      if (!(file in files)) return {};
      return { files: { [file]: header ? header + files[file] : files[file].replace('= req', '= ~req') } };
    },
  }),
  stage('loosen', {
    needs: ['spec'],
    gives: ['spec'],
    run: ({ spec }) => ({ artifacts: { spec: loosened(spec) } }),
  }),
  stage('retry', {
    options: z.object({ what: z.string() }),
    async run(_, { what }, context) {
      const change = ({ spec, netlist }) => {
        const gates = netlist.gates.map((gate) => ({ ...gate, rise: [1, 2], fall: [1, 2] }));
        return what === 'spec' ? { spec: loosened(spec) } : { netlist: { ...netlist, gates } };
      };
      (await context.rerun({ change })).adopt();
      return {};
    },
  }),
  stage('vouch', { needs: ['netlist'], certifies: ['netlist'], run: () => ({}) }),
];

const plugin = (more = () => {}) =>
  definePlugin({
    name: 'trial',
    apiVersion: 1,
    apply: (hooks) =>
      hooks.register.tap('trial', (registry) => {
        for (const each of STAGES) registry.stage(each);
        more(registry);
      }),
  });

const load = (circuit) => ({ uses: 'load', with: { circuit } });
const verify = (options = {}) => ({ uses: 'verify', with: options });
const constraints = { uses: 'constraints', with: { free: [{ environment: '*' }] } };
const emit = { uses: 'emit' };
const edit = (options = {}) => ({ uses: 'edit', with: options });

function runStages(steps, keys = {}, plugins = [plugin()]) {
  const stages = { parse: {}, ...Object.fromEntries(steps.map((step, at) => [`s${at}`, step])) };
  return run({ stages, ...keys }, SPEC, {}, { plugins });
}

describe('a pass needs a proof of what is written', () => {
  test.each([
    ['a circuit written before it was replaced', [load('wrong'), emit, load('fast'), verify()], 'earlier netlist'],
    ['a file changed afterwards', [load('fast'), verify(), emit, edit()], 'changed circuit.v'],
    ['a header that is no comment', [load('fast'), verify(), emit, edit({ header: '`define X\n' })], 'changed'],
    ['a header that hides the first line', [load('fast'), verify(), emit, edit({ header: '/* ' })], 'changed'],
    ['a specification replaced after the proof', [load('fast'), verify(), { uses: 'loosen' }, emit], 'not verified'],
    ['a requirement left behind', [load('fast'), verify(SEPARATION), load('slower'), verify(), emit], 'separation'],
  ])('%s', async (_, steps, said) => {
    const outcome = await runStages(steps);
    expect([outcome.status, ...codesOf(outcome)]).toEqual(['fail', 'flow.unverified']);
    expect(errorsOf(outcome)[0].message).toContain(said);
    const allowed = await passing(runStages(steps, { unverified: 'allow' }));
    expect(diagnosticOf(allowed, 'flow.unverified').severity).toBe('warning');
  });

  test('a proof of the equations does not cover a netlist', async () => {
    const flow = { extends: 'synth', stages: { other: { after: 'parse', ...load('wrong') }, emit } };
    expect(codesOf(await run(flow, SPEC, {}, { plugins: [plugin()] }))).toEqual(['flow.unverified']);
  });

  test('a reporter cannot replace the circuit', async () => {
    const design = () => ({ 'circuit.v': 'module other; endmodule\n' });
    const reporter = (registry) => registry.extension('reporter', { name: 'r', summary: '', load: () => ({ design }) });
    const outcome = await runStages([load('fast'), verify(), emit], {}, [plugin(reporter)]);
    expect(outcome.status).toBe('fault');
    expect(outcome.files['circuit.v']).toContain('= req');
  });

  test.each([
    ['written first and proven afterwards', [load('fast'), emit, verify()]],
    ['given again with the same content', [load('fast'), verify(), load('fast'), emit]],
    ['with a licence on top', [load('fast'), verify(), emit, edit({ header: '/* Ours */\n// 2026\n' })]],
    ['with a testbench of our own', [load('fast'), verify(), emit, edit({ file: 'testbench.v', header: 'x' })]],
    ['replaced after a failure', [load('wrong'), verify({ defer: true }), load('fast'), verify(SEPARATION), emit]],
    ['vouched for by a plugin', [load('slowest'), verify({ defer: true }), { uses: 'vouch' }, emit]],
  ])('a circuit passes that is %s', async (_, steps) => {
    expect(errorsOf(await passing(runStages(steps)))).toEqual([]);
  });

  test('files of an earlier circuit that was proven pass, with a warning and their own premises', async () => {
    const outcome = await passing(runStages([load('slowest'), constraints, emit, load('fast'), verify()]));
    expect(diagnosticOf(outcome, 'flow.outdated-files').message).toContain('"s2"');
    expect(JSON.parse(outcome.files['constraints.json']).assumptions).toMatchObject([{ name: 'req-' }]);
    expect(outcome.premises[0].statement).toContain('for req-');
  });
});

describe('a failure stands until the same question passes', () => {
  const failing = [load('slower'), verify({ ...SEPARATION, defer: true })];
  test.each([
    ['fewer requirements', [...failing, verify()], 'verify.too-late'],
    ['a plugin that states no requirement', [...failing, { uses: 'vouch' }], 'verify.too-late'],
    ['another model', [load('slowest'), verify({ defer: true }), load('fast'), verify({ glitches: 'outputs' })]],
    ['another specification', [load('slowest'), verify({ defer: true }), { uses: 'loosen' }, verify()]],
  ])('%s is no answer', async (_, steps, code = 'verify.hazard') => {
    const outcome = await runStages(steps, { unverified: 'allow' });
    expect([outcome.status, ...codesOf(outcome)]).toEqual(['fail', code]);
  });

  test('a later round that asks less is no answer', async () => {
    const vary = { 's1.separations': [SEPARATION.separations, []] };
    const repeat = { from: 's1', vary, until: { 'verify.findings': 0 }, max: 2 };
    const outcome = await runStages([load('slower'), { ...verify({ defer: true }), repeat }]);
    expect([outcome.status, ...codesOf(outcome)]).toEqual(['fail', 'verify.too-late']);
  });

  test('the answer must be about the last circuit', async () => {
    const steps = [
      load('slowest'),
      verify({ defer: true }),
      constraints,
      load('fast'),
      verify({ glitches: 'outputs' }),
    ];
    expect(errorsOf(await runStages(steps))[0].message).toContain('failed "s1"');
  });
});

describe('an adopted rerun', () => {
  const retrying = (what) =>
    runStages([load('slowest'), verify({ defer: true }), { uses: 'retry', with: { what }, rerunsFrom: 's1' }, emit]);

  test('brings along the netlist that it proved', async () => {
    const { files } = await passing(retrying('netlist'));
    expect(JSON.parse(files['netlist.json']).gates[0].rise).toEqual([1, 2]);
  });

  test('on another specification is no answer to a failure', async () => {
    const outcome = await retrying('spec');
    expect([outcome.status, ...codesOf(outcome)]).toEqual(['fail', 'verify.hazard']);
  });
});

function randomSteps(roll) {
  const circuit = () => roll.pick(['fast', 'fast', 'slower', 'slower', 'slowest', 'wrong']);
  const question = () => ({
    defer: roll.chance(0.7),
    ...(roll.chance(0.25) && SEPARATION),
    ...(roll.chance(0.15) && { outputBounds: true }),
  });
  const makers = [() => load(circuit()), () => verify(question()), () => verify(question()), () => emit, () => emit];
  const rare = [() => constraints, () => edit(), () => edit({ header: '// ours\n' })];
  const steps = [load(circuit())];
  for (let left = roll.between(2, 6); left > 0; left--) {
    const step = { ...roll.pick(roll.chance(0.2) ? rare : makers)() };
    if (roll.chance(0.1)) step.if = { 'load.fast': roll.between(0, 1) };
    if (roll.chance(0.05)) step.skip = true;
    steps.push(step);
  }
  if (roll.chance(0.2)) {
    const vary = { 's0.circuit': [circuit(), 'fast'] };
    steps.push({ ...verify(question()), repeat: { from: 's0', vary, until: { 'verify.findings': 0 }, max: 2 } });
  }
  return steps;
}

test('random flows never ship what they did not prove', async () => {
  const count = cases(600);
  let shipped = 0;
  for (let seed = 0; seed < count; seed++) {
    const steps = randomSteps(dice(seed));
    const { status, files, steps: ran } = await runStages(steps);
    expect(status, `seed ${seed}`).not.toBe('fault');
    const text = files['circuit.v'];
    if (status !== 'pass' || !text) continue;
    shipped++;
    const circuit = CIRCUITS[/module (\w+)/.exec(text)[1]];
    const asked = ran.map(({ id }) => steps[Number(id.slice(1))]?.with ?? {});
    const held = Number(/assume req- \[(\d+)/.exec(text)?.[1] ?? 12);
    const met = {
      function: text.includes('= req'),
      timed: circuit.timed || held > circuit.delay[1],
      stated: held === 12 || files['constraints.json'].includes('req-'),
      separation: circuit.separation || !asked.some(({ separations }) => separations),
      bounds: circuit.bounds || !asked.some(({ outputBounds }) => outputBounds),
    };
    const unmet = Object.keys(met).filter((key) => !met[key]);
    expect(unmet, `seed ${seed}: ${JSON.stringify(steps)}`).toEqual([]);
  }
  expect(shipped).toBeGreaterThan(count / 12);
});
