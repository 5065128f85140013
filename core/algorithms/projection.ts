// Projects a large STG onto a few signals, by contracting the transitions near them and forgetting the rest.
// Invariant: the projection has every timed run that the whole net has on those signals.
import { UNBOUNDED } from '../model/bounds.ts';
import { support } from '../model/formula.ts';
import { type Net, nameSupply, type Place, placeNeighbours, type Rule, type Transition } from '../model/net.ts';
import { Contraction, type Timing } from './contraction.ts';

export interface View {
  /** The signals to keep. */
  readonly signals: readonly number[];
  /** Those among them that keep their kind and all their rules. The others become inputs. */
  readonly own: readonly number[];
  /** How many further transitions to look at, the nearest first. Beyond them anything may happen. */
  readonly reach: number;
  /** Transitions to leave as dummies, since contracting them made a place unsafe. */
  readonly spared?: ReadonlySet<number>;
}

/** A net with every timed run that the whole has on the kept signals, and perhaps more. */
export interface Projection {
  readonly net: Net;
  /** Whether it looked at every transition. */
  readonly whole: boolean;
  /** The places of the whole that are safe, and whose checks hold, if that is so here. */
  readonly covers: readonly number[];
  /** For the name of each place that a contraction made, the transition of the whole that went into it. */
  readonly contracted: ReadonlyMap<string, number>;
}

/** Makes small nets that stand for the surroundings of a few signals. Each takes time for its own size only. */
export class Projector {
  readonly net: Net;
  readonly producers: readonly number[][];
  readonly consumers: readonly number[][];
  readonly signalIndex: ReadonlyMap<string, number>;
  private readonly edges: number[][];
  private readonly readers: number[][];

  constructor(net: Net) {
    this.net = net;
    ({ producers: this.producers, consumers: this.consumers } = placeNeighbours(net));
    this.signalIndex = new Map(net.signals.map(({ name }, index) => [name, index]));
    this.edges = net.signals.map(() => []);
    this.readers = net.signals.map(() => []);
    for (const [index, { signal, rules }] of net.transitions.entries()) {
      this.edges[signal]?.push(index);
      for (const read of rules.flatMap((rule) => this.guardSignals(rule))) this.readers[read].push(index);
    }
  }

  private guardSignals({ guard }: Timing): number[] {
    return guard ? support(guard).flatMap((name) => this.signalIndex.get(name) ?? []) : [];
  }

  /** The transitions of a signal, the dummies that lead to them, and all that fill or empty the places of those. */
  coneOf(signal: number): Set<number> {
    const cone = new Set(this.edges[signal]);
    for (const index of cone) {
      const { signal: own, rules } = this.net.transitions[index];
      if (own >= 0 && own !== signal) continue;
      for (const { place } of rules)
        for (const other of [...this.producers[place], ...this.consumers[place]]) cone.add(other);
    }
    return cone;
  }

  /** A signal, and those whose edges can enable or disable it. */
  triggersOf(signal: number): number[] {
    const cone = [...this.coneOf(signal)].map((index) => this.net.transitions[index]);
    const read = cone.flatMap((each) =>
      each.signal < 0 || each.signal === signal ? each.rules.flatMap((rule) => this.guardSignals(rule)) : [],
    );
    return [...new Set([signal, ...cone.flatMap((each) => (each.signal < 0 ? [] : each.signal)), ...read])];
  }

  /** Transitions by distance from those of some signals. The way through one with many neighbours counts as longer. */
  private *around(signals: readonly number[]): Generator<number> {
    const levels: number[][] = [signals.flatMap((signal) => this.edges[signal])];
    const seen = new Set<number>();
    for (let distance = 0; distance < levels.length; distance++) {
      for (const index of levels[distance] ?? []) {
        if (seen.has(index)) continue;
        seen.add(index);
        yield index;
        const { signal, rules, post } = this.net.transitions[index];
        const next = [
          ...[...rules.map(({ place }) => place), ...post].flatMap((place) => [
            ...this.producers[place],
            ...this.consumers[place],
          ]),
          ...rules.flatMap((rule) => this.guardSignals(rule)).flatMap((read) => this.edges[read]),
          ...(signal < 0 ? [] : [...this.edges[signal], ...this.readers[signal]]),
        ];
        const level = distance + 1 + (next.length >> 5);
        levels[level] ??= [];
        for (const other of next) if (!seen.has(other)) levels[level].push(other);
      }
    }
  }

