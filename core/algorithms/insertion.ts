// Inserts a state signal into an STG, or orders two of its outputs.
// Invariant: no input or dummy is made to wait, so the environment sees the interface that it specified.
import { type Bounds, sameBounds, UNBOUNDED } from '../model/bounds.ts';
import type { Bit, Formula } from '../model/formula.ts';
import { type Net, nameSupply, type Place, placeNeighbours, type Rule, type Transition } from '../model/net.ts';
import { transitionDelay } from '../model/rule-bounds.ts';

/** A new place between an inserted transition and those of the net, which are given by name. */
export interface Link {
  /** Alternatives: any one of them marks the place (a start) or takes its token (an end). */
  readonly transitions: readonly string[];
  /** Transitions of other branches that take (a start) or give (an end) the token instead of the inserted one. */
  readonly bypass?: readonly string[];
  readonly marked?: boolean;
}

export interface StartLink extends Link {
  readonly guard?: Formula;
  readonly disabling?: boolean;
}

/** One transition of a new signal. It waits for all its starts, and all its ends wait for it. */
export interface TransitionPoint {
  readonly edge: Transition['edge'];
  readonly starts: readonly StartLink[];
  /** With none the transition hangs: only timing puts it before what follows. */
  readonly ends: readonly Link[];
}

export interface Insertion {
  readonly signal: string;
  readonly initial: Bit;
  readonly delay: Bounds;
  /** The points of one edge become `x+`, `x+/1` and so on, in this order. */
  readonly points: readonly TransitionPoint[];
}

/** A reduction of concurrency: `second` waits for `first`, one round behind if `marked`. */
export interface Ordering {
  readonly first: string;
  readonly second: string;
  readonly marked?: boolean;
}

/** Both kinds only add conditions, so with the new signals hidden every run is one of the untimed original. */
export type Refinement = Insertion | Ordering;

type Timing = Omit<Rule, 'place'>;

function timingOf(transition: Transition): Timing {
  const delay = transitionDelay(transition);
  const { defaulted, distribution } = transition.rules.find((rule) => sameBounds(rule.delay, delay)) ?? {};
  return { delay, ...(defaulted && { defaulted }), ...(distribution && { distribution }) };
}

/** Every name of a net that a new signal must avoid, with edges and instance numbers stripped as well. */
export function namesInUse({ signals, places, transitions }: Net): string[] {
  return [...signals, ...places, ...transitions].flatMap(({ name }) => [name, name.replace(/[+~-]?(\/\d+)?$/, '')]);
}

/** A copy of a net to which transitions and places can be added. */
class Draft {
  private readonly net: Net;
  private readonly places: Place[];
  private readonly transitions: (Transition & { rules: Rule[]; post: number[] })[];
  private readonly indices: Map<string, number>;
  private readonly dropped = new Set<number>();
  private readonly neighbours: ReturnType<typeof placeNeighbours>;
  private readonly freshName: (stem: string) => string;

  constructor(net: Net) {
    this.net = net;
    this.places = [...net.places];
    this.transitions = net.transitions.map((each) => ({ ...each, rules: [...each.rules], post: [...each.post] }));
    this.indices = new Map(net.transitions.map(({ name }, index) => [name, index]));
    this.neighbours = placeNeighbours(net);
    this.freshName = nameSupply([...net.signals, ...net.places, ...net.transitions].map(({ name }) => name));
  }

  find(names: readonly string[] = []): number[] {
    return names.map((name) => {
      const index = this.indices.get(name);
      if (index === undefined) throw new Error(`the net has no transition ${name}`);
      return index;
    });
  }

  addTransition(name: string, signal: number, edge: Transition['edge']): number {
    return this.transitions.push({ name, signal, edge, rules: [], post: [] }) - 1;
  }

