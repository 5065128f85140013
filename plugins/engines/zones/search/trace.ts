/**
 * Turns a timed run into the trace that users and failure analysis read: its events, and when each gate and transition
 * was enabled.
 */
import type { Activation, Trace, TraceEvent } from 'rubato-eda/model';
import { bitAt, bitsRead, holds } from '../system/condition.ts';
import type { Machine, Move } from '../system/machine.ts';
import { append, type Effect, type System } from '../system/system.ts';
import type { Firing } from './schedule.ts';

interface ActivityIndex {
  readonly byBit: Map<number, number[]>;
  readonly byEffect: Map<Effect, number[]>;
}

const indices = new WeakMap<System, ActivityIndex>();

function indexOf(system: System): ActivityIndex {
  const known = indices.get(system);
  if (known) return known;
  const index: ActivityIndex = { byBit: new Map(), byEffect: new Map() };
  system.activities.forEach(({ effect, parts }, at) => {
    append(index.byEffect, effect, at);
    for (const bit of new Set(parts.flatMap(({ active }) => bitsRead(active)))) append(index.byBit, bit, at);
  });
  indices.set(system, index);
  return index;
}

/** Follows every gate and transition along a run. */
class Activations {
  private readonly machine: Machine;
  private readonly list: Activation[] = [];
  /** For each part of each activity, the event since which it is active. */
  private readonly since: (number | undefined)[][];
  /** For each activity that is under way, its place in the list. */
  private readonly open = new Map<number, number>();

  private readonly index: ActivityIndex;
  private readonly written = new Set<number>();

  constructor(machine: Machine) {
    this.machine = machine;
    this.index = indexOf(machine.system);
    this.since = machine.system.activities.map(() => []);
    this.advance(machine.start, -1);
  }

  advance(key: Int32Array, event: number, move?: Move): void {
    const taken = new Set(move?.writes.flatMap(({ cleared }) => cleared.map((bit) => 2 * bit + 1)));
    const { activities } = this.machine.system;
    for (const index of move ? this.touchedBy(move) : activities.keys()) {
      const { owner, effect, parts } = activities[index];
      const fired = move?.effects.includes(effect) ?? false;
      const since = this.since[index];
      let broken = fired;
      parts.forEach(({ active }, part) => {
        const now = holds(active, key);
        const runsOn = now && since[part] !== undefined && !active.literals.some((literal) => taken.has(literal));
        if (runsOn) return;
        broken = true;
        since[part] = now ? event : undefined;
      });
      if (!broken) continue;
      const at = this.open.get(index);
      if (at !== undefined) this.list[at] = { ...this.list[at], until: event, fired };
      this.open.delete(index);
      const starts = since.flatMap((start, part) =>
        start === undefined ? [] : [{ event: start, delay: parts[part].delay }],
      );
      if (starts.length < parts.length) continue;
      this.open.set(index, this.list.length);
      this.list.push({ owner, since: starts, fired: false });
    }
  }

  /** The activities that a move fires, or whose conditions read a bit that has changed since the last event. */
  private touchedBy({ effects }: Move): number[] {
    const fired = effects.flatMap((effect) => this.index.byEffect.get(effect) ?? []);
    const reading = [...this.written].flatMap((bit) => this.index.byBit.get(bit) ?? []);
    this.written.clear();
    return [...new Set([...fired, ...reading])].sort((a, b) => a - b);
  }

  /** Every move comes here first, even one that is no event. */
  note({ writes }: Move): void {
    for (const { written } of writes) for (const bit of written) this.written.add(bit);
  }

  all(): readonly Activation[] {
    return this.list;
  }
}

function eventOf(machine: Machine, { move, ticks }: Firing, key: Int32Array): TraceEvent | undefined {
  const { wires, scale, actions } = machine.system;
  const { name, flips } = actions[move.action].effect;
  if (name === undefined) return undefined;
  const matches = move.effects.slice(0, -1).flatMap((effect) => (effect.specified && effect.name) || []);
  const change = flips && { wire: wires.get(flips.wire) ?? name, value: bitAt(key, flips.wire) };
  return { name, time: scale.toTime(ticks), ...(change && { change }), ...(matches.length > 0 && { matches }) };
}

/** A run as users see it. If a deadline's passing ends it, its last event is called `timeout`. */
export function traceOf(machine: Machine, run: readonly Firing[], timedOut: boolean): Trace {
  const { wires, scale } = machine.system;
  const activations = new Activations(machine);
  const events: TraceEvent[] = [];
  let key = machine.start;
  const end = timedOut ? run[run.length - 1].ticks : Infinity;
  for (const firing of run) {
    // A deadline has already passed when anything else fires in the tick of its alarm.
    if (firing.ticks >= end) break;
    const next = key.slice();
    machine.apply(key, firing.move, next);
    key = next;
    activations.note(firing.move);
    const event = eventOf(machine, firing, key);
    if (!event) continue;
    activations.advance(key, events.length, firing.move);
    events.push(event);
  }
  if (timedOut) events.push({ name: 'timeout', time: scale.toTime(end) });
  const initial = [...wires].map(([bit, wire]) => ({ wire, value: bitAt(machine.start, bit) }));
  return { initial, events, activations: activations.all() };
}
