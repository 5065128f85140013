import { InputError, suggest } from 'rubato-eda';
import { type Assignment, type Delay, labelOf } from './delays.ts';

/** The sum of its terms is at most `atMost`. Variable 2i is the lower bound of delay i, and 2i + 1 its upper bound. */
export interface Inequality {
  readonly terms: readonly (readonly [coefficient: number, variable: number])[];
  readonly atMost: number;
  /** What it is for, in words. */
  readonly reason: string;
}

/** By how much it fails to hold; 0 or less if it holds. */
export function excessOf({ terms, atMost }: Inequality, assignment: Assignment, infinity = Infinity): number {
  const sum = terms.reduce(
    (total, [coefficient, variable]) =>
      total + coefficient * Math.min(infinity, assignment[variable >> 1][variable & 1]),
    0,
  );
  return Number.isNaN(sum) ? Infinity : sum - atMost;
}

export function collect(terms: Inequality['terms']): Inequality['terms'] {
  const sums = new Map<number, number>();
  for (const [coefficient, variable] of terms) sums.set(variable, (sums.get(variable) ?? 0) + coefficient);
  return [...sums]
    .flatMap(([variable, coefficient]) => (coefficient === 0 ? [] : [[coefficient, variable] as const]))
    .sort((a, b) => a[1] - b[1]);
}

/** As a strict inequality between two sums, such as `max(b) < min(c) + 25`. */
export function formatInequality({ terms, atMost }: Inequality, delays: readonly Delay[]): string {
  const side = (sign: number): string => {
    const named = terms
      .filter(([coefficient]) => Math.sign(coefficient) === sign)
      .map(
        ([coefficient, variable]) =>
          `${Math.abs(coefficient) === 1 ? '' : `${Math.abs(coefficient)} * `}${variable & 1 ? 'max' : 'min'}(${labelOf(delays[variable >> 1])})`,
      );
    const constant = -sign * (atMost + 1);
    return [...named, ...(constant > 0 ? [constant] : [])].join(' + ') || '0';
  };
  return `${side(1)} < ${side(-1)}`;
}

const TERM = /\s*([+-]?)\s*(?:(\d+(?:\.\d+)?)\s*\*?\s*)?(?:(min|max)\(\s*([^()\s]+)\s*\))?\s*/y;

/** Reads a user's limit, such as `max(n1) + 2 <= 3 * min(n2)`. */
export function parseLimit(text: string, delays: readonly Delay[]): Inequality[] {
  const refuse = (message: string, hint?: string) =>
    new InputError({ code: 'constraints.bad-limit', message: `the limit "${text}" ${message}`, hint });
  const [left, relation, right, ...rest] = text.split(/(<=|>=|==|<|>|=)/);
  if (right === undefined || rest.length > 0) throw refuse('needs one of <, <=, =, >= and >');
  const terms: [number, number][] = [];
  let constant = 0;
  for (const [side, sign] of [
    [left, 1],
    [right, -1],
  ] as const) {
    for (TERM.lastIndex = 0; TERM.lastIndex === 0 || TERM.lastIndex < side.length; ) {
      const first = TERM.lastIndex === 0;
      const [, operator, number, bound, name] = TERM.exec(side) ?? [];
      if (!(number || bound) || !(first || operator)) throw refuse('is no sum of numbers, min(…) and max(…)');
      const coefficient = sign * (operator === '-' ? -1 : 1) * Number(number ?? 1);
      const index = delays.findIndex((delay) => labelOf(delay) === name);
      if (bound && index < 0) throw refuse(`names ${name}, which is no free delay`, suggest(name, delays.map(labelOf)));
      if (bound) terms.push([coefficient, 2 * index + Number(bound === 'max')]);
      else constant += coefficient;
    }
  }
  if (collect(terms).length === 0) throw refuse('names no delay');
  const signs = relation.includes('<') ? [1] : relation.includes('>') ? [-1] : [1, -1];
  return signs.map((sign) => ({
    terms: collect(terms.map(([coefficient, variable]) => [sign * coefficient, variable])),
    atMost: relation.endsWith('=') ? -sign * constant : Math.ceil(-sign * constant) - 1,
    reason: `the limit "${text}"`,
  }));
}
