// Finds a chain of buffers, delay cells and pairs of inverters that takes at least a given time, by dynamic programming
// over the time that is left. Invariant: a chain does not invert, and its lower bound reaches that time.
import type { Bounds } from 'rubato-eda/model';
import type { Patterns, Usable } from './patterns.ts';
import { MOST_PADDING_LINKS } from './tuning.ts';

export interface Padding {
  readonly cells: readonly Usable[];
  readonly area: number;
  readonly delay: Bounds;
}

export const NO_PADDING: Padding = { cells: [], area: 0, delay: [0, 0] };

const single = (usable: Usable): Padding => ({ cells: [usable], area: usable.cell.area, delay: usable.delay });

export function joined(a: Padding, b: Padding): Padding {
  const delay: Bounds = [a.delay[0] + b.delay[0], a.delay[1] + b.delay[1]];
  return { cells: [...a.cells, ...b.cells], area: a.area + b.area, delay };
}

const bySlowest = (a: Padding, b: Padding): number => a.delay[1] - b.delay[1];
const smallestFirst = (a: Padding, b: Padding): number => a.area - b.area || bySlowest(a, b);
const fastestFirst = (a: Padding, b: Padding): number => bySlowest(a, b) || a.area - b.area;

/** How many of one link can stand for another, being neither larger, nor faster, nor less certain. 0 if none can. */
function copiesFor(link: Padding, other: Padding): number {
  const copies = Math.ceil(other.delay[0] / link.delay[0]);
  return copies * link.area <= other.area && copies * link.delay[1] <= other.delay[1] ? copies : 0;
}

export class Padder {
  /** The links that no chain of another kind can stand for, the shortest first. */
  readonly kinds: readonly Padding[];
  private readonly links: readonly Padding[];

  constructor({ buffers, inverter }: Patterns) {
    const links = buffers.map(single);
    if (inverter) links.push(joined(single(inverter), single(inverter)));
    this.links = links.filter(({ delay }) => delay[0] > 0 && delay[1] < Infinity);
    const kinds: Padding[] = [];
    for (const link of this.links.toSorted(smallestFirst))
      if (!kinds.some((kind) => copiesFor(kind, link) > 0)) kinds.push(link);
    this.kinds = kinds.sort(bySlowest);
  }

  /** The chain with so many links of each kind, in which one cell stands for several that are just like it. */
  chainOf(counts: readonly number[]): Padding {
    let chain = NO_PADDING;
    for (const [at, count] of counts.entries()) {
      const kind = this.kinds[at];
      const isMultiple = (link: Padding): boolean =>
        link.area <= copiesFor(kind, link) * kind.area && link.delay[0] === copiesFor(kind, link) * kind.delay[0];
      let left = count;
      for (const link of this.links.filter(isMultiple).sort((a, b) => b.delay[0] - a.delay[0] || bySlowest(a, b))) {
        const isAsCertain = link.delay[1] <= copiesFor(kind, link) * kind.delay[1];
        for (; isAsCertain && left >= copiesFor(kind, link); left -= copiesFor(kind, link)) chain = joined(chain, link);
      }
    }
    return chain;
  }

  /** The smallest chain that takes at least so long; or, if `tight`, the one with the lowest upper bound. */
  atLeast(time: number, tight = false): Padding | undefined {
    const longestLink = Math.max(0, ...this.links.map(({ delay }) => delay[0]));
    if (time > longestLink * MOST_PADDING_LINKS) return undefined;
    const known = new Map<number, Padding | undefined>();
    const best = (timeLeft: number, linksLeft: number): Padding | undefined => {
      if (timeLeft <= 0) return NO_PADDING;
      if (timeLeft > longestLink * linksLeft) return undefined;
      if (!known.has(timeLeft)) {
        const chains = this.links.flatMap((link) => {
          const rest = best(timeLeft - link.delay[0], linksLeft - 1);
          return rest ? joined(link, rest) : [];
        });
        chains.sort(tight ? fastestFirst : smallestFirst);
        known.set(timeLeft, chains[0]);
      }
      return known.get(timeLeft);
    };
    return best(Math.ceil(time), MOST_PADDING_LINKS);
  }
}
