/**
 * Gives each action one timer, although each arc of a join has bounds of its own, and adds the monitors that check
 * bounds.
 */
import type { Bounds } from 'rubato-eda/model';
import { ALWAYS, allOf, bitIs, type Condition, negate } from './condition.ts';
import { type Action, append, type Check, type Effect, type Fault, type System } from './system.ts';

/** An arc that ages while it is active. Its bounds are in ticks. */
export interface Arc {
  readonly place: number;
  readonly active: Condition;
  /** Present if the arc goes inactive when this turns false. */
  readonly guard?: Condition;
  readonly ticks: Bounds;
}

type Timing = Pick<Action, 'condition' | 'lower' | 'upper'>;

const setBit = (bit: number): Effect => ({ clears: [], sets: [bit], checks: [] });

/** A bit that is cleared whenever one of the arcs stops being active. */
function bitWhileActive(system: System, arcs: readonly Arc[]): number {
  const bit = system.addBit();
  for (const { place, guard } of arcs) {
    append(system.attached, place, bit);
    if (guard) system.followers.push({ when: negate(guard), bit, value: 0 });
  }
  return bit;
}

/**
 * One timer for a join, whose window runs from the latest lower bound to the latest upper bound. The timer
 * takes the delay that all arcs share; an arc with more than that first matures by a hidden action.
 */
export function joinArcs(system: System, arcs: readonly Arc[], role: Action['role']): Timing {
  const least = (measure: (ticks: Bounds) => number): number =>
    arcs.reduce((best, { ticks }) => Math.min(best, measure(ticks)), Infinity);
  const lower = least(([low]) => low);
  const open = arcs.some(({ ticks }) => ticks[1] === Infinity);
  const upper = open ? Infinity : lower + least(([low, high]) => high - low);
  const parts = arcs.map((arc) => {
    const low = arc.ticks[0] - lower;
    const high = open ? arc.ticks[0] - lower : arc.ticks[1] - upper;
    if (high === 0) return arc.active;
    const mature = bitWhileActive(system, [arc]);
    const condition = allOf([arc.active, bitIs(mature, 0)]);
    system.actions.push({ condition, lower: low, upper: high, role, effect: setBit(mature) });
    return allOf([arc.active, bitIs(mature, 1)]);
  });
  return { condition: allOf(parts), lower, upper };
}

/** A bit that is set at the very moment when every arc has reached the given age. */
function addAlarm(system: System, arcs: readonly Arc[], age: (ticks: Bounds) => number, more: Partial<Effect> = {}) {
  const exact = arcs.map((arc): Arc => ({ ...arc, ticks: [age(arc.ticks), age(arc.ticks)] }));
  const timing = joinArcs(system, exact, 'monitor');
  const bit = bitWhileActive(system, arcs);
  const condition = allOf([timing.condition, bitIs(bit, 0)]);
  const action: Action = { ...timing, condition, role: 'monitor', effect: { ...setBit(bit), ...more } };
  return { bit, action };
}

// With closed integer bounds, whatever can be early or late at all can be so by a whole tick.

/** The check for a firing before some arc's lower bound, if there is such a bound. */
export function watchEarly(system: System, arcs: readonly Arc[], fault: Fault): Check[] {
  const delayed = arcs.filter(({ ticks }) => ticks[0] > 0);
  if (delayed.length === 0) return [];
  const { bit, action } = addAlarm(system, delayed, ([lower]) => lower - 1);
  system.actions.push(action);
  return [{ when: bitIs(bit, 0), fault }];
}

/** Fails when every arc has passed its upper bound. */
export function watchLate(system: System, arcs: readonly Arc[], fault: Fault, binding = false): void {
  if (arcs.length === 0 || arcs.some(({ ticks }) => ticks[1] === Infinity)) return;
  const { action } = addAlarm(system, arcs, ([, upper]) => upper + 1, { checks: [{ when: ALWAYS, fault }] });
  system.actions.push({ ...action, binding });
}
