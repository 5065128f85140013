import { describe, expect, test } from 'vitest';
import { codesOf, diagnosticOf, errorsOf, passing, run, runOnNetlist } from '../../../support/flows.js';
import { example, makeProject } from '../../../support/project.js';

const stg = (head, arcs, marking) => `${head}\n.graph\n${arcs.join('\n')}\n.marking { ${marking} }\n.end\n`;
const BUFFER = '.inputs r\n.outputs g';
const HANDSHAKE = stg(BUFFER, ['r+ g+', 'g+ r-', 'r- g-', 'g- r+'], '<g-,r+>');
/** The request does not wait for its answer. */
const PULSE = stg(`${BUFFER}\n.dummy t`, ['r+ g+ t', 't r-', 'g+ g-', 'r- g-', 'g- r+'], '<g-,r+>');
const json = (gates, environment) => ({ 'n.json': JSON.stringify({ format: 1, gates, environment }) });
const gate = (output, text, delay, more) => ({ output, function: text, rise: delay, fall: delay, ...more });

/** The list in constraints.json, which must be the one that the run gives its reporters. */
function premisesOf({ files, premises }, kind) {
  const stored = JSON.parse(files['constraints.json']).premises;
  expect(stored.map(({ kind, statement }) => ({ kind, statement }))).toEqual(premises);
  return stored.filter((each) => kind === undefined || each.kind === kind);
}

