// Reads a user's limit on the free delays, such as `max(n1) + 2 <= 3 * min(n2)`.
import { InputError, suggest } from 'rubato-eda';
import { labelOf } from './delays.ts';
import type { Delay } from './free-delays.ts';
import { collectTerms, type Inequality, lowerBoundOf, type Summand, upperBoundOf } from './inequality.ts';

/** A sign, a number, and a bound of a named delay. Each may be absent. */
const TERM = /^\s*([+-]?)\s*(?:(\d+(?:\.\d+)?)\s*\*?\s*)?(?:(min|max)\(\s*([^()\s]+)\s*\))?\s*/;

/** One inequality, or two for an equation. */
export function parseLimit(text: string, delays: readonly Delay[]): Inequality[] {
  const refuse = (message: string, hint?: string) =>
    new InputError({ code: 'constraints.bad-limit', message: `the limit "${text}" ${message}`, hint });
  const labels = delays.map(labelOf);
  const variableOf = (bound: string, name: string): number => {
    const index = labels.indexOf(name);
    if (index < 0) throw refuse(`names ${name}, which is no free delay`, suggest(name, labels));
    return bound === 'max' ? upperBoundOf(index) : lowerBoundOf(index);
  };

  // The left side less the right side.
  const summands: Summand[] = [];
  let constant = 0;
  const addSide = (side: string, sign: number): void => {
    let rest = side;
    do {
      const [whole = '', operator, number, bound, name] = TERM.exec(rest) ?? [];
      const isJoined = rest === side || operator !== '';
      if (!(number || bound) || !isJoined) throw refuse('is no sum of numbers, min(…) and max(…)');
      const coefficient = sign * (operator === '-' ? -1 : 1) * Number(number ?? 1);
      if (bound) summands.push([coefficient, variableOf(bound, name)]);
      else constant += coefficient;
      rest = rest.slice(whole.length);
    } while (rest !== '');
  };

  const parts = text.split(/(<=|>=|==|<|>|=)/);
  if (parts.length !== 3) throw refuse('needs one of <, <=, =, >= and >');
  const [left, relation, right] = parts;
  addSide(left, 1);
  addSide(right, -1);
  const terms = collectTerms(summands);
  if (terms.length === 0) throw refuse('names no delay');

  const isStrict = !relation.endsWith('=');
  const inequality = (sign: number): Inequality => ({
    terms: terms.map(([coefficient, variable]) => [sign * coefficient, variable]),
    atMost: isStrict ? Math.ceil(-sign * constant) - 1 : -sign * constant,
    reason: `the limit "${text}"`,
  });
  if (relation.includes('<')) return [inequality(1)];
  if (relation.includes('>')) return [inequality(-1)];
  return [inequality(1), inequality(-1)];
}
