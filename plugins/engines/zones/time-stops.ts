// A loop with no delay can fire for ever in one instant. Time then stands still, and no later fault would show.
import { KeyTable } from 'rubato-eda/kernel';
import type { Space } from './search/space.ts';
import { holds } from './system/condition.ts';
import { footprintOf } from './system/dependence.ts';
import type { Machine } from './system/machine.ts';
import { append, type Fault } from './system/system.ts';

/** The actions with no delay that such actions alone might enable again and again. Most systems have none. */
export function instantLoopActions(machine: Machine): Set<number> {
  const { actions } = machine.system;
  // Where nothing has to wait, all that can happen can happen in one instant.
  if (actions.every(({ lower }) => lower === 0)) return new Set();
  const open = new Set([...actions.keys()].filter((action) => actions[action].upper === 0));
  const makers = new Map<number, number[]>();
  for (const action of open) for (const literal of footprintOf(machine, action).makes) append(makers, literal, action);
  /** The literals that must come true again between two firings of an action. */
  const spent = (action: number): number[] => {
    const { condition, effect } = actions[action];
    const { flips, clears, sets } = effect;
    const own = condition.literals.filter((literal) => (literal & 1 ? clears : sets).includes(literal >>> 1));
    return flips?.to === undefined ? own : [...own, 2 * flips.wire + 1 - flips.to];
  };
  const isRenewed = (literal: number): boolean => makers.get(literal)?.some((maker) => open.has(maker)) ?? false;
  for (let before = -1; before !== open.size; ) {
    before = open.size;
    for (const action of open) if (!spent(action).every(isRenewed)) open.delete(action);
  }
  return open;
}

/**
 * Whether time can never pass after a state, while something waits for it. It can once no action is due at once, and
 * on the way there only actions with no lower bound are counted on, since those can fire whatever the clocks say.
 * `idle` gathers the states after which time stops with nothing left to wait, as in a process that spins when done.
 */
function standsStill(space: Space, start: Int32Array, idle: KeyTable): boolean {
  if (idle.find(start) >= 0) return false;
  const { machine } = space;
  const { actions } = machine.system;
  const reached = new KeyTable(machine.words);
  const key = start.slice();
  const next = start.slice();
  const enabled = new Int32Array(actions.length);
  const pending = [reached.add(start)];
  let waits = false;
  for (let state = pending.pop(); state !== undefined && !space.stopped; state = pending.pop()) {
    reached.read(state, key);
    const count = machine.enabledIn(key, enabled);
    const ready = [...enabled.subarray(0, count)].filter((action) => actions[action].lower === 0);
    waits ||= ready.length < count;
    if (ready.every((action) => actions[action].upper > 0)) return false;
    for (const move of ready.flatMap((action) => machine.movesOf(key, action))) {
      machine.apply(key, move, next);
      // The search reports that fault, which ends the run.
      if (machine.faults.some(({ kind }) => kind !== 'not-persistent')) return false;
      if (reached.find(next) < 0) pending.push(reached.add(next));
    }
    space.account(reached.bytes);
  }
  for (let state = 0; state < reached.size && !waits; state++) {
    reached.read(state, key);
    idle.add(key);
  }
  return waits && !space.stopped;
}

/** Gives the fault of the first state in which time stops. */
export function watchTime(space: Space, subject: string): (key: Int32Array) => Fault | undefined {
  const { actions } = space.machine.system;
  let looping = [...instantLoopActions(space.machine)].map((action) => actions[action]);
  const idle = new KeyTable(space.machine.words);
  return (key) => {
    if (looping.length === 0) return undefined;
    const enabled = looping.filter(({ condition }) => holds(condition, key));
    if (enabled.length === 0 || !standsStill(space, key, idle)) return undefined;
    looping = [];
    const names = enabled.flatMap(({ effect }) => effect.name ?? []).join(', ');
    const message = `Time stops: a loop with no delay fires for ever, starting with ${names}. Give one of its steps an upper bound above 0.`;
    return { kind: 'deadlock', subject, message };
  };
}
