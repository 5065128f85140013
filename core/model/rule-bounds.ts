import { type Bounds, hullOf } from './bounds.ts';
import type { Transition } from './net.ts';

/** The bounds of the rules that a transition waits for. */
export function enablingDelays({ rules }: Transition): Bounds[] {
  return rules.filter(({ check }) => !check).map(({ delay }) => delay);
}

/** The times that lie within all the given bounds; undefined if there are none. */
export function commonBounds(all: readonly Bounds[]): Bounds | undefined {
  const lower = all.reduce((most, [each]) => Math.max(most, each), 0);
  const upper = all.reduce((least, [, each]) => Math.min(least, each), Infinity);
  return lower <= upper ? [lower, upper] : undefined;
}

/** From the least lower bound to the greatest upper bound of the rules that a transition waits for. */
export function transitionDelay(transition: Transition): Bounds {
  return hullOf(enablingDelays(transition));
}
