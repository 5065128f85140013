// What only the whole state space can show: a branch that is never taken.
import type { Space } from './search/space.ts';
import type { SpecStep } from './system/compile-design.ts';
import { holds } from './system/condition.ts';

export interface Starved {
  readonly step: SpecStep;
  /** A state in which it is enabled. */
  readonly state: number;
}

function firstOffers(space: Space, steps: readonly SpecStep[], states: Iterable<number>): Starved[] {
  const key = new Int32Array(space.states.words);
  const open = new Set(steps);
  const starved: Starved[] = [];
  for (const state of states) {
    if (open.size === 0) break;
    space.states.read(state, key);
    for (const step of open) if (holds(step.condition, key) && open.delete(step)) starved.push({ step, state });
  }
  return starved;
}

/** Transitions that are enabled somewhere and fire nowhere, after a search that met no fault. */
export function neverFired(space: Space, steps: readonly SpecStep[]): Starved[] {
  const fired = new Set(space.machine.moves.flatMap(({ effects }) => effects));
  const idle = steps.filter(({ effect }) => !fired.has(effect));
  return idle.length === 0 ? [] : firstOffers(space, idle, new Uint8Array(space.states.size).keys());
}