describe('what a pass rests on', () => {
  const defaults = { 'parse.inputDelay': [7, 9], 'parse.dummyDelay': [31, 33], 'parse.outputDelay': [1, 4] };

  test('is nothing for a speed-independent netlist of cells', async () => {
    expect(premisesOf(await passing(run('map', HANDSHAKE)))).toEqual([]);
  });

  test.each(['map', 'synth'])('has the default delays of inputs and dummies, in %s', async (flow) => {
    const outcome = await passing(run(flow, PULSE, defaults));
    expect(premisesOf(outcome, 'default-delay')).toMatchObject([
      { names: ['r+', 'r-'], delay: [7, 9] },
      { names: ['t'], delay: [31, 33] },
    ]);
    expect(outcome.metrics['constraints.count'] ?? 0).toBe(0);
  });

  test('has no delays if they were ignored, unless an earlier stage counted on them', async () => {
    const files = json([gate('g', 'r', [1, 2])]);
    const set = { 'parse.inputDelay': [7, 9] };
    const alone = await passing(runOnNetlist('verify', HANDSHAKE, files, { ...set, 'verify.timing': 'untimed' }));
    expect(premisesOf(alone)).toEqual([]);
    const flow = {
      extends: 'verify',
      stages: { again: { after: 'verify', uses: 'verify', with: { timing: 'untimed' } } },
    };
    const both = await passing(runOnNetlist(flow, HANDSHAKE, files, set));
    expect(premisesOf(both).map(({ kind }) => kind)).toEqual(['default-delay', 'gate-delay']);
  });

  test('has the inverted inputs of equations', async () => {
    const outcome = await passing(run('synth', example('circuits/bus-reader.g')));
    const [{ names }] = premisesOf(outcome, 'instant-inverter');
    expect(names.length).toBeGreaterThan(0);
    expect(premisesOf(await passing(run('synth', example('circuits/c-element.g'))), 'instant-inverter')).toEqual([]);
  });

  test('has an input that waits for an internal signal', async () => {
    const arcs = ['r+ g+', 'g+ seen+', 'seen+ r-', 'r- seen-', 'seen- g-', 'g- r+'];
    const files = json([gate('g', 'r | seen', [0, null]), gate('seen', 'g & r', [0, null])]);
    const outcome = await passing(runOnNetlist('verify', stg(`${BUFFER}\n.internal seen`, arcs, '<g-,r+>'), files));
    expect(premisesOf(outcome)).toMatchObject([{ kind: 'hidden-trigger', names: ['r-', 'seen'] }]);
  });

  test('has a reset, and an initial value that is a guess', async () => {
    const body = 'wire keep; assign keep = keep; assign g = r & ~keep & ~rst;\n// assume rst is a reset, released to 0';
    const files = {
      'c.v': `module c (input r, input rst, output g);\n${body.replace('= keep', '= keep | keep & r')}\nendmodule\n`,
    };
    const outcome = await passing(runOnNetlist('verify', HANDSHAKE, files));
    expect(premisesOf(outcome, 'initial-state').map(({ names }) => names)).toEqual([['keep'], ['rst'], ['keep']]);
  });

  test('has the bounds that could not be checked with delays ignored', async () => {
    const checked = HANDSHAKE.replace('.graph', '.graph\nr+ r- #@ {C} [5,30]').replace('r+ g+', 'r+ g+ #@ [1,5]');
    const unchecked = async (flow, set) => {
      const files = json([gate('g', 'r', [40, 40])]);
      const all = { 'explore.timing': 'untimed', ...set };
      const outcome = await passing(
        flow === 'verify' ? runOnNetlist(flow, checked, files, all) : run(flow, checked, all),
      );
      return premisesOf(outcome, 'unchecked-bound')[0].names;
    };
    expect(await unchecked('synth')).toEqual(['r-']);
    expect((await unchecked('verify', { 'verify.outputBounds': true })).toSorted()).toEqual(['g+', 'r-']);
  });

  test('has a mutex that the library lacks', async () => {
    const cells = { 'cells.yaml': example('library-file/cells.yaml') };
    const set = { 'techmap.library': 'cells.yaml' };
    const outcome = await passing(run('map', example('circuits/arbiter.g'), set, { files: cells }));
    expect(premisesOf(outcome, 'supplied-cell')[0].statement).toContain('MUTEX_late');
  });

  test('counts a cell that is said to be faster than the library has it, and not one said to be slower', async () => {
    const counted = async (delay) => {
      const files = json([gate('g', 'r', delay, { cell: 'DLY4', pins: { O: 'g', I: 'r' } })]);
      const outcome = await passing(runOnNetlist('constrain', HANDSHAKE, files));
      expect(premisesOf(outcome)).toHaveLength(outcome.metrics['constraints.count']);
      return outcome.metrics['constraints.count'];
    };
    expect([await counted([1, 2]), await counted([0, 9000])]).toEqual([1, 0]);
  });

  test('has the bundling requirements, and nothing is assumed of the datapath', async () => {
    const program =
      'procedure hold (input d : 2 bits; output q : 2 bits) is variable v : 2 bits begin loop d -> v; q <- v end end';
    const outcome = await passing(run('map', program, {}, { name: 'hold.balsa' }));
    const { requirements } = JSON.parse(outcome.files['bundling.json']);
    expect(premisesOf(outcome, 'bundling').map(({ statement }) => statement)).toEqual(
      requirements.map(({ statement }) => statement),
    );
    const [{ atLeast, atMost, fall, statement }] = requirements;
    expect(statement).toContain(`rise in ${atLeast} to ${atMost} and fall in ${fall.join(' to ')}`);
    const netlist = JSON.parse(outcome.files['netlist.json']);
    const own = /^(v_\w*done\S*\+\S*)/m.exec(outcome.files['spec.g'])[1];
    const files = json(netlist.gates, {
      ...netlist.environment,
      [own]: [requirements[0].atLeast, requirements[0].atLeast],
    });
    const refused = await run('verify', program, {}, { name: 'hold.balsa', files, netlist: 'n.json' });
    expect(errorsOf(refused)[0].message).toContain("design's own datapath");
  });

  test('is in the terminal and the report', () => {
    const project = makeProject({ 'a.g': PULSE });
    const sets = Object.entries(defaults).flatMap(([key, value]) => ['--set', `${key}=[${value}]`]);
    const { stdout } = project.rubato('run', 'map', 'a.g', ...sets);
    for (const text of [stdout, project.read('out/a/report.html'), project.read('out/a/result.json')])
      expect(text).toContain('default delay of 31 to 33: t');
  });
});

