import { describe, expect, test } from 'vitest';
import { exploreNet, randomNet } from '../../../oracle/index.js';
import { cases } from '../../../support/cases.js';
import { corpus, corpusText, loadReferee } from '../../../support/corpus.js';
import { nets, REFEREE_LIMITS } from '../../../support/corpus-sets.js';
import { codesOf, passing, run, runCorpus, sum } from '../../../support/flows.js';
import { expectPinned } from '../../../support/pins.js';
import { example } from '../../../support/project.js';
import { readSpec, writeSpec } from '../../../support/specs.js';

const CASES = cases(120);

const counting = (style) => ({ extends: 'check', stages: { covers: { after: 'explore', with: { style } } } });

/** Whether production rules excite a signal, given the names of those that are high. */
function excites(rules, signal, high) {
  const product = (text) =>
    text
      .split('&')
      .every(
        (word) => ['', '1'].includes(word.trim()) || high.has(word.replace('~', '').trim()) !== word.includes('~'),
      );
  const holds = (sign) => rules.some((rule) => rule[1] === sign && rule[2] === signal && product(rule[3]));
  const forms = rules.filter((rule) => rule[2] === signal).map((rule) => rule[1]);
  if (forms.includes('')) return holds('') !== high.has(signal);
  if (forms.includes('~')) return holds('~') === high.has(signal);
  return holds(high.has(signal) ? '-' : '+');
}

test.each([
  ['synth', { 'synthesis.style': 'gc' }],
  ['synth', { 'synthesis.style': 'standard-c' }],
  ['synth', { 'synthesis.style': 'atomic' }],
  ['synth', { 'engines.synthesiser': 'bdd' }],
  ['synth', { 'synthesis.budget': 1 }],
  ['modular', {}],
  ['modular', { 'synthesis.method': 'partial-order' }],
  ['direct', {}],
])('%s with %j drives random nets just when brute force does', async (flow, set) => {
  let checked = 0;
  for (let seed = 1; seed <= CASES; seed++) {
    const { status, files, stack } = await run(flow, writeSpec(randomNet(seed)), set);
    expect(status, `seed ${seed}: ${stack}`).not.toBe('fault');
    if (status !== 'pass') continue;
    const net = readSpec(files['spec.g']);
    const rules = [...files['circuit.prs'].matchAll(/^\[([+~-]?) ?(\S+): \((.*)\)\]/gm)];
    const truth = exploreNet(net, { maxStates: 20_000 });
    for (const state of truth.complete ? truth.states : []) {
      const high = new Set(state.split(' | ')[0].split(' '));
      for (const { name } of net.signals.filter(({ kind }) => kind !== 'input')) {
        const where = `seed ${seed}, ${name} in ${state}`;
        if (excites(rules, name, high)) expect(truth.excited.get(state), where).toContain(name);
        else expect(truth.enabled.get(state), where).not.toContain(name);
        checked++;
      }
    }
  }
  expect(checked).toBeGreaterThan((CASES * 5) / 6);
});

test.each([
  ['gc', 384],
  ['standard-c', 288],
])('xyz has its published number of %s solutions', async (style, count) => {
  const spec = '.outputs x y z\n.graph\nx+ z+ y+\nz+ x-\nx- z-\ny+ z-\nz- y-\ny- x+\n.marking {<y-,x+>}\n';
  expect((await passing(run(counting(style), spec))).metrics['covers.solutions']).toBe(count);
});

test('covers tells of a coding conflict, and not of a limit', async () => {
  const outcome = await run(counting('gc'), example('circuits/bus-reader.g'));
  expect([outcome.status, new Set(codesOf(outcome))]).toEqual(['fail', new Set(['synthesis.coding-conflict'])]);
});

describe.skipIf(!corpus)('the corpus', () => {
  test.each([
    ['gc', 'atacs_gc'],
    ['standard-c', 'atacs_standard_c'],
    ['atomic', 'atacs_atomic'],
  ])('takes no more literals than in ATACS in style %s, and satisfies the referee', async (style, column) => {
    const [referee, rows, counts] = [await loadReferee(), nets.filter((row) => row[column]), []];
    for (const row of rows) {
      const { files } = await passing(runCorpus('synth', row.file, { 'synthesis.style': style }), row.file);
      const options = { ...REFEREE_LIMITS, standardC: style === 'standard-c' };
      const verdict = referee.covers(
        referee.readSpec(corpusText(row.file)),
        referee.readRules(files['circuit.prs']),
        options,
      );
      expect(verdict.failure, row.file).toBeUndefined();
      expect(verdict.literals, row.file).toBeLessThanOrEqual(Number(row[column]));
      counts.push([row.file, verdict.literals]);
    }
    await expectPinned(`pins/synthesis-${style}`, ['file', 'literals'], counts);
    expect(sum(counts.map(([, literals]) => literals))).toBeLessThan(sum(rows.map((row) => row[column])));
  });

  test.each([
    ['gc', 8192],
    ['standard-c', 80],
  ])('SRDOR has its published number of %s solutions', async (style, count) => {
    expect((await runCorpus(counting(style), 'atacs/csp/srdor.csp')).metrics['covers.solutions']).toBe(count);
  });
});
