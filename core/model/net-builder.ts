import { type Net, nameSupply, type Place, type Rule, type Signal, type Transition } from './net.ts';

type Details = Pick<Transition, 'module' | 'origin'>;

/** Puts a net together for a front end. Places need no names, and one that is asked for twice is made once. */
export class NetBuilder {
  private readonly transitions: (Transition & { rules: Rule[]; post: number[] })[] = [];
  private readonly indices = new Map<string, number>();
  private readonly places: Place[] = [];
  private readonly known = new Set<string>();
  private readonly fresh = nameSupply([]);

  get placeCount(): number {
    return this.places.length;
  }

  /** The index of the transition with this name. Its details are those of the first call, or of a later `decisive` one. */
  transition(name: string, signal: number, edge: Transition['edge'], details: Details = {}, decisive = false): number {
    const index =
      this.indices.get(name) ?? this.transitions.push({ name, signal, edge, rules: [], post: [], ...details }) - 1;
    this.indices.set(name, index);
    if (decisive) Object.assign(this.transitions[index], details);
    return index;
  }

  place(from: readonly number[], to: ReadonlyMap<number, Omit<Rule, 'place'>>, marked = false): void {
    const key = JSON.stringify([from.toSorted(), [...to].sort(([a], [b]) => a - b), marked]);
    if (this.known.size === this.known.add(key).size) return;
    const [target] = to.keys();
    const implicit =
      from.length === 1 && to.size === 1
        ? `<${this.transitions[from[0]].name},${this.transitions[target].name}>`
        : undefined;
    const place =
      this.places.push({ name: implicit && this.fresh(implicit) === implicit ? implicit : this.fresh('p'), marked }) -
      1;
    for (const index of from) this.transitions[index].post.push(place);
    for (const [index, timing] of to) this.transitions[index].rules.push({ place, ...timing });
  }

  finish(name: string, signals: readonly Signal[]): Net {
    return { name, signals, places: this.places, transitions: this.transitions };
  }
}
