import { definePlugin } from 'rubato-eda';
import { describe, expect, test } from 'vitest';
import { fifo } from '../../../support/families.js';
import { codesOf, diagnosticOf, passing, run, runOnNetlist } from '../../../support/flows.js';
import { example, makeProject } from '../../../support/project.js';

const READER = example('circuits/bus-reader.g');
const BUFFER = '.inputs r\n.outputs g\n.graph\nr+ g+\ng+ r-\nr- g-\ng- r+\n.marking { <g-,r+> }\n.end\n';
/** Outputs faster than any cell, so that synthesis counts on orders which the mapped circuit does not keep. */
const DELAYS = { 'parse.inputDelay': [2, 3], 'parse.outputDelay': [0, 1] };
const HASTY = { ...DELAYS, 'techmap.attempts': 1 };

const pluginOf = (apply) => [definePlugin({ name: 'trial', apiVersion: 1, apply })];
const wrapping = (name, around) =>
  pluginOf((hooks) =>
    hooks.stage.tap('trial', (stage) =>
      stage.name === name ? { ...stage, run: (...given) => around(stage, ...given) } : stage,
    ),
  );
const strategiesTried = ({ files }) => files['repair.log'].split('\n').filter((line) => /^\S/.test(line));
const netsOf = ({ files }) => JSON.parse(files['netlist.json']).gates.map(({ output }) => output);

describe("repair reruns the flow's own stages", () => {
  test('with their options, and the results describe the circuit that is shipped', async () => {
    const before = await passing(run('synth', READER, DELAYS));
    expect(before.metrics['csc.signals']).toBe(0);
    const outcome = await passing(run('map', READER, { ...HASTY, 'csc.prefix': 'mode' }));
    expect(netsOf(outcome)).toContain('mode0');
    for (const file of ['spec.g', 'circuit.eqn']) expect(outcome.files[file]).toContain('mode0');
    expect(outcome.metrics['csc.signals']).toBe(1);
    expect(outcome.metrics['explore.states']).toBe(before.metrics['explore.states']);
    expect(diagnosticOf(outcome, 'csc.inserted').message).toContain('mode0');
  });

  test('a replaced csc stage is the one that runs', async () => {
    const plugins = wrapping('csc', (stage, inputs, options, context) =>
      stage.run(inputs, { ...options, prefix: 'ours' }, context),
    );
    expect(netsOf(await passing(run('map', READER, HASTY, { plugins })))).toContain('ours0');
  });

  test('with the stages that the flow has put among them, and the edits made before them', async () => {
    const seen = [];
    const plugins = wrapping('export', (stage, inputs, ...rest) => {
      seen.push(inputs.net.signals.length);
      return stage.run(inputs, ...rest);
    });
    const flow = { extends: 'map', stages: { export: { after: 'csc' } } };
    const outcome = await passing(run(flow, READER, HASTY, { plugins }));
    expect([seen[0], seen.at(-1)]).toEqual([5, 6]);
    expect(outcome.files['spec.pnml']).toContain('csc0');
  });

  test('and leaves no file of the design that was given up', async () => {
    const flow = { extends: 'map', stages: { export: { after: 'csc', if: { 'csc.signals': 0 } } } };
    expect(Object.keys((await passing(run(flow, READER, HASTY))).files)).not.toContain('spec.pnml');
  });

  test('and the next round of a repeat starts without what it adopted', async () => {
    const vary = { 'csc.prefix': ['first', 'second'] };
    const repeat = { from: 'csc', vary, until: { 'csc.signals': 0 }, max: 2 };
    const outcome = await run({ extends: 'map', stages: { techmap: { repeat } } }, READER, HASTY);
    expect([outcome.status, outcome.metrics['csc.signals']]).toEqual(['limit', 1]);
    expect(outcome.files['spec.g']).toMatch(/^\.internal second0$/m);
  });

  test('unless the flow forbids it', async () => {
    const flow = { extends: 'map', stages: { techmap: { rerunsFrom: null } } };
    const outcome = await run(flow, READER, { ...HASTY, 'constraints.maxRuns': 5 });
    expect(outcome.files['repair.log']).toContain('the flow lets no stage be rerun');
    expect(outcome.metrics['csc.signals']).toBe(0);
  });

  test.each([
    [{ rerunsFrom: 'emit' }, 'flow.invalid'],
    [{ optionsFrom: 'verfy' }, 'flow.unknown-stage'],
  ])('%j is refused', async (techmap, code) => {
    expect(codesOf(await run({ extends: 'map', stages: { techmap } }, READER))).toEqual([code]);
  });

  test('through the cache, which notices an option that only the rerun feels', () => {
    const project = makeProject({ 'a.g': READER });
    const sets = Object.entries(HASTY).flatMap(([key, value]) => ['--set', `${key}=${JSON.stringify(value)}`]);
    const map = (prefix) => {
      const { stdout } = project.rubato('run', 'map', 'a.g', ...sets, '--set', `csc.prefix=${prefix}`, '--json');
      const { timings, metrics } = JSON.parse(stdout).designs[0];
      const named = ['spec.g', 'circuit.v'].every((file) => project.read(`out/a/${file}`).includes(`${prefix}0`));
      return [timings.find(({ id }) => id === 'techmap').cached, named, metrics['csc.signals']];
    };
    expect([map('one'), map('one'), map('two')]).toEqual([
      [false, true, 1],
      [true, true, 1],
      [false, true, 1],
    ]);
  });
});

