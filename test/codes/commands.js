// The codes that only the command `rubato` raises.
import { makeProject } from '../support/project.js';
import { BUFFER } from '../support/tiny.js';
import { TOY_FILES } from '../support/toy-flows.js';

const STATUSES = ['pass', 'fail', 'error', 'limit', 'fault'];
const HEADLINE = /^\s*(?:([^\s:]+)(?::(\d+))?(?::(\d+))?: )?(error|warning|info): .* \[([\w.-]+)\]$/gm;

/** The outcome as a user sees it: the exit status, and the diagnostics on the terminal. */
function outcomeOf({ status, output }) {
  const diagnostics = [...output.matchAll(HEADLINE)].map(([message, file, line, column, severity, code]) => ({
    severity,
    code,
    message,
    file,
    line,
    column,
  }));
  return { status: STATUSES[status], diagnostics };
}

const projectWith = (files) => makeProject({ 'a.g': BUFFER, ...files });
const check = (files, ...flags) => outcomeOf(projectWith(files).rubato('run', 'check', 'a.g', ...flags));
const frozen = (lock) => check({ 'rubato.lock': lock }, '--frozen');

/** A flow whose only stage runs this code. */
const stageFiles = (body) => ({
  'flow.yaml': 'plugins: [./own.mjs]\nstages: { own: }',
  'own.mjs': `import { z } from 'rubato-eda';
    const stage = { name: 'own', summary: '', needs: [], gives: [], options: z.object({}), run: (_, __, context) => { ${body} } };
    export default { name: 'own', apiVersion: 1, apply: (hooks) => hooks.register.tap('own', (registry) => registry.stage(stage)) };`,
});

function driftFromLock() {
  const project = projectWith();
  project.rubato('run', 'check', 'a.g', '--lock');
  project.write({ 'a.g': `${BUFFER}# edited\n` });
  return outcomeOf(project.rubato('run', 'check', 'a.g', '--frozen'));
}

/** Ends the command just before it moves a file of the design into its folder. */
const STOP_WHILE_WRITING = `const fs = require('node:fs');
  const rename = fs.renameSync;
  fs.renameSync = (from, to) => (to.endsWith('report.html') ? process.exit(9) : rename(from, to));
  require('node:module').syncBuiltinESMExports();`;

function stopWhileWriting() {
  const project = projectWith({ 'stop.cjs': STOP_WHILE_WRITING });
  project.env.NODE_OPTIONS = '--require ./stop.cjs';
  project.rubato('run', 'check', 'a.g');
  return project.json('out/a/result.json');
}

function dropPointOfMatrix() {
  const project = makeProject({ ...TOY_FILES, 'a.g': 'pass 1' });
  project.rubato('run', 'sweep.yaml', 'a.g');
  const [{ folder }] = project.json('out/a/result.json').points;
  project.rubato('run', 'check.yaml', 'a.g');
  return project.json(`out/a/${folder}/result.json`);
}

function submitWithoutSlurm(...flags) {
  const project = projectWith();
  project.env.PATH = project.folder;
  return outcomeOf(project.rubato('run', 'check', 'a.g', '--executor', 'slurm', ...flags));
}

export const commandCases = {
  'config.invalid': [
    'error',
    () => check({ 'rubato.config.yaml': 'out: results\njobs: many' }),
    'rubato.config.yaml:2:7',
  ],
  'init.exists': ['error', () => outcomeOf(makeProject({ 'controller.g': 'mine' }).rubato('init'))],
  'lock.drift': ['fail', driftFromLock],
  'output.in-the-way': ['error', () => check({ 'out/a/report.html': 'mine' })],
  'output.incomplete': ['error', stopWhileWriting],
  'output.superseded': ['error', dropPointOfMatrix],
  'output.unwritable': ['error', () => check({ out: 'a file' })],
  'record.invalid': ['error', () => frozen('{\n"format": 99 }'), 'rubato.lock:2:11'],
  'record.syntax': ['error', () => frozen('{\n"format": 1 ]'), 'rubato.lock:2:13'],
  'record.too-big': ['error', () => frozen('['.repeat(300)), 'rubato.lock'],
  'require.unchecked': [
    'warning',
    () =>
      outcomeOf(
        projectWith({ 'flow.yaml': 'extends: check\nrequire: { explore.states: 4 }' }).rubato(
          'run',
          'flow.yaml',
          'a.g',
          '--to',
          'parse',
        ),
      ),
    'flow.yaml:2:12',
  ],
  'run.lost': [
    'fault',
    () =>
      outcomeOf(
        projectWith({ ...stageFiles('process.exit(7);'), 'b.g': BUFFER }).rubato(
          'run',
          'flow.yaml',
          'a.g',
          'b.g',
          '--jobs',
          '2',
        ),
      ),
  ],
  'run.time-limit': [
    'limit',
    () =>
      outcomeOf(
        projectWith(stageFiles("for (;;) context.progress({ count: 0, unit: '' });")).rubato(
          'run',
          'flow.yaml',
          'a.g',
          '--time-limit',
          '0.1',
        ),
      ),
  ],
  'slurm.bad-option': ['error', () => submitWithoutSlurm('--set', 'executor.absent=1')],
  'slurm.cannot-submit': ['error', () => submitWithoutSlurm()],
  'usage.invalid': ['error', () => outcomeOf(makeProject().rubato('init', 'absent'))],
};
