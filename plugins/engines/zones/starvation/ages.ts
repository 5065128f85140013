/**
 * A convex set of ages of the enabled actions, as a DBM that is always canonical and never empty.
 * Clock 0 stays at zero. Unlike the zones of the search, these have strict bounds, so that they can be subtracted.
 */

/** A bound is twice its ticks, plus one unless it is strict. A tighter bound is then a smaller number. */
export const atMost = (ticks: number): number => 2 * ticks + 1;
const below = (ticks: number): number => 2 * ticks;
const ZERO = atMost(0);

/** A sum is strict if either part is. */
const add = (a: number, b: number): number => a + b - ((a | b) & 1);

/** `clock - other` is within `bound`. */
export type Difference = readonly [clock: number, other: number, bound: number];

export class Ages {
  readonly size: number;
  private readonly bounds: Float64Array;

  private constructor(size: number, bounds: Float64Array) {
    this.size = size;
    this.bounds = bounds;
  }

  private static of(size: number, boundOf: (clock: number, other: number) => number): Ages {
    const bounds = new Float64Array(size * size);
    for (let clock = 0; clock < size; clock++)
      for (let other = 0; other < size; other++)
        bounds[clock * size + other] = clock === other ? ZERO : boundOf(clock, other);
    return new Ages(size, bounds);
  }

  /** Each clock from 1 on has any age up to its limit. */
  static upTo(limits: readonly number[]): Ages {
    return Ages.of(limits.length + 1, (clock) => (clock === 0 ? ZERO : atMost(limits[clock - 1])));
  }

  get bytes(): number {
    return this.bounds.byteLength;
  }

  private at(clock: number, other: number): number {
    return this.bounds[clock * this.size + other];
  }

  differences(): Difference[] {
    const list: Difference[] = [];
    for (const [at, bound] of this.bounds.entries()) {
      const clock = Math.floor(at / this.size);
      const other = at % this.size;
      if (clock !== other && bound < Infinity) list.push([clock, other, bound]);
    }
    return list;
  }

  /** The part that meets all the differences, if there is any. */
  where(differences: Iterable<Difference>): Ages | undefined {
    let ages: Ages = this;
    for (const [clock, other, bound] of differences) {
      const old = ages;
      if (bound >= old.at(clock, other)) continue;
      if (add(bound, old.at(other, clock)) < ZERO) return undefined;
      ages = Ages.of(this.size, (from, to) =>
        Math.min(old.at(from, to), add(add(old.at(from, clock), bound), old.at(other, to))),
      );
    }
    return ages;
  }

  includes(other: Ages): boolean {
    return this.bounds.every((bound, at) => bound >= other.bounds[at]);
  }

  /** Disjoint parts that make up what lies outside the other set. */
  without(other: Ages): Ages[] {
    const differences = other.differences();
    if (!this.where(differences)) return [this];
    const parts: Ages[] = [];
    let rest: Ages | undefined = this;
    for (const [clock, another, bound] of differences) {
      const outside = rest?.where([[another, clock, ZERO - bound]]);
      if (outside) parts.push(outside);
      rest = rest?.where([[clock, another, bound]]);
    }
    return parts;
  }

  /** All that waiting leads to. */
  later(): Ages {
    return Ages.of(this.size, (clock, other) => (other === 0 ? Infinity : this.at(clock, other)));
  }

  /** All from which waiting leads here. */
  earlier(): Ages {
    const least = (other: number): number => {
      let bound = ZERO;
      for (let clock = 1; clock < this.size; clock++) bound = Math.min(bound, this.at(clock, other));
      return bound;
    };
    return Ages.of(this.size, (clock, other) => (clock === 0 ? least(other) : this.at(clock, other)));
  }

  /** Each new clock takes the age of its source. */
  renamed(sources: readonly number[]): Ages {
    return Ages.of(sources.length, (clock, other) => this.at(sources[clock], sources[other]));
  }

  /** Forgets by how much a clock exceeds the greatest age that it is compared with, so that a search ends. */
  extrapolated(greatest: readonly number[]): Ages {
    const limitOf = (clock: number): number => (clock === 0 ? 0 : greatest[clock - 1]);
    const kept = this.differences()
      .filter(([clock, , bound]) => bound <= atMost(limitOf(clock)))
      .map(([clock, other, bound]): Difference => [clock, other, Math.max(bound, below(-limitOf(other)))]);
    return Ages.upTo(greatest.map(() => Infinity)).where(kept) ?? this;
  }
}
