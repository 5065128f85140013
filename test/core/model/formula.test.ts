import fc from 'fast-check';
import { and, evaluate, formatFormula, not, or, parseFormula, pushNegations, variable, xor } from 'rubato-eda/model';
import { expect, test } from 'vitest';

const NAMES = ['a', 'b', 'c'];
const { formula } = fc.letrec((tie) => {
  const operands = fc.array(tie('formula'), { maxLength: 3 });
  const name = fc.constantFrom(...NAMES).map(variable);
  const parts = [name, tie('formula').map(not), operands.map(and), operands.map(or), operands.map(xor)];
  return { formula: fc.oneof({ maxDepth: 4 }, ...parts) };
});
const table = (f) => Array.from({ length: 8 }, (_, row) => evaluate(f, (name) => (row >> NAMES.indexOf(name)) & 1));

test('writing, reading and pushing negations keep the function', () => {
  const keepsFunction = (f) => {
    expect(table(parseFormula(formatFormula(f)))).toEqual(table(f));
    expect(table(pushNegations(f))).toEqual(table(f));
  };
  fc.assert(fc.property(formula, keepsFunction), { seed: 1, numRuns: 300 });
});

test('and binds tighter than exclusive or, and that tighter than or', () => {
  expect(formatFormula(parseFormula('a | b ^ ~c & a'))).toBe('a | (b ^ (~c & a))');
});

test('a dialect can have postfix negation and conjunction without an operator', () => {
  const dialect = { not: '!', postfixNot: "'", or: '+', implicitAnd: true, tightXor: true, word: /\w+/y };
  expect(formatFormula(parseFormula("a b' + !(c) a^b", dialect))).toBe('(a & ~b) | (~c & (a ^ b))');
});

test.each([
  ['a &', 3],
  ['(a | b', 6],
  ['a b', 2],
  [`${'('.repeat(5000)}a`, 201],
])('a bad formula is refused at its offset (%#)', (text, offset) => {
  expect(() => parseFormula(text)).toThrow(expect.objectContaining({ offset }));
});