describe('an assumption', () => {
  const JOIN = stg(
    '.inputs r s\n.outputs g',
    ['r+ g+', 'r+ s+ #@ [0,50]', 'g+ s+ #@ [1,6]', 's+ r-', 'r- g-', 'g- s-', 's- r+'],
    '<s-,r+>',
  );
  test.each([
    [[2, 6], []],
    [[2, 7], ['verify.environment']],
    [[0, 6], ['verify.environment']],
  ])('of %j must fit every arc of a join', async (delay, codes) => {
    expect(codesOf(await runOnNetlist('verify', JOIN, json([gate('g', 'r', [1, 2])], { 's+': delay })))).toEqual(codes);
  });

  /** If the alarm beats the grant, the environment may abort. The abort is never enabled otherwise. */
  const ABORT = stg(
    '.inputs r alarm abort\n.outputs g',
    [
      ...[
        'r+ wait armed',
        'wait g+',
        'armed alarm+ #@ [1,90]',
        'alarm+ rang',
        'wait abort+ #@ [0,1]',
        'rang abort+ #@ [0,1]',
      ],
      ...['g+ r- #@ [9,9]', 'rang r- #@ [9,9]', 'r- g-', 'g- done'],
      ...['abort+ r-/1 #@ [0,1]', 'r-/1 abort-', 'abort- done', 'done alarm-', 'alarm- r+'],
    ],
    '<alarm-,r+>',
  );
  const grant = [gate('g', 'r', [5, 8])];

  test('may not hide a branch that is then never reached', async () => {
    const outcome = await runOnNetlist('verify', ABORT, json(grant, { 'alarm+': [20, 90] }));
    expect(diagnosticOf(outcome, 'verify.environment').message).toContain('rule out abort+');
  });

  test('may not leave a branch open in the first cycle only', async () => {
    // The rivals a and b start level. In every later cycle, b first waits 10 for its token.
    const rivals = stg(
      '.inputs a b\n.dummy back wait',
      [
        ...['idle a+ #@ [1,40]', 'idle b+ #@ [0,40]', 'ready b+ #@ [0,40]', 'a+ a-', 'b+ b-', 'b- over'],
        ...[
          'a- took',
          'took drop',
          'ready drop',
          'drop over',
          'over back',
          'back idle soon',
          'soon wait #@ [10,10]',
          'wait ready',
        ],
      ],
      'idle ready',
    ).replace('.dummy', '.dummy drop');
    const assuming = (delay) => runOnNetlist('verify', rivals, json([], { 'a+': delay }));
    await passing(assuming([1, 30]));
    expect(diagnosticOf(await assuming([1, 5]), 'verify.environment').message).toContain('rule out b+');
  });

  test.each([[{ environment: '*' }], [{ gate: '*', within: [0, 8], width: [0, 8] }]])(
    'is not derived from %j to hide a branch',
    async (free) => {
      const outcome = await runOnNetlist('constrain', ABORT, json(grant), { 'constraints.free': [free] });
      expect(codesOf(outcome)).toContain('constraints.none-found');
    },
  );
});

describe('equations whose edges have other bounds in other places', () => {
  /** g answers a pulse, and then a handshake. */
  const twice = (second) =>
    stg(
      BUFFER,
      [
        ...['r+ g+ #@ [1,3]', 'r+ r- #@ [8,9]', 'g+ g- #@ [1,3]', 'r- g- #@ [1,3]', 'g- r+/1'],
        ...[`r+/1 g+/1 #@ [${second}]`, 'g+/1 r-/1', 'r-/1 g-/1 #@ [1,3]', 'g-/1 r+'],
      ],
      '<g-/1,r+>',
    );
  test.each([
    ['2,5', [1, 5]],
    ['2,40', [2, 3]],
  ])('are written with a delay that is proven, for [%s]', async (second, delay) => {
    const outcome = await passing(run('synth', twice(second)));
    expect(premisesOf(outcome, 'gate-delay')[0]).toMatchObject({ names: ['g'], delay });
    await passing(runOnNetlist('verify', twice(second), { 'c.v': outcome.files['circuit.v'] }));
  });

  test('fail if no one gate can have them', async () => {
    expect(codesOf(await run('synth', twice('30,40')))).toEqual(['verify.hazard']);
  });

  test('are not written beside a netlist unless they are proven', async () => {
    const outcome = await passing(run('map', twice('30,40')));
    expect(diagnosticOf(outcome, 'emit.no-equations').notes).toHaveLength(1);
    expect(Object.keys(outcome.files)).not.toContain('circuit.eqn');
  });
});
