// What only the whole state space can show: an output that can never come, and a branch that is never taken.
import { cyclicCore, forEachTerminalComponent } from './search/components.ts';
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

/** Outputs that are owed in a part of the state space which has no way out, and in which they never switch. */
export function owedForEver(space: Space, steps: readonly SpecStep[]): Starved[] {
  const { moves, system } = space.machine;
  const wireOfMove = moves.map(({ action }) => system.actions[action].effect.flips?.wire ?? -1);
  const { items } = space.edges;
  const starved: Starved[] = [];
  forEachTerminalComponent(space, (states) => {
    const switches = new Uint8Array(system.initial.length + 1);
    for (const state of states) {
      for (let edge = space.latestEdges.items[state]; edge >= 0; edge = items[edge])
        switches[wireOfMove[items[edge + 1]] + 1] = 1;
    }
    const stuck = steps.filter(({ owed }) => owed && switches[owed.wire + 1] === 0);
    if (stuck.length > 0) starved.push(...firstOffers(space, stuck, states.toSorted()));
  });
  return starved;
}

/**
 * Outputs that may not come unless the environment helps: owed and not yet excited in a state where the circuit
 * rests, or on a cycle. Where there is none, taking runs away from the design cannot starve any.
 */
export function mayWithhold(space: Space, steps: readonly SpecStep[]): Starved[] {
  const { actions } = space.machine.system;
  const { size } = space.states;
  const { items } = space.edges;
  const key = new Int32Array(space.states.words);
  const gates = actions.filter(({ role }) => role === 'circuit');
  return steps.flatMap((step) => {
    const drivers = gates.filter(({ effect }) => effect.flips?.wire === step.owed?.wire);
    const waiting = new Uint8Array(size);
    for (let state = 0; step.owed && state < size; state++) {
      space.states.read(state, key);
      if (!holds(step.condition, key) || drivers.some(({ condition }) => holds(condition, key))) continue;
      if (!gates.some(({ condition }) => holds(condition, key))) return { step, state };
      waiting[state] = 1;
    }
    const [state] = cyclicCore(waiting, (from, visit) => {
      for (let edge = space.latestEdges.items[from]; edge >= 0; edge = items[edge]) visit(items[edge + 2]);
    });
    return state === undefined ? [] : { step, state };
  });
}
