import type { Bounds } from 'rubato-eda/model';
import type { Patterns, Usable } from './patterns.ts';

export interface Padding {
  readonly cells: readonly Usable[];
  readonly area: number;
  readonly delay: Bounds;
}

export const NO_PADDING: Padding = { cells: [], area: 0, delay: [0, 0] };

const MOST_CELLS = 40;

/** Chains of buffers, delay cells and pairs of inverters. */
export class Padder {
  private readonly links: readonly Padding[];

  constructor({ buffers, inverter }: Patterns) {
    this.links = [...buffers.map((buffer) => [buffer]), ...(inverter ? [[inverter, inverter]] : [])]
      .map((cells) =>
        cells.reduce(
          (chain, each) => joined(chain, { cells: [each], area: each.cell.area, delay: each.delay }),
          NO_PADDING,
        ),
      )
      .filter(({ delay }) => delay[0] > 0 && delay[1] < Infinity);
  }

  /** The smallest chain that takes at least so long; or, if `tight`, the one that can take the least time. */
  atLeast(time: number, tight = false): Padding | undefined {
    const rank = (a: Padding, b: Padding): number =>
      (tight && a.delay[1] - b.delay[1]) || a.area - b.area || a.delay[1] - b.delay[1];
    const longest = Math.max(0, ...this.links.map(({ delay }) => delay[0]));
    if (time > longest * MOST_CELLS) return undefined;
    const known = new Map<number, Padding | undefined>();
    const best = (left: number, room: number): Padding | undefined => {
      if (left <= 0) return NO_PADDING;
      if (left > longest * room) return undefined;
      if (!known.has(left)) {
        const chains = this.links.flatMap((link) => {
          const rest = best(left - link.delay[0], room - 1);
          return rest ? joined(link, rest) : [];
        });
        known.set(left, chains.sort(rank)[0]);
      }
      return known.get(left);
    };
    return best(Math.ceil(time), MOST_CELLS);
  }
}

function joined(a: Padding, b: Padding): Padding {
  return {
    cells: [...a.cells, ...b.cells],
    area: a.area + b.area,
    delay: [a.delay[0] + b.delay[0], a.delay[1] + b.delay[1]],
  };
}