describe('the turn to modular', () => {
  const SMALL = { 'explore.maxStates': 5 };

  test("codes with the flow's own csc", async () => {
    const outcome = await passing(run('synth', READER, { ...SMALL, 'csc.prefix': 'mode' }));
    expect(diagnosticOf(outcome, 'flow.fallback')).toBeDefined();
    expect(outcome.files['circuit.eqn']).toContain('mode0');
    expect(codesOf(await run('synth', READER, { ...SMALL, 'csc.maxSignals': 0 }))).toEqual(['modular.conflict']);
  });

  test('says so if that stage cannot work on a part', async () => {
    const plugins = wrapping('csc', async (stage, ...given) => {
      const { artifacts } = await stage.run(...given);
      return { artifacts: { net: artifacts.net, graph: artifacts.graph } };
    });
    expect(diagnosticOf(await passing(run('synth', READER, SMALL, { plugins })), 'modular.own-coding')).toBeDefined();
  });
});

describe('repair asks the question of verify', () => {
  test.each([
    [{ 'verify.separations': [{ from: 'r+', to: 'g+', min: 9 }] }, 9],
    [{ 'verify.separations': [{ from: 'r-', to: 'g-', min: 40, max: 90 }] }, 40],
    [{ 'verify.outputBounds': true, 'parse.outputDelay': [12, 60] }, 12],
  ])('and pads to meet %j', async (set, least) => {
    const outcome = await passing(run('map', BUFFER, set));
    expect(outcome.metrics['constraints.count']).toBe(0);
    expect(outcome.metrics['techmap.minDelay']).toBeGreaterThanOrEqual(least);
    await passing(runOnNetlist('verify', BUFFER, { 'n.json': outcome.files['netlist.json'] }, set));
  });

  test('and takes a faster cell to meet a deadline', async () => {
    const cells = [
      { name: 'INV', area: 1, function: '~A', delay: [1, 2] },
      { name: 'NAND2', area: 9, function: '~(A & B)', delay: [1, 2] },
      { name: 'SLOW_AND', area: 2, function: 'A & B', delay: [20, 30] },
    ];
    const arcs = 'a+ b+\nb+ g+\ng+ a-\na- g-\ng- b-\nb- a+';
    const spec = `.inputs a b\n.outputs g\n.graph\n${arcs}\n.marking { <b-,a+> }\n.end\n`;
    const slowest = async (set) => {
      const files = { 'cells.json': JSON.stringify({ cells }) };
      const outcome = await passing(run('map', spec, { 'techmap.library': 'cells.json', ...set }, { files }));
      return outcome.metrics['techmap.delay'];
    };
    expect(await slowest({})).toBe(30);
    expect(await slowest({ 'verify.separations': [{ from: 'b+', to: 'g+', max: 10 }] })).toBeLessThanOrEqual(10);
  });
});

