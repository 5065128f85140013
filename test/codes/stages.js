// The codes of the stages.
import { muller } from '../support/families.js';
import { run, runOnNetlist } from '../support/flows.js';
import { limitedAfterOneProof, RACE, RACE_GATES, signOff } from '../support/layout.js';
import { example } from '../support/project.js';
import { tableLibrary } from '../support/table-library.js';
import {
  BUFFER,
  check,
  gate,
  INCONSISTENT,
  netlistOf,
  ownStage,
  ring,
  stg,
  TIMED_BUFFER,
  TOGGLE,
  UNSAFE,
  verifyGates,
} from '../support/tiny.js';

const JOIN = example('circuits/c-element.g');
const ARBITER = example('circuits/arbiter.g');
const OUTPUT_CHOICE = stg('a+ p; p b+ c+; b+ a-; a- b-; b- q; c+ a-/1; a-/1 c-; c- q; q a+', 'q', { outputs: 'b c' });
const DEADLOCK = stg('p a+; a+ b+', 'p');
/** No one gate is fast enough for the short pulse of a, and as slow as the second answer is said to be. */
const FAST_THEN_SLOW = stg(
  'a+ b+ #@ [1,3]; a+ a- #@ [8,9]; b+ b- #@ [1,3]; a- b- #@ [1,3]; b- a+/1; a+/1 b+/1 #@ [30,40]; b+/1 a-/1; a-/1 b-/1 #@ [1,3]; b-/1 a+',
  '<b-/1,a+>',
);
const NANDS =
  'cells: [{ name: INV, area: 1, function: "~A", delay: [1, 2] }, { name: NAND, area: 2, function: "~(A & B)", delay: [1, 2] }]';
const FOLLOWER = [gate('b', 'a')];

const RENAMING = ownStage({
  needs: ['netlist'],
  gives: ['netlist'],
  run: ({ netlist }) => ({ artifacts: { netlist: { ...netlist, name: 'other' } } }),
});

const onTables = (flow, set) =>
  runOnNetlist(
    flow,
    TIMED_BUFFER,
    { 'c.v': 'module c (input a, output b); BUF u (.A(a), .Y(b)); endmodule', 'l.lib': tableLibrary(1) },
    { 'library.use': 'l.lib', ...set },
  );

const command = (options) =>
  run({ extends: 'check', stages: { command: { after: 'explore', with: options } } }, BUFFER);
const race = (set) =>
  runOnNetlist(example('race/flow.yaml'), example('race/race.g'), { 'race.v': example('race/race.v') }, set);

/** The timed buffer, with a check on the time from a+ to a-, which is 11 to 22. */
const checked = (bounds) => TIMED_BUFFER.replace('.marking', `a+ a- #@ {C} ${bounds}\n.marking`);

const emitGates = (spec, gates, plugins) =>
  run(
    { extends: 'verify', stages: { ...(plugins && { own: { before: 'verify' } }), emit: { after: 'verify' } } },
    spec,
    {},
    { files: netlistOf(gates), netlist: 'n.json', plugins },
  );

const renamingCells = ownStage({
  needs: ['netlist'],
  gives: ['netlist'],
  run: ({ netlist }) => ({
    artifacts: { netlist: { ...netlist, gates: netlist.gates.map((each) => ({ ...each, cell: 'ABSENT' })) } },
  }),
});

/** The output is the parity of inputs that change one at a time, in any order. No two of its products merge. */
function parity(count) {
  const inputs = Array.from({ length: count }, (_, at) => `x${at}`);
  const arcs = [...inputs.flatMap((name) => [`idle ${name}~`, `${name}~ busy`]), 'busy b~', 'b~ idle'];
  const more = `.initial state !b ${inputs.map((name) => `!${name}`).join(' ')}\n`;
  return stg(arcs.join('; '), 'idle', { inputs: inputs.join(' '), more });
}

