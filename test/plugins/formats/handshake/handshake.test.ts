import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { corpus, corpusPath, expectedRows } from '../../../support/corpus.js';
import { errorsOf, passing, run, runCorpus } from '../../../support/flows.js';
import { expectPinned } from '../../../support/pins.js';
import { example } from '../../../support/project.js';

const program = (flow, name, text, set, files) => run(flow, text, set, { name, files });

test.each(['join.csp', 'join.hse', 'join.er'])('%s is a C-element', async (name) => {
  const { files, metrics } = await passing(program('synth', name, example(`programs/${name}`)));
  expect(metrics['explore.codes']).toBe(8);
  expect(files['circuit.prs']).toMatch(/\[\+c: \(a & b\)\]\n\[-c: \(~a & ~b\)\]/);
});

test('branches that wait for one edge share it', async () => {
  const text = `module m; input a; input b; input z; output x; output y;
    process p; *[ [ a+ -> x+; [z+/1]; x- | b+ -> y+; [z+/1]; y- ] ] endprocess
    process e; *[ [ skip -> a+; [x+]; a- | skip -> b+; [y+]; b- ]; z+; [x- | y-]; z- ] endprocess
    endmodule`;
  await passing(program('check', 'm.csp', text));
});

test('modules are included along a search path, and errors point into them', async () => {
  const top = 'include cell;\nmodule top; input a; input b; output c;\ncell u(a => a, b => b, c => c);\nendmodule\n';
  const cell = example('programs/join.csp').replace('module join', 'module cell');
  const check = (text) => program('check', 'top.csp', top, { 'parse.includePath': 'lib' }, { 'lib/cell.csp': text });
  expect((await passing(check(cell))).metrics['explore.codes']).toBe(8);
  expect(errorsOf(await check(cell.replace('c+;', 'q+;')))).toMatchObject([
    { code: 'handshake.undeclared', file: 'lib/cell.csp' },
  ]);
});

describe.skipIf(!corpus)("ATACS's programs", () => {
  const includes = (file) => ({ 'parse.includePath': [corpusPath(dirname(file)), corpusPath('atacs/csp')] });

  test('have the codes of their compiled nets, and no more literals', async () => {
    const rows = [];
    for (const { file, codes, atacs_gc } of expectedRows('programs')) {
      const limits = { 'explore.maxStates': 200_000, 'modular.maxLocalStates': 20_000 };
      const { status, metrics } = await runCorpus('synth', file, { ...includes(file), ...limits });
      if (codes) expect(metrics['explore.codes'], file).toBe(Number(codes));
      if (atacs_gc) expect(metrics['synthesis.literals'], file).toBeLessThanOrEqual(Number(atacs_gc));
      rows.push([file, status, metrics['synthesis.literals'] ?? '-']);
    }
    await expectPinned('pins/programs', ['file', 'status', 'synthesis.literals'], rows);
  });

  test.each([
    ['fifoN99', 'direct', 900],
    ['scsiSVN100', 'modular', 1000],
    ['rappid', 'modular', 95],
  ])('%s goes through %s', async (name, flow, literals) => {
    const file = `atacs/work/csp/${name}.csp`;
    expect((await passing(runCorpus(flow, file, includes(file)))).metrics['synthesis.literals']).toBe(literals);
  });
});

describe('no word changes a program in silence', () => {
  const rules = example('programs/join.er');
  const module = (body, settings = 'false') =>
    `module m; input r; output k = {${settings}};
    process p; *[ [r+]; ${body}; [r-]; k- ] endprocess
    process e; *[ r+; [k+]; r-; [k-] ] endprocess endmodule`;

  test.each([
    ['m.csp', module('<1,2;3,4> k+'), 'error', 'handshake.syntax'],
    ['m.csp', module('k+', '<1,2;3,4;5,6>'), 'error', 'handshake.syntax'],
    ['m.csp', module('k+', '<1,2>, <3,4>'), 'error', 'handshake.invalid'],
    ['m.csp', module('k; k+'), 'warning', 'handshake.doubtful'],
    ['m.csp', `${module('k+')}\n${module('k+')}`, 'warning', 'handshake.doubtful'],
    ['m.er', rules.replace('0 1 5', '0 1.2.3 5'), 'error', 'event-rules.syntax'],
    ['m.er', rules.replace('.s 000', '.s 100\n.s 000'), 'error', 'event-rules.syntax'],
    ['m.er', rules.replace('0 1 5', '0 a 5'), 'warning', 'event-rules.ignored'],
    ['m.er', rules.replace('.r 8', '.r 7\n.d 1'), 'warning', 'event-rules.ignored'],
    ['m.er', rules.replace('.s 000', '.s 00X'), 'warning', 'parse.unknown-initial-value'],
  ])('%s %#', async (name, text, severity, code) => {
    const { diagnostics } = await program('check', name, text);
    expect(diagnostics).toContainEqual(expect.objectContaining({ severity, code, line: expect.any(Number) }));
  });
});