describe('strategies', () => {
  test.each([
    ['covers', BUFFER, { 'verify.separations': [{ from: 'r+', to: 'g+', min: 9 }] }, 'other cells and padding'],
    ['specified-delays', fifo(1), {}, "padding to the specification's delays"],
    ['real-delays', READER, HASTY, 'resynthesis with real delays'],
    ['speed-independent', READER, HASTY, 'speed-independent resynthesis'],
  ])('%s repairs on its own', async (name, spec, set, title) => {
    const outcome = await passing(run('map', spec, { ...set, 'techmap.strategies': [name] }));
    expect(strategiesTried(outcome).at(-1)).toContain(title);
    expect(outcome.files['repair.log']).toMatch(/ {2}pass, at area [\d.]+\n$/);
  });

  test('inserted-signals splits a wide gate, and spec.g has the new signal', async () => {
    const names = [...'abcd'];
    const arcs = names.flatMap((name) => [`${name}+ g+`, `g+ ${name}-`, `${name}- g-`, `g- ${name}+`]);
    const marking = names.map((name) => `<g-,${name}+>`).join(' ');
    const spec = `.inputs ${names.join(' ')}\n.outputs g\n.graph\n${arcs.join('\n')}\n.marking { ${marking} }\n.end\n`;
    const outcome = await passing(
      run('map', spec, { 'techmap.strategies': ['inserted-signals'], 'decompose.fanIn': 2 }),
    );
    expect(outcome.metrics['decompose.signals']).toBeGreaterThan(0);
    const [, inserted] = /^\.internal (\S+)/m.exec(outcome.files['spec.g']);
    expect(netsOf(outcome)).toContain(inserted);
  });

  test('run in the order that the flow gives', async () => {
    const order = ['specified-delays', 'covers', 'speed-independent', 'real-delays'];
    const outcome = await passing(run('map', READER, { ...HASTY, 'techmap.strategies': order }));
    expect(strategiesTried(outcome)).toEqual(['other cells and padding', 'speed-independent resynthesis']);
    const unknown = await run('map', READER, { 'techmap.strategies': ['cover'] });
    expect(diagnosticOf(unknown, 'plugin.unknown-name').hint).toContain('covers');
  });

  test('a plugin adds one', async () => {
    const strategy = {
      title: 'synthesis without timing',
      plan: () => ({ rerun: { defaults: { explore: { timing: 'untimed' } } } }),
    };
    const provider = { name: 'untimed', summary: '', load: () => strategy };
    const plugins = pluginOf((hooks) =>
      hooks.register.tap('trial', (each) => each.extension('repairStrategy', provider)),
    );
    const outcome = await passing(
      run('map', READER, { ...HASTY, 'techmap.strategies': ['covers', 'untimed'] }, { plugins }),
    );
    expect(strategiesTried(outcome).at(-1)).toBe('synthesis without timing');
  });
});

describe('a repeat', () => {
  test('counts the state signals that an earlier round inserted', async () => {
    const flow = { extends: 'synth', stages: { csc: { repeat: { until: { 'csc.signals': 0 }, max: 2 } } } };
    expect(codesOf(await run(flow, READER))).toEqual(['flow.repeat-limit']);
  });

  test("keeps no log of an earlier round's repair", async () => {
    const vary = { 'techmap.separations': [[{ from: 'r+', to: 'g+', min: 9 }], []] };
    const repeat = { vary, until: { 'techmap.cells': 0 }, max: 2 };
    const { files } = await passing(run({ extends: 'map', stages: { techmap: { repeat } } }, BUFFER));
    expect(Object.keys(files)).not.toContain('repair.log');
  });
});
