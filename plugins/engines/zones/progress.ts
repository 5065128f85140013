// What only the whole state space can show: a branch that is never taken.
import type { Space } from './search/space.ts';
import type { SpecTransition } from './system/compile-design.ts';
import { holds } from './system/condition.ts';

export interface Unfired {
  readonly step: SpecTransition;
  /** A state in which it is enabled. */
  readonly state: number;
}

function firstOffers(space: Space, steps: readonly SpecTransition[], states: Iterable<number>): Unfired[] {
  const key = new Int32Array(space.states.words);
  const open = new Set(steps);
  const unfired: Unfired[] = [];
  for (const state of states) {
    if (open.size === 0) break;
    space.states.read(state, key);
    for (const step of open) {
      if (!holds(step.condition, key)) continue;
      open.delete(step);
      unfired.push({ step, state });
    }
  }
  return unfired;
}

/** Transitions that are enabled somewhere and fire nowhere, after a search that met no fault. */
export function neverFired(space: Space, steps: readonly SpecTransition[]): Unfired[] {
  const fired = new Set(space.machine.moves.flatMap(({ effects }) => effects));
  const idle = steps.filter(({ effect }) => !fired.has(effect));
  return idle.length === 0 ? [] : firstOffers(space, idle, new Uint8Array(space.states.size).keys());
}
