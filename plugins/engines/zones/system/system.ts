// Nets, gates and checks all compile to one form: actions over a vector of bits, each with one timer.
import type { Activation, Bit, Bounds, Finding, TimeScale } from 'rubato-eda/model';
import { allOf, anyOf, type Condition } from './condition.ts';

/** A finding that has no trace yet. */
export type Fault = Omit<Finding, 'trace'>;

export interface Check {
  readonly when: Condition;
  readonly fault: Fault;
}

export interface Effect {
  /** Its name in a trace. The engine's own bookkeeping has none. */
  readonly name?: string;
  /** Whether it is a transition of the specification. */
  readonly specified?: boolean;
  /** The bit of the wire that it flips, and the value that the wire takes if that is fixed. */
  readonly flips?: { readonly wire: number; readonly to?: Bit };
  /** Cleared first. That restarts the timer of an action that needs such a bit, even if it is set again. */
  readonly clears: readonly number[];
  readonly sets: readonly number[];
  /** Judged in the state before it. */
  readonly checks: readonly Check[];
}

/** What a transition or a gate's edge does, and when it is enabled. */
export interface GuardedEffect {
  readonly condition: Condition;
  readonly effect: Effect;
}

/** One party that follows a wire: on each edge it takes one of its options. */
export interface Listener {
  readonly options: readonly GuardedEffect[];
  /** What it may take first, if no option is enabled. */
  readonly silent: readonly GuardedEffect[];
  /** By the new value of the wire. */
  readonly refusals: readonly [Fault, Fault];
}

/** Fires between `lower` and `upper` ticks after its condition came to hold, unless that ends first. */
export interface Action extends GuardedEffect {
  readonly lower: number;
  readonly upper: number;
  /** A `monitor` only watches. An `input` is an edge that the environment makes; `environment` is the rest of it. */
  readonly role: 'circuit' | 'input' | 'environment' | 'monitor';
  /** A deadline that counts as missed even if the environment acts at the last moment (the semimirror). */
  readonly binding?: boolean;
}

/** The ticks by which a binding deadline may be found to pass after this action was due. */
export function graceTicks({ role }: Action): number {
  return role === 'input' || role === 'environment' ? 1 : 0;
}

/** After each firing, the bit takes the value if the condition holds. */
export interface Follower {
  readonly when: Condition;
  readonly bit: number;
  readonly value: Bit;
}

/** Once it holds, only an edge of its own wire may end it. */
export interface Commitment extends Check {
  readonly wire: number;
  /** Wires whose rise may end it too. */
  readonly rivals?: readonly number[];
  /** Its end is no fault in a state where this holds, which reads no bit that `when` does not. */
  readonly excuse?: Condition;
}

/** Must hold in no state, unless the listener could follow an edge there. */
export interface Forbidden extends Check {
  readonly unless?: Listener;
}

/** A gate's edge or a transition, as a trace tells of it. */
export interface Activity {
  readonly owner: Activation['owner'];
  readonly effect: Effect;
  readonly parts: readonly { readonly active: Condition; readonly delay: Bounds }[];
}

export class System {
  readonly scale: TimeScale;
  readonly initial: Bit[] = [];
  /** The names of the bits that are wires. */
  readonly wires = new Map<number, string>();
  /** For the bits that are places, what a second token means. */
  readonly overflows = new Map<number, Fault>();
  /** Bits that are cleared whenever another one is. */
  readonly attached = new Map<number, number[]>();
  /** By wire. */
  readonly listeners = new Map<number, Listener[]>();
  readonly actions: Action[] = [];
  readonly followers: Follower[] = [];
  readonly commitments: Commitment[] = [];
  readonly forbidden: Forbidden[] = [];
  readonly activities: Activity[] = [];

  constructor(scale: TimeScale) {
    this.scale = scale;
  }

  addBit(value: Bit = 0): number {
    return this.initial.push(value) - 1;
  }

  addWire(name: string, value: Bit): number {
    this.wires.set(this.initial.length, name);
    return this.addBit(value);
  }

  listenersOf({ flips }: Effect): readonly Listener[] {
    return (flips && this.listeners.get(flips.wire)) ?? [];
  }

  clearedBy({ clears }: Effect): number[] {
    return clears.flatMap((bit) => [bit, ...(this.attached.get(bit) ?? [])]);
  }

  /** False if every order of firings is possible: all can happen at once, or each can wait for ever. */
  get timed(): boolean {
    return this.actions.some(({ lower }) => lower > 0) && this.actions.some(({ upper }) => upper < Infinity);
  }
}

/** A condition that changes only with the bits on which a ban depends. */
export function scopeOf({ when, unless }: Forbidden): Condition {
  if (!unless) return when;
  return allOf([when, anyOf([when, ...[...unless.options, ...unless.silent].map(({ condition }) => condition)])]);
}

export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
