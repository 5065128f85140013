import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { runFlow } from 'rubato-eda/testing';
import { expect } from 'vitest';
import { corpusPath } from './corpus.js';

export const run = (flow, spec, set = {}, more = {}) => runFlow({ flow, spec, set, ...more });

export const runCorpus = (flow, path, set = {}, more = {}) =>
  run(flow, readFileSync(corpusPath(path)), set, { name: basename(path), ...more });

/** Runs a flow that takes `--netlist`, which is given as `{ 'file name': text }` along with any other files. */
export const runOnNetlist = (flow, spec, files, set = {}) =>
  run(flow, spec, set, { files, netlist: Object.keys(files)[0] });

export const errorsOf = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === 'error');

export const codesOf = (outcome) => errorsOf(outcome).map(({ code }) => code);

export const diagnosticOf = ({ diagnostics }, code) => diagnostics.find((each) => each.code === code);

/** The outcome, which must be a pass. */
export async function passing(pending, label = '') {
  const outcome = await pending;
  const why = errorsOf(outcome).map(({ code, message, notes = [] }) => [code, message, ...notes].join(' '));
  expect(outcome.status, [label, ...why, outcome.stack ?? ''].join('\n')).toBe('pass');
  return outcome;
}

export const sum = (numbers) => numbers.reduce((total, each) => total + Number(each), 0);
