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

function joined(a: Padding, b: Padding): Padding {
  const delay: Bounds = [a.delay[0] + b.delay[0], a.delay[1] + b.delay[1]];
  return { cells: [...a.cells, ...b.cells], area: a.area + b.area, delay };
}

const bySlowest = (a: Padding, b: Padding): number => a.delay[1] - b.delay[1];
const smallestFirst = (a: Padding, b: Padding): number => a.area - b.area || bySlowest(a, b);
const fastestFirst = (a: Padding, b: Padding): number => bySlowest(a, b) || a.area - b.area;

export class Padder {
  private readonly links: readonly Padding[];

  constructor({ buffers, inverter }: Patterns) {
    const links = buffers.map(single);
    if (inverter) links.push(joined(single(inverter), single(inverter)));
    this.links = links.filter(({ delay }) => delay[0] > 0 && delay[1] < Infinity);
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
