// The codes of flows, plugins and thresholds.
import { run } from '../support/flows.js';
import { BUFFER, ownStage, pluginOf } from '../support/tiny.js';

const flow = (text, more) => run(text, BUFFER, {}, more);
const checking = (lines, more) => flow(`extends: check\n${lines}\n`, more);
const withModule = (text) => checking('plugins: [./own.mjs]', { files: { 'own.mjs': text } });
const withStage = (stage, lines = '') =>
  checking(`stages: { own: { after: explore } }\n${lines}`, { plugins: [ownStage(stage)] });

const throwing = (error) => ({
  run() {
    throw error;
  },
});

const slowingGates = ownStage({
  needs: ['netlist'],
  gives: ['netlist'],
  run: ({ netlist }) => ({
    artifacts: { netlist: { ...netlist, gates: netlist.gates.map((gate) => ({ ...gate, rise: [50, 60] })) } },
  }),
});

const VALUES = JSON.stringify(Array.from({ length: 100 }, (_, at) => at + 1));

export const flowCases = {
  'flow.bad-option': ['error', () => checking('stages: { explore: { with: { maxStates: many } } }'), 'flow.yaml:2:41'],
  'flow.cycle': ['error', () => flow('format: 1\nextends: ./flow.yaml'), 'flow.yaml:2:10'],
  'flow.fallback': ['info', () => run('synth', BUFFER, { 'explore.maxStates': 2 })],
  'flow.invalid': ['error', () => checking('stagse: {}'), 'flow.yaml:2:1'],
  'flow.missing-input': ['error', () => flow('stages:\n  explore:'), 'flow.yaml:2:3'],
  'flow.not-found': ['error', () => flow('extends: absent'), 'flow.yaml:1:10'],
  'flow.outdated-files': [
    'warning',
    () =>
      flow('extends: map\nstages: { own: { after: emit }, again: { uses: verify, after: own } }', {
        plugins: [slowingGates],
      }),
  ],
  'flow.repeat-limit': [
    'limit',
    () => checking('stages: { explore: { repeat: { until: { explore.states: 1 }, max: 2 } } }'),
    'flow.yaml:2:41',
  ],
  'flow.syntax': ['error', () => checking('summary: one\nsummary: two'), 'flow.yaml:3:1'],
  'flow.too-big': [
    'error',
    () => checking(`matrix:\n  explore.maxStates: ${VALUES}\n  explore.maxMegabytes: ${VALUES}`),
    'flow.yaml:4:3',
  ],
  'flow.unknown-engine': ['error', () => checking('engines: { explorer: absent }'), 'flow.yaml:2:22'],
  'flow.unknown-metric': ['error', () => checking('require: { explore.absent: 0 }'), 'flow.yaml:2:12'],
  'flow.unknown-option': ['error', () => checking('stages: { explore: { with: { absent: 1 } } }'), 'flow.yaml:2:30'],
  'flow.unknown-stage': ['error', () => checking('stages: { absent: { after: parse } }'), 'flow.yaml:2:11'],
  'flow.unused-input': ['error', () => flow('check', { files: { 'n.v': '' }, netlist: 'n.v' })],
  'flow.unverified': ['fail', () => flow('extends: synth\nstages: { verify: { skip: true } }')],

  'plugin.api-version': [
    'error',
    () => withModule("export default { name: 'own', apiVersion: 99, apply() {} };"),
    'flow.yaml:2:11',
  ],
  'plugin.cannot-load': ['error', () => withModule("throw new Error('broken');"), 'flow.yaml:2:11'],
  'plugin.name-taken': [
    'error',
    () =>
      flow('check', {
        plugins: [pluginOf((registry) => registry.extension('library', { name: 'gc', summary: '', load: () => ({}) }))],
      }),
  ],
  'plugin.not-a-plugin': ['error', () => withModule('export default 7;'), 'flow.yaml:2:11'],
  'plugin.not-found': ['error', () => checking('plugins: [./absent.mjs]'), 'flow.yaml:2:11'],
  'plugin.unknown-name': ['error', () => run('synth', BUFFER, { 'csc.cost': 'absent' })],

  'require.missing-metric': [
    'fail',
    () =>
      withStage(
        { metrics: { 'own.size': { summary: '', unit: '', better: 'lower' } }, run: () => ({}) },
        'require: { own.size: 0 }',
      ),
    'flow.yaml:3:12',
  ],
  'require.not-met': ['fail', () => checking('require: { explore.states: { max: 3 } }'), 'flow.yaml:2:12'],

  'run.fault': ['fault', () => withStage(throwing(new TypeError('broken')))],
  'run.out-of-memory': ['limit', () => withStage(throwing(new RangeError('Array buffer allocation failed')))],
};