  /** `timing` is that of the rule of a transition that the original net does not have. */
  addPlace(stem: string, from: number[], to: number[], marked = false, timing: Timing = { delay: UNBOUNDED }): void {
    const implicit = `<${this.transitions[from[0]]?.name},${this.transitions[to[0]]?.name}>`;
    const plain = from.length === 1 && to.length === 1 && this.freshName(implicit) === implicit;
    const place = this.places.push({ name: plain ? implicit : this.freshName(stem), marked }) - 1;
    for (const index of from) this.transitions[index].post.push(place);
    for (const index of to) {
      const old: Transition | undefined = this.net.transitions[index];
      if (old && (old.signal < 0 || this.net.signals[old.signal].kind === 'input')) {
        throw new Error(`${old.name} is no output and cannot be made to wait`);
      }
      this.transitions[index].rules.push({ place, ...(old ? timingOf(old) : timing) });
    }
  }

  /** Drops a place that always holds the tokens of a start and an end together, and so decides nothing. */
  dropImplied(start: Link, end: Link): void {
    const from = this.find([...start.transitions, ...(end.bypass ?? [])]);
    const to = this.find([...end.transitions, ...(start.bypass ?? [])]);
    const same = (a: number[], b: number[]): boolean => a.length === b.length && a.every((each) => b.includes(each));
    for (const place of this.net.transitions[from[0]]?.post ?? []) {
      if (!same(this.neighbours.producers[place], from) || !same(this.neighbours.consumers[place], to)) continue;
      if (Number(this.places[place].marked) !== Number(start.marked ?? 0) + Number(end.marked ?? 0)) continue;
      const adds = (transition: Transition): boolean =>
        transition.rules.some(
          ({ place: read, guard, check, weight, delay }) =>
            read === place && (guard || check || weight !== undefined || delay[0] > transitionDelay(transition)[0]),
        );
      if (!to.some((index) => adds(this.net.transitions[index]))) this.dropped.add(place);
    }
  }

  finish(): Net {
    let count = 0;
    const renumbered = this.places.map((_, place) => (this.dropped.has(place) ? -1 : count++));
    const transitions = this.transitions.map((each) => ({
      ...each,
      rules: each.rules.map((rule) => ({ ...rule, place: renumbered[rule.place] })).filter(({ place }) => place >= 0),
      post: each.post.map((place) => renumbered[place]).filter((place) => place >= 0),
    }));
    return { ...this.net, places: this.places.filter((_, place) => renumbered[place] >= 0), transitions };
  }
}

/**
 * Adds an internal signal. Signals and transitions keep their indices; places do not. Throws if an input
 * or a dummy would have to wait. Whether the result is safe, consistent and live is for an explorer to say.
 */
function insertSignal(net: Net, { signal, initial, delay, points }: Insertion): Net {
  if (namesInUse(net).includes(signal)) throw new Error(`the name ${signal} is in use`);
  const signals = [...net.signals, { name: signal, kind: 'internal' as const, initial }];
  const draft = new Draft({ ...net, signals });
  const instances = { '+': 0, '-': 0, '~': 0 };
  const stem = `${signal}_p`;
  for (const { edge, starts, ends } of points) {
    const instance = instances[edge]++;
    const inserted = draft.addTransition(`${signal}${edge}${instance ? `/${instance}` : ''}`, net.signals.length, edge);
    for (const { transitions, bypass, marked, guard, disabling } of starts) {
      const timing = { delay, ...(guard && { guard }), ...(disabling && { disabling }) };
      draft.addPlace(stem, draft.find(transitions), [inserted, ...draft.find(bypass)], marked, timing);
    }
    for (const end of ends) {
      draft.addPlace(stem, [inserted, ...draft.find(end.bypass)], draft.find(end.transitions), end.marked);
      for (const start of starts) draft.dropImplied(start, end);
    }
  }
  return draft.finish();
}

/** Applies an insertion or an ordering, under the terms of `insertSignal`. */
export function refineNet(net: Net, refinement: Refinement): Net {
  if ('signal' in refinement) return insertSignal(net, refinement);
  const draft = new Draft(net);
  draft.addPlace('order', draft.find([refinement.first]), draft.find([refinement.second]), refinement.marked);
  return draft.finish();
}
