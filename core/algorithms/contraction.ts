// Removes transitions from a timed net by contraction, adding their delays to the arcs that remain. After Zheng, Mercer and
// Myers, "Automatic abstraction for verification of timed circuits and systems".
// Invariant: every step keeps all timed runs of the transitions that remain, and may add some.
import { addBounds, type Bounds } from '../model/bounds.ts';
import type { Rule } from '../model/net.ts';

export type Timing = Omit<Rule, 'place'>;

export interface DraftPlace {
  readonly marked: boolean;
  readonly from: Set<number>;
  readonly to: Map<number, Timing>;
  /** The places of the whole net that are safe if this one is. */
  readonly covers: readonly number[];
  /** The transition whose contraction made it. */
  readonly via?: number;
}

/** A contraction makes a place for each pair of an input and an output, so a wide join would make the net larger. */
const MOST_NEW_PLACES = 100;

const isPlain = ({ guard, check }: Timing): boolean => !guard && !check;
const joinsTwo = ({ from, to }: DraftPlace): boolean => from.size === 1 && to.size === 1;

/** A net from which transitions and places can be taken away. */
export class Contraction {
  readonly places = new Set<DraftPlace>();
  readonly pre = new Map<number, Set<DraftPlace>>();
  readonly post = new Map<number, Set<DraftPlace>>();
  /** Transitions that have lost their upper bounds, since they may wait for something that is no longer in the net. */
  readonly withoutDeadline = new Set<number>();

  constructor(transitions: Iterable<number>) {
    for (const index of transitions) {
      this.pre.set(index, new Set());
      this.post.set(index, new Set());
    }
  }

  /** Two places between the same two transitions, with the same token, become one. */
  add(place: DraftPlace): void {
    const [[source], [[target, timing] = []]] = [place.from, place.to];
    const isTwin = (other: DraftPlace): boolean =>
      joinsTwo(other) &&
      other.from.has(source) &&
      other.marked === place.marked &&
      [...other.to.values()].every(isPlain);
    const twin =
      joinsTwo(place) && timing && isPlain(timing) ? [...(this.pre.get(target ?? -1) ?? [])].find(isTwin) : undefined;
    if (twin && timing && target !== undefined) {
      const { delay } = twin.to.get(target) ?? timing;
      const later: Bounds = [Math.max(delay[0], timing.delay[0]), Math.max(delay[1], timing.delay[1])];
      this.remove(twin);
      this.add({
        ...twin,
        to: new Map([[target, { delay: later }]]),
        covers: [...new Set([...twin.covers, ...place.covers])],
      });
      return;
    }
    this.places.add(place);
    for (const index of place.from) this.post.get(index)?.add(place);
    for (const index of place.to.keys()) this.pre.get(index)?.add(place);
  }

  private remove(place: DraftPlace): void {
    this.places.delete(place);
    for (const index of place.from) this.post.get(index)?.delete(place);
    for (const index of place.to.keys()) this.pre.get(index)?.delete(place);
  }

  /** Forgets a condition. What waited for it may now fire without it, or at any later time. */
  drop(place: DraftPlace): void {
    this.remove(place);
    for (const [index, { check }] of place.to) if (!check) this.withoutDeadline.add(index);
  }

  private delete(index: number): void {
    this.pre.delete(index);
    this.post.delete(index);
  }

  /** How many places its contraction makes, or Infinity if it must stay. */
  private growth(index: number): number {
    const before = [...(this.pre.get(index) ?? [])];
    const after = [...(this.post.get(index) ?? [])];
    if (before.length === 0) return 0;
    const secure =
      before.every(
        (place) =>
          place.to.size === 1 && [...place.to.values()].every(isPlain) && (!after.includes(place) || joinsTwo(place)),
      ) &&
      after.every(
        (place) =>
          [...place.to.values()].every(isPlain) &&
          (place.from.size === 1 || (before.length === 1 && !(place.marked && before[0].marked))),
      );
    return secure && before.length * after.length <= MOST_NEW_PLACES ? before.length * after.length : Infinity;
  }

  private contract(index: number): void {
    const after = this.post.get(index) ?? new Set<DraftPlace>();
    for (const place of [...(this.pre.get(index) ?? [])]) if (after.has(place)) this.drop(place);
    const inputs = [...(this.pre.get(index) ?? [])];
    const outputs = [...after];
    for (const place of [...inputs, ...outputs]) this.remove(place);
    this.delete(index);
    for (const output of outputs) {
      if (inputs.length === 0) this.drop(output);
      for (const input of inputs) {
        const [lower, upper] = input.to.get(index)?.delay ?? [0, 0];
        // A token that was there from the start, or that another transition gave, has not waited for this one.
        const wait: Bounds = [
          output.marked || output.from.size > 1 ? 0 : lower,
          this.withoutDeadline.has(index) ? Infinity : upper,
        ];
        const to = new Map([...output.to].map(([next, { delay }]) => [next, { delay: addBounds(wait, delay) }]));
        const from = new Set([...input.from, ...output.from].filter((each) => each !== index));
        const joined = {
          marked: input.marked || output.marked,
          from,
          to,
          covers: [...new Set([...input.covers, ...output.covers])],
          via: index,
        };
        // Two tokens do not fit, whether they lie there now or come from one firing.
        if ((input.marked && output.marked) || from.size < input.from.size + output.from.size - 1) this.drop(joined);
        else this.add(joined);
      }
    }
  }

  /** Contracts as many of the transitions as it can, those first that make the fewest places. */
  contractAll(hidden: Iterable<number>): void {
    const open = new Set(hidden);
    for (let most = 1; most <= MOST_NEW_PLACES && open.size > 0; ) {
      const before = open.size;
      for (const index of open) {
        if (this.growth(index) > most) continue;
        open.delete(index);
        this.contract(index);
      }
      if (open.size === before) most = most === MOST_NEW_PLACES ? Infinity : Math.min(2 * most, MOST_NEW_PLACES);
    }
  }

  /** In a marked graph, drops each contracted place that no cycle with one token keeps safe. */
  dropUnsafe(): void {
    if (![...this.places].every(joinsTwo)) return;
    const reach = (sources: Iterable<number>): Set<number> => {
      const found = new Set(sources);
      for (const index of found)
        for (const { marked, to } of this.post.get(index) ?? [])
          if (!marked) for (const next of to.keys()) found.add(next);
      return found;
    };
    const unsafe = [...this.places].filter(({ via, marked, from, to }) => {
      if (via === undefined) return false;
      const free = reach(to.keys());
      const onward = marked
        ? []
        : [...free].flatMap((index) => [...(this.post.get(index) ?? [])].flatMap((place) => [...place.to.keys()]));
      return ![...reach([...free, ...onward])].some((index) => from.has(index));
    });
    for (const place of unsafe) this.drop(place);
  }
}
