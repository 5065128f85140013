// Linear inequalities over the bounds of the free delays. Variable 2i is the lower bound of delay i, and 2i + 1 its
// upper.
import { type Assignment, labelOf } from './delays.ts';
import type { Delay } from './free-delays.ts';

export type Summand = readonly [coefficient: number, variable: number];

/** The sum of its terms is at most `atMost`. */
export interface Inequality {
  readonly terms: readonly Summand[];
  readonly atMost: number;
  /** What it is for, in words. */
  readonly reason: string;
}

export const lowerBoundOf = (delay: number): number => 2 * delay;
export const upperBoundOf = (delay: number): number => 2 * delay + 1;
export const delayOf = (variable: number): number => variable >> 1;
export const boundName = (variable: number): string => (variable & 1 ? 'max' : 'min');

/** By how much it fails to hold; 0 or less if it holds. An unbounded delay counts as `infinity`. */
export function excessOf({ terms, atMost }: Inequality, assignment: Assignment, infinity = Infinity): number {
  let sum = 0;
  for (const [coefficient, variable] of terms)
    sum += coefficient * Math.min(infinity, assignment[delayOf(variable)][variable & 1]);
  // With infinity on both sides nothing can be said to hold.
  return Number.isNaN(sum) ? Infinity : sum - atMost;
}

/** Whether the most favourable bounds would meet it, which needs no solver. */
export function canHold({ terms, atMost }: Inequality, delays: readonly Delay[]): boolean {
  let least = 0;
  for (const [coefficient, variable] of terms) {
    const [lower, upper] = delays[delayOf(variable)].range;
    least += coefficient * (coefficient < 0 ? upper : lower);
  }
  return least <= atMost;
}

/** The same sum with one term for each variable, in their order, and none that is zero. */
export function collectTerms(terms: readonly Summand[]): Summand[] {
  const sums = new Map<number, number>();
  for (const [coefficient, variable] of terms) sums.set(variable, (sums.get(variable) ?? 0) + coefficient);
  const collected = [...sums].map(([variable, coefficient]): Summand => [coefficient, variable]);
  return collected.filter(([coefficient]) => coefficient !== 0).sort((a, b) => a[1] - b[1]);
}

/** Its reason, and then a strict inequality between two sums, such as `max(b) < min(c) + 25`. */
export function describeInequality({ terms, atMost, reason }: Inequality, delays: readonly Delay[]): string {
  const formatTerm = ([coefficient, variable]: Summand): string => {
    const factor = Math.abs(coefficient) === 1 ? '' : `${Math.abs(coefficient)} * `;
    return `${factor}${boundName(variable)}(${labelOf(delays[delayOf(variable)])})`;
  };
  const side = (sign: number): string => {
    const parts = terms.filter(([coefficient]) => Math.sign(coefficient) === sign).map(formatTerm);
    const constant = -sign * (atMost + 1);
    if (constant > 0) parts.push(String(constant));
    return parts.join(' + ') || '0';
  };
  return `${reason}: ${side(1)} < ${side(-1)}`;
}
