// The one timed model: a signal transition graph (STG) with delays and guards on its arcs.
import { createHash } from 'node:crypto';
import { type Bounds, isUnbounded, UNBOUNDED } from './bounds.ts';
import type { Datapath } from './datapath.ts';
import type { Bit, Formula } from './formula.ts';

/** Where a user wrote something. */
export interface Origin {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

export interface Signal {
  readonly name: string;
  readonly kind: 'input' | 'output' | 'internal';
  readonly initial: Bit;
  /** The instance that drives it, as a dotted path, in a design with hierarchy. */
  readonly module?: string;
  readonly origin?: Origin;
}

export interface Place {
  /** `<a+,b->` for the implicit place between two transitions. */
  readonly name: string;
  readonly marked: boolean;
  /** Kept for writing only: a second token is an error whatever it says. */
  readonly capacity?: number;
}

/** How a delay is spread within its bounds, where that is not uniform. Only performance analysis reads it. */
export type Distribution =
  | { readonly kind: 'normal'; readonly mean: number; readonly deviation: number }
  | { readonly kind: 'constant'; readonly value: number };

/** An arc from a place to a transition. It is active, and ages, while the place is marked and the guard holds. */
export interface Rule {
  readonly place: number;
  readonly delay: Bounds;
  /** A name that starts with `maybe` and is no signal is true in both polarities. */
  readonly guard?: Formula;
  /** The rule goes inactive when its guard turns false. Otherwise the guard latches. */
  readonly disabling?: boolean;
  /** Takes no part in enabling: the transition must find it active and within its bounds. */
  readonly check?: boolean;
  /** The delay is a default of the flow, which the user's file does not state. */
  readonly defaulted?: boolean;
  readonly distribution?: Distribution;
  /** The relative likelihood of this branch of a choice. */
  readonly weight?: number;
}

export interface Transition {
  /** Unique, such as `a+` or `a+/2`. */
  readonly name: string;
  /** An index into the signals, or -1 for a dummy. */
  readonly signal: number;
  /** `~` is a toggle, and the edge of a dummy. */
  readonly edge: '+' | '-' | '~';
  /** At most one for each place. With none but check-only ones, the transition never fires. */
  readonly rules: readonly Rule[];
  /** The places that it marks. A place that no rule reads holds no token. */
  readonly post: readonly number[];
  readonly module?: string;
  readonly origin?: Origin;
}

/**
 * A 1-safe Petri net of signal edges and dummies. A transition may fire once every rule has reached
 * its lower bound, and must fire before all have passed their upper bounds. Choice is a race.
 */
export interface Net {
  readonly name: string;
  readonly signals: readonly Signal[];
  readonly places: readonly Place[];
  readonly transitions: readonly Transition[];
  /** Directives that do not affect behaviour, kept for writing. */
  readonly remarks?: readonly string[];
  readonly datapath?: Datapath;
}

/** Whether any delay restricts or checks the net's behaviour. */
export function isTimed(net: Net): boolean {
  return net.transitions.some(({ rules }) => rules.some(({ delay }) => !isUnbounded(delay)));
}

export function withoutDelays(net: Net): Net {
  const untimed = ({ defaulted: _, distribution: __, ...rule }: Rule): Rule => ({ ...rule, delay: UNBOUNDED });
  return { ...net, transitions: net.transitions.map((each) => ({ ...each, rules: each.rules.map(untimed) })) };
}

/** For each place, the transitions that mark it and those that take its token. */
export function placeNeighbours(net: Net): { producers: number[][]; consumers: number[][] } {
  const producers = net.places.map((): number[] => []);
  const consumers = net.places.map((): number[] => []);
  net.transitions.forEach(({ rules, post }, index) => {
    for (const place of post) producers[place].push(index);
    for (const { place } of rules) consumers[place].push(index);
  });
  return { producers, consumers };
}

/** Gives out names that clash with none of `taken`, nor with each other: `stem`, or `stem_1` and so on. */
export function nameSupply(taken: Iterable<string>): (stem: string) => string {
  const used = new Set(taken);
  const suffixes = new Map<string, number>();
  return (stem) => {
    let name = stem;
    let suffix = suffixes.get(stem) ?? 0;
    while (used.has(name)) name = `${stem}_${++suffix}`;
    suffixes.set(stem, suffix);
    used.add(name);
    return name;
  };
}

/** Equal for nets that are the same to the letter, wherever they were written. */
export function fingerprint({ signals, places, transitions }: Net): string {
  const text = JSON.stringify([signals, places, transitions], (key, value) => (key === 'origin' ? undefined : value));
  return createHash('sha256').update(text).digest('hex');
}

/** `input`, `output`, `internal` or `dummy`. */
export function kindOf(net: Net, { signal }: Transition): Signal['kind'] | 'dummy' {
  return signal < 0 ? 'dummy' : net.signals[signal].kind;
}

/** Whether the circuit fires it, and not the environment. */
export function isDriven(net: Net, { signal }: Transition): boolean {
  return signal >= 0 && net.signals[signal].kind !== 'input';
}
