// Every diagnostic code is provoked once. A case is the effect of the code, a run, and the place that it points at.
// The effect is the status of the run for an error, and otherwise the severity of a remark that lets the run pass.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { full } from '../support/cases.js';
import { ROOT } from '../support/project.js';
import { commandCases } from './commands.js';
import { flowCases } from './flows.js';
import { readerCases } from './readers.js';
import { stageCases } from './stages.js';

const CASES = [readerCases, stageCases, flowCases, commandCases].flatMap(Object.entries);

test('every code of the manual has a case', () => {
  const manual = readFileSync(join(ROOT, 'docs/codes.md'), 'utf8');
  const declared = [...manual.matchAll(/^\| `(.+?)`/gm)].map(([, code]) => code);
  expect(CASES.map(([code]) => code).sort()).toEqual(declared.sort());
});

/** To reach this limit takes longer than all the other cases together. */
const SLOW = ['synthesis.bdd-limit'];

test.for(CASES)('%s', async ([code, [effect, provoke, place = '']], { skip }) => {
  skip(!full && SLOW.includes(code));
  const { status, diagnostics, stack = '' } = await provoke();
  const told = [...diagnostics.map((each) => `${each.code}: ${each.message}`), stack].join('\n');
  const { severity, file, line, column } = diagnostics.find((each) => each.code === code) ?? {};
  const isRemark = effect === 'warning' || effect === 'info';
  expect({ status, severity, place: [file, line, column].filter(Boolean).join(':') }, told).toEqual({
    status: isRemark ? 'pass' : effect,
    severity: isRemark ? effect : 'error',
    place,
  });
});
