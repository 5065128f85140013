// A state in which nothing need ever fire is a fault if an output is owed there, or if nothing can fire at all.
import type { Net } from 'rubato-eda/model';
import { deadlockOf } from './findings.ts';
import type { ClosedSystem } from './system/compile-design.ts';
import { holds } from './system/condition.ts';
import type { Fault } from './system/system.ts';

/** What is wrong with a state in which the circuit is at rest, and its environment may be so for ever. */
export function faultsAtRest(
  spec: Net,
  { system, specTransitions }: ClosedSystem,
): (key: Int32Array, enabled: Int32Array, count: number) => readonly Fault[] {
  const none: Fault[] = [];
  const deadlock = [deadlockOf(spec.name)];
  return (key, enabled, count) => {
    let waiting = false;
    for (let at = 0; at < count; at++) {
      const { role, upper } = system.actions[enabled[at]];
      if (role === 'input' && upper === Infinity) waiting = true;
      else if (role !== 'monitor') return none;
    }
    const owed = specTransitions.flatMap((step) => (step.owed && holds(step.condition, key) ? step.owed.fault : []));
    return owed.length === 0 && !waiting && spec.transitions.length > 0 ? deadlock : owed;
  };
}