  /** Up to `count` other signals, the nearest first. */
  nearest(signals: readonly number[], count: number): number[] {
    const found = new Set(signals);
    const known = found.size;
    for (const index of this.around(signals)) {
      if (found.size - known >= count) break;
      if (this.net.transitions[index].signal >= 0) found.add(this.net.transitions[index].signal);
    }
    return [...found].slice(known);
  }

  project({ signals, own, reach, spared }: View): Projection {
    const { net, producers, consumers } = this;
    const kept = new Set(signals);
    const fixed = new Set([
      ...signals.flatMap((signal) => this.edges[signal]),
      ...own.flatMap((signal) => [...this.coneOf(signal)]),
    ]);
    const window = new Set(fixed);
    for (const index of reach === Infinity ? net.transitions.keys() : this.around(signals)) {
      if (window.size >= fixed.size + reach) break;
      window.add(index);
    }
    const draft = new Contraction(window);
    const timings = new Map<number, Map<number, Timing>>();
    for (const index of window) {
      for (const { place, ...timing } of net.transitions[index].rules) {
        const unseen = this.guardSignals(timing).some((signal) => !kept.has(signal));
        if (unseen) draft.withoutDeadline.add(index);
        const to = timings.get(place) ?? new Map<number, Timing>();
        // A check that cannot be judged here is left out, and with it its place.
        if (!timing.check || (!unseen && fixed.has(index))) to.set(index, unseen ? { delay: timing.delay } : timing);
        timings.set(place, to);
      }
    }
    for (const [place, to] of timings) {
      const inside = { marked: net.places[place].marked, from: new Set(producers[place]), to, covers: [place] };
      if (to.size === consumers[place].length && producers[place].every((index) => window.has(index)))
        draft.add(inside);
      else draft.drop(inside);
    }
    // A transition without rules never fires, and must not be taken for one whose rules were dropped.
    const isDead = (index: number): boolean => net.transitions[index].rules.every(({ check }) => check);
    draft.contractAll([...window].filter((index) => !fixed.has(index) && !spared?.has(index) && !isDead(index)));
    draft.dropUnsafe();
    return {
      ...this.finish(
        draft,
        [...kept].sort((a, b) => a - b),
        own,
      ),
      whole: window.size === net.transitions.length,
    };
  }

  private finish(draft: Contraction, signals: readonly number[], own: readonly number[]): Omit<Projection, 'whole'> {
    const { net } = this;
    const drafts = [...draft.places];
    const indices = new Map(drafts.map((place, index) => [place, index]));
    const fresh = nameSupply([]);
    const places: Place[] = drafts.map(({ marked, covers }) => ({ name: fresh(net.places[covers[0]].name), marked }));
    const transitions = [...draft.pre.keys()]
      .sort((a, b) => a - b)
      .map((index): Transition => {
        const whole = net.transitions[index];
        const rules = [...(draft.pre.get(index) ?? [])].map((place): Rule => {
          const timing = place.to.get(index) ?? { delay: UNBOUNDED };
          return {
            ...timing,
            place: indices.get(place) ?? 0,
            ...(draft.withoutDeadline.has(index) && !timing.check && { delay: [timing.delay[0], Infinity] }),
          };
        });
        const post = [...(draft.post.get(index) ?? [])].map((place) => indices.get(place) ?? 0);
        if (draft.withoutDeadline.has(index) && rules.every(({ check }) => check)) {
          post.push(places.push({ name: fresh('anytime'), marked: true }) - 1);
          rules.push({ place: places.length - 1, delay: UNBOUNDED });
        }
        const signal = signals.indexOf(whole.signal);
        return { ...whole, signal, edge: signal < 0 ? '~' : whole.edge, rules, post };
      });
    return {
      net: {
        name: net.name,
        signals: signals.map((signal) =>
          own.includes(signal) ? net.signals[signal] : { ...net.signals[signal], kind: 'input' },
        ),
        places,
        transitions,
      },
      covers: drafts.flatMap(({ covers }) => covers),
      contracted: new Map(drafts.flatMap(({ via }, index) => (via === undefined ? [] : [[places[index].name, via]]))),
    };
  }
}