/** The buffer, in which b is also the parity of inputs that stay low. */
function wideParity(count) {
  const idle = Array.from({ length: count }, (_, at) => `x${at}`);
  const more = `.initial state !a !b ${idle.map((name) => `!${name}`).join(' ')}\n`;
  return [ring('a+ b+ a- b-', { inputs: `a ${idle.join(' ')}`, more }), [gate('b', ['a', ...idle].join(' ^ '))]];
}

const hidingRefinements = {
  name: 'secretive',
  apiVersion: 1,
  apply: (hooks) =>
    hooks.stage.tap('secretive', (stage) => {
      const run = async (...given) => {
        const { net, graph } = (await stage.run(...given)).artifacts;
        return { artifacts: { net, graph } };
      };
      return stage.name === 'csc' ? { ...stage, run } : stage;
    }),
};

const withCells = (spec, cells) =>
  run('map', spec, { 'library.use': 'cells.yaml' }, { files: { 'cells.yaml': cells } });

export const stageCases = {
  'command.cannot-run': ['error', () => command({ run: ['./absent'] })],
  'command.failed': ['fail', () => command({ run: [process.execPath, '-e', 'process.exit(1)'] })],
  'command.time-limit': [
    'limit',
    () => command({ run: [process.execPath, '-e', 'setInterval(Date, 50)'], timeLimit: 0.1 }),
  ],

  'constraints.assumed': ['warning', () => race()],
  'constraints.bad-limit': ['error', () => race({ 'constraints.free': [{ gate: 'absent' }] })],
  'constraints.none-found': ['fail', () => race({ 'constraints.limits': ['min(b) >= 30'] })],

  'csc.inserted': ['info', () => run('synth', TOGGLE)],
  'csc.irreducible': ['fail', () => run('synth', ring('a+ c+ a- c- b+ b-', { inputs: 'a c' }))],
  'csc.limit': [
    'limit',
    () => run({ extends: 'synth', stages: { modular: { remove: true } } }, TOGGLE, { 'csc.maxStates': 2 }),
  ],
  'csc.unsolved': ['fail', () => run('synth', TOGGLE, { 'csc.maxSignals': 0 })],

  'direct.outside-class': ['error', () => run('direct', ARBITER)],

  'emit.datapath': [
    'warning',
    () => run('asic', 'procedure p (sync s) is begin loop sync s end end', {}, { name: 'p.balsa' }),
  ],
  'emit.mixed-delays': [
    'warning',
    () =>
      emitGates(
        TIMED_BUFFER.replace('b+ a- #@ [10,20]', 'b+ a- #@ [10,20] #rubato: default\na+ a- #@ [1,15]'),
        FOLLOWER,
      ),
    'spec.g:5:4',
  ],
  'emit.no-equations': ['info', () => run('map', FAST_THEN_SLOW)],
  'emit.no-rules': ['warning', () => emitGates(...wideParity(14))],
  'emit.not-a-cell': ['warning', () => emitGates(BUFFER, FOLLOWER, [renamingCells])],
  'emit.unused-input': ['info', () => run('map', ring('c+ a+ b+ c- a- b-', { inputs: 'a c' }))],

  'explore.conflict': ['info', () => check(TOGGLE)],
  'explore.deadlock': ['fail', () => check(DEADLOCK)],
  'explore.symbolic': ['info', () => run('check', muller(30))],
  'explore.empty': ['warning', () => check('.graph\n.marking {}\n')],
  'explore.hidden-trigger': [
    'warning',
    () => check(ring('a+ b+ m+ a- b- m-').replace('.graph', '.internal m\n.graph')),
    'spec.g:5:1',
  ],
  'explore.inconsistent': ['fail', () => check(INCONSISTENT), 'spec.g:5:4'],
  'explore.limit': ['limit', () => run('check', BUFFER, { 'explore.maxStates': 2 })],
  'explore.not-persistent': ['fail', () => check(stg('p a+ b+; a+ a-; b+ b-; a- p; b- p', 'p')), 'spec.g:2:10'],
  'explore.too-early': ['fail', () => check(checked('[12,22]')), 'spec.g:5:4'],
  'explore.too-late': ['fail', () => check(checked('[11,21]')), 'spec.g:5:4'],
  'explore.unsafe': ['fail', () => check(UNSAFE)],

  'modular.conflict': ['fail', () => run('modular', ring('a+ c+ a- c- b+ b-', { inputs: 'a c' }))],
  'modular.inconsistent': ['fail', () => run('modular', INCONSISTENT), 'spec.g:5:4'],
  'modular.limit': ['limit', () => run('modular', BUFFER, { 'synthesis.maxLocalStates': 2 })],
  'modular.own-coding': [
    'warning',
    () => run('synth', TOGGLE, { 'explore.maxStates': 2 }, { plugins: [hidingRefinements] }),
  ],
  'modular.unsafe': ['fail', () => run('modular', UNSAFE)],

  'performance.corner': [
    'info',
    () => onTables('performance', { 'library.corners': { same: 'l.lib' }, 'performance.events': 2000 }),
  ],
  'performance.critical': ['info', () => run('performance', TIMED_BUFFER, { 'performance.events': 2000 })],
  'performance.limit': [
    'limit',
    () =>
      run('performance', TIMED_BUFFER, {
        'performance.method': 'burst',
        'performance.maxStates': 2,
        'performance.events': 2000,
      }),
  ],
  'performance.mixed-delays': [
    'warning',
    () =>
      run('performance', JOIN.replace('[1,5]', '[2,3]'), { 'performance.method': 'burst', 'performance.events': 2000 }),
    'spec.g:6:4',
  ],
  'performance.no-cycle': ['fail', () => run('performance', stg('p a+ #@ [1,2]; a+ b+ #@ [1,2]', 'p'))],
  'performance.unbounded': ['error', () => run('performance', BUFFER), 'spec.g:4:1'],

  'synthesis.bdd-limit': [
    'limit',
    () =>
      run({ extends: 'synth', stages: { modular: { remove: true } } }, parity(7), {
        'engines.synthesiser': 'bdd',
        'synthesis.style': 'atomic',
      }),
  ],
  'synthesis.coding-conflict': [
    'fail',
    () => run({ stages: { parse: null, explore: null, synthesis: null } }, TOGGLE),
    'spec.g:2:10',
  ],
  'synthesis.heuristic': ['info', () => run('synth', TOGGLE, { 'synthesis.budget': 1 })],
  'synthesis.nothing': ['warning', () => run('synth', ring('a+ a-', { outputs: '' }))],

  'techmap.margin': [
    'fail',
    () => run('map', BUFFER, { 'techmap.margin': 1, 'verify.separations': [{ from: 'a+', to: 'b+', min: 9 }] }),
  ],
  'techmap.no-cover': ['fail', () => withCells(JOIN, 'cells: [{ name: INV, area: 1, function: "~A", delay: [1, 2] }]')],
  'techmap.no-wait': ['warning', () => run('map', example('circuits/wait.g'), { 'library.use': 'gates' })],
  'techmap.free-choice': ['warning', () => run('map', OUTPUT_CHOICE), 'spec.g:2:10'],
  'techmap.no-mutex': ['warning', () => run('map', ARBITER, { 'library.use': 'gates' })],
  'techmap.no-reset': ['warning', () => run('map', TOGGLE)],
  'techmap.not-a-cell': ['fail', () => run('asic', BUFFER, { 'techmap.cellsOnly': false })],
  'techmap.not-independent': [
    'fail',
    () =>
      run(
        'map',
        JOIN,
        { 'techmap.model': 'speed-independent', 'techmap.effort': 0.01, 'library.use': 'l.yaml' },
        { files: { 'l.yaml': NANDS } },
      ),
  ],
  'techmap.fastest': ['info', () => run('map', BUFFER, { 'techmap.objective': 'period' })],
  'techmap.output-bounds': ['warning', () => run('map', TIMED_BUFFER.replaceAll('[1,2]', '[8,9]'))],
  'techmap.repaired': ['info', () => run('map', BUFFER, { 'verify.separations': [{ from: 'a+', to: 'b+', min: 9 }] })],
  'techmap.reset': ['error', () => run('map', BUFFER, { 'techmap.reset': 'a' })],
  'techmap.units': [
    'warning',
    () => run('map', TIMED_BUFFER.replaceAll('[1,2]', '[800,900]'), { 'techmap.cellsOnly': true }),
  ],

  'verify.bad-block': ['error', () => verifyGates(BUFFER, FOLLOWER, { 'verify.blocks': { absent: 'spec.g' } })],
  'verify.deadlock': ['fail', () => verifyGates(DEADLOCK, FOLLOWER)],
  'verify.environment': ['fail', () => verifyGates(TIMED_BUFFER, FOLLOWER, {}, { environment: { 'a+': [30, 40] } })],
  'verify.glitches-allowed': ['warning', () => verifyGates(BUFFER, FOLLOWER, { 'verify.glitches': 'outputs' })],
  'verify.hazard': ['fail', () => verifyGates(BUFFER, [...FOLLOWER, gate('slow', 'a', [5, 9])]), 'n.json:17:4'],
  'verify.inconsistent': ['fail', () => verifyGates(INCONSISTENT, FOLLOWER), 'spec.g:5:4'],
  'verify.interface': [
    'fail',
    () => verifyGates(BUFFER, [...FOLLOWER, gate('loop', '~loop', [0, 0], { initial: 0 })]),
    'n.json:17:4',
  ],
  'verify.limit': ['limit', () => verifyGates(BUFFER, FOLLOWER, { 'verify.maxStates': 1 })],
  'verify.method': ['info', () => verifyGates(BUFFER, FOLLOWER)],
  'verify.missing-output': ['fail', () => verifyGates(BUFFER, [gate('b', 'a & b')]), 'spec.g:4:4'],
  'verify.overload': ['warning', () => onTables('verify', { 'library.load': 2 })],
  'verify.separation': ['info', () => verifyGates(BUFFER, FOLLOWER, { 'verify.measure': [{ from: 'a+', to: 'b+' }] })],
  'verify.short': ['fail', () => verifyGates(BUFFER, [gate('b', '', [1, 2], { set: 'a', reset: 'b' })]), 'n.json:5:4'],
  'orderings.bounds': ['warning', () => run('asic', TOGGLE, { 'orderings.maxStates': 1 })],
  'orderings.forks': ['info', () => run('asic', TOGGLE)],
  'orderings.independence': ['info', () => run('map', BUFFER)],
  'orderings.isochronic': ['warning', () => run('asic', TOGGLE, { 'verify.glitches': 'outputs' })],
  'orderings.proven': ['info', () => signOff(RACE, RACE_GATES)],
  'orderings.unproven': [
    'error',
    () =>
      run(
        { extends: 'map', stages: { redo: { uses: 'own', after: 'constraints' }, orderings: { after: 'redo' } } },
        BUFFER,
        {},
        { plugins: [RENAMING] },
      ),
  ],
  'signoff.limit': ['warning', () => signOff(RACE, RACE_GATES, {}, limitedAfterOneProof())],
  'signoff.margin': ['info', () => signOff(BUFFER, FOLLOWER)],
  'signoff.race': ['info', () => signOff(RACE, RACE_GATES), 'n.json:17:4'],
  'signoff.start': ['warning', () => signOff(BUFFER, [...FOLLOWER, { ...gate('kept', 'kept'), initial: 0 }])],
  'signoff.unproven': ['fail', () => signOff(BUFFER, [...FOLLOWER, gate('kept', 'kept')])],
  'verify.too-early': ['fail', () => verifyGates(checked('[12,22]'), FOLLOWER), 'spec.g:5:4'],
  'verify.too-late': ['fail', () => verifyGates(checked('[11,21]'), FOLLOWER), 'spec.g:5:4'],
  'verify.unexpected-output': ['fail', () => verifyGates(JOIN, [gate('c', 'a')]), 'spec.g:4:10'],
  'verify.unsafe': [
    'fail',
    () => verifyGates(stg('a+ b+ q; b+ a-; a- b-; b- a+; q z+; never z+', '<b-,a+>', { inputs: 'a z' }), FOLLOWER),
  ],
};
