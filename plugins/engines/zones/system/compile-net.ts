// Compiles an STG to actions: a bit for each place, and a timer for each transition that the net fires by itself.
import {
  type Bit,
  type Bounds,
  type FindingKind,
  formatBounds,
  type Net,
  type Rule,
  sameBounds,
  type Transition,
  UNBOUNDED,
} from 'rubato-eda/model';
import { allOf, bitIs, compileFormula, negate } from './condition.ts';
import { append, type Check, type Effect, type Fault, type GuardedEffect, type System } from './system.ts';
import { type Arc, joinArcs, watchEarly, watchLate } from './timers.ts';

/** How a net takes part in a system. */
export interface Part {
  readonly net: Net;
  /** The bit of each of its signals. */
  readonly wires: readonly number[];
  readonly side: 'environment' | 'circuit';
  /** Signals that something else drives. Their transitions take no time of their own. */
  readonly follows?: ReadonlySet<number>;
  /** Whether the bounds of those transitions are checked. */
  readonly checksBounds?: boolean;
  /** Silent transitions that an edge may take along, which is a fault before their lower bounds. */
  readonly takenAlong?: ReadonlySet<number>;
}

export interface CompiledNet {
  /** One for each transition that can fire: when all its rules are active, and what it does. */
  readonly steps: ReadonlyMap<number, GuardedEffect>;
  /** Below this lie the wires, the places and the latched guards; from here on, the engine's own bits. */
  readonly visibleBits: number;
}

export function delaysOf(net: Net): number[] {
  return net.transitions.flatMap(({ rules }) => rules.flatMap(({ delay }) => delay));
}

function transitionFault({ name, origin }: Transition, kind: FindingKind, message: string): Fault {
  return { kind, subject: name, message, ...(origin && { origin }) };
}

/** The arc of each rule, and the bit of each place that a rule reads. */
function addPlaces(system: System, { net, wires }: Part): { arcs: Arc[][]; placeBits: Map<number, number> } {
  const read = new Set(net.transitions.flatMap(({ rules }) => rules.map(({ place }) => place)));
  const placeBits = new Map<number, number>();
  const first = system.initial.length;
  net.places.forEach(({ name, marked }, place) => {
    const bit = system.addBit(marked && read.has(place) ? 1 : 0);
    if (!read.has(place)) return;
    placeBits.set(place, bit);
    system.overflows.set(bit, { kind: 'unsafe', subject: name, message: `The place ${name} gets a second token.` });
  });
  const wireNamed = new Map(net.signals.map(({ name }, signal) => [name, wires[signal]]));
  const arcOf = (rule: Rule): Arc => {
    const place = first + rule.place;
    const marked = bitIs(place, 1);
    const ticks: Bounds = [system.scale.toTicks(rule.delay[0]), system.scale.toTicks(rule.delay[1])];
    if (!rule.guard) return { place, active: marked, ticks };
    const guard = compileFormula(rule.guard, (name) => wireNamed.get(name));
    if (rule.disabling) return { place, active: allOf([marked, guard]), guard, ticks };
    const latch = system.addBit();
    append(system.attached, place, latch);
    system.followers.push({ when: allOf([marked, guard]), bit: latch, value: 1 });
    return { place, active: allOf([marked, bitIs(latch, 1)]), ticks };
  };
  return { arcs: net.transitions.map(({ rules }) => rules.map(arcOf)), placeBits };
}

function watchCheckArc(system: System, net: Net, transition: Transition, rule: Rule, arc: Arc): Check[] {
  const what = `its check-only arc from ${net.places[rule.place].name}, ${formatBounds(rule.delay)}`;
  const early = transitionFault(transition, 'too-early', `${transition.name} fires too early for ${what}.`);
  watchLate(system, [arc], transitionFault(transition, 'too-late', `${transition.name} comes too late for ${what}.`));
  return [{ when: negate(arc.active), fault: early }, ...watchEarly(system, [arc], early)];
}

function boundFault({ net, side }: Part, transition: Transition, kind: 'too-early' | 'too-late'): Fault {
  const who = side === 'environment' ? 'the specification' : `the module ${net.name}`;
  const how = kind === 'too-early' ? 'earlier' : 'later';
  return transitionFault(transition, kind, `${transition.name} comes ${how} than ${who} allows.`);
}

function watchBounds(system: System, part: Part, transition: Transition, arcs: readonly Arc[]): Check[] {
  watchLate(system, arcs, boundFault(part, transition, 'too-late'), part.side === 'environment');
  return watchEarly(system, arcs, boundFault(part, transition, 'too-early'));
}

function watchTakenAlong(system: System, part: Part, transition: Transition, arcs: readonly Arc[]): Check[] {
  const fault = boundFault(part, transition, 'too-early');
  return watchEarly(system, arcs, { ...fault, message: `An edge that waits for ${fault.message}` });
}

function consistencyCheck(net: Net, transition: Transition, wire: number, to: Bit): Check {
  const { name } = net.signals[transition.signal];
  const fault = transitionFault(transition, 'inconsistent', `${transition.name} fires while ${name} is already ${to}.`);
  return { when: bitIs(wire, to), fault: { ...fault, subject: name } };
}

export function addNet(system: System, part: Part): CompiledNet {
  const { net, wires, side, follows } = part;
  const { arcs, placeBits } = addPlaces(system, part);
  const visibleBits = system.initial.length;
  const steps = new Map<number, GuardedEffect>();
  net.transitions.forEach((transition, index) => {
    const { name, signal, edge, rules, post } = transition;
    const enabling = arcs[index].filter((_, at) => !rules[at].check);
    const checks = rules.flatMap((rule, at) =>
      rule.check ? watchCheckArc(system, net, transition, rule, arcs[index][at]) : [],
    );
    if (enabling.length === 0) return;

    const followed = follows?.has(signal) ?? false;
    const to = edge === '~' ? undefined : edge === '+' ? 1 : 0;
    if (signal >= 0 && to !== undefined) checks.push(consistencyCheck(net, transition, wires[signal], to));
    if (followed && part.checksBounds) checks.push(...watchBounds(system, part, transition, enabling));
    if (part.takenAlong?.has(index)) checks.push(...watchTakenAlong(system, part, transition, enabling));
    const effect: Effect = {
      name,
      specified: side === 'environment',
      flips: signal < 0 || followed ? undefined : { wire: wires[signal], to },
      clears: arcs[index].map(({ place }) => place),
      sets: post.flatMap((place) => placeBits.get(place) ?? []),
      checks,
    };
    const condition = allOf(enabling.map(({ active }) => active));
    steps.set(index, { condition, effect });

    const delays = rules.filter(({ check }) => !check).map(({ delay }) => (followed ? UNBOUNDED : delay));
    const parts = delays.every((delay) => sameBounds(delay, delays[0]))
      ? [{ active: condition, delay: delays[0] }]
      : enabling.map(({ active }, at) => ({ active, delay: delays[at] }));
    system.activities.push({ owner: { transition: name }, effect, parts });
    if (followed) return;
    const role = side === 'environment' && net.signals[signal]?.kind === 'input' ? 'input' : side;
    system.actions.push({ ...joinArcs(system, enabling, side), role, effect });
  });
  return { steps, visibleBits };
}
