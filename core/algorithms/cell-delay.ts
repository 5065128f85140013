// The delays of one cell from its tables, by the non-linear delay model of Liberty, over ranges of slew and load.
// Invariant: a range holds the table's value at every point of the ranges that it was asked for.
import { type Bounds, hullOf } from '../model/bounds.ts';
import type { Edge, Electrical, LookupTable, TimingArc } from '../model/electrical.ts';
import { support } from '../model/formula.ts';
import type { Cell, CellOutput } from '../model/library.ts';
import { nextValue } from '../model/netlist.ts';

/** What one instance sees. A pin without a slew never switches, as when it is tied off. */
interface Surroundings {
  slewAt(pin: string, edge: Edge): Bounds | undefined;
  loadAt(pin: string, edge: Edge): Bounds;
}

function interpolate(axis: readonly number[], at: number, valueAt: (index: number) => number): number {
  if (axis.length < 2) return valueAt(0);
  let low = 0;
  while (low < axis.length - 2 && axis[low + 1] < at) low++;
  return valueAt(low) + ((valueAt(low + 1) - valueAt(low)) * (at - axis[low])) / (axis[low + 1] - axis[low]);
}

/** A table need not be monotonic, but between grid lines it is, so its extremes lie on those or at the ends. */
function lookUp({ slews, loads, values }: LookupTable, slew: Bounds, load: Bounds): Bounds {
  const pointsOf = (axis: readonly number[], [least, most]: Bounds): number[] =>
    least === most ? [least] : [least, most, ...axis.filter((point) => least < point && point < most)];
  const width = Math.max(1, loads.length);
  let least = Infinity;
  let most = 0;
  for (const atSlew of pointsOf(slews, slew)) {
    for (const atLoad of pointsOf(loads, load)) {
      const value = interpolate(slews, atSlew, (row) =>
        interpolate(loads, atLoad, (column) => values[row * width + column]),
      );
      least = Math.min(least, Math.max(0, value));
      most = Math.max(most, value);
    }
  }
  return [least, most];
}

const hullIfAny = (all: readonly Bounds[]): Bounds | undefined => (all.length > 0 ? hullOf(all) : undefined);

/** The timing of one instance. An arc may start at another output or at an inner pin, whose own delay then comes first. */
export class InstanceTiming {
  private readonly cell: Cell;
  private readonly arcs: Electrical['arcs'];
  private readonly around: Surroundings;

  constructor(cell: Cell, around: Surroundings) {
    this.cell = cell;
    this.arcs = cell.electrical?.arcs ?? [];
    this.around = around;
  }

  /** The transition time of an edge that the cell gives; undefined if nothing causes that edge. */
  slew(pin: string, edge: Edge, path: readonly string[] = []): Bounds | undefined {
    const slews = this.arcsInto(pin, edge, path).flatMap((arc): Bounds[] => {
      const cause = this.slewOfCause(arc, path);
      if (!cause) return [];
      return [arc.slew ? lookUp(arc.slew, cause, this.around.loadAt(pin, edge)) : cause];
    });
    return hullIfAny(slews);
  }

  /** From the nets that an output's function reads to one of its edges; undefined if that is not known for each. */
  delay(output: CellOutput, edge: Edge): Bounds | undefined {
    const reads = support(nextValue(output, output.pin)).filter((pin) => pin !== output.pin);
    const upstream = new Set([output.pin]);
    for (const pin of upstream) for (const { from, to } of this.arcs) if (to === pin) upstream.add(from);
    if (!reads.every((pin) => upstream.has(pin) || !this.cell.inputs.includes(pin))) return undefined;
    return this.pathDelay(output.pin, edge, reads, []);
  }

  private arcsInto(pin: string, edge: Edge, path: readonly string[]): TimingArc[] {
    return this.arcs.filter((arc) => arc.to === pin && arc.edge === edge && !path.includes(arc.from));
  }

  private slewOfCause({ from, causes, to }: TimingArc, path: readonly string[]): Bounds | undefined {
    const isInput = this.cell.inputs.includes(from);
    const slews = causes.map((cause) =>
      isInput ? this.around.slewAt(from, cause) : this.slew(from, cause, [...path, to]),
    );
    return hullIfAny(slews.filter((slew) => slew !== undefined));
  }

  private pathDelay(pin: string, edge: Edge, reads: readonly string[], path: readonly string[]): Bounds | undefined {
    const delays = this.arcsInto(pin, edge, path).flatMap((arc): Bounds[] => {
      const cause = this.slewOfCause(arc, path);
      if (!cause) return [];
      const own = lookUp(arc.delay, cause, this.around.loadAt(pin, edge));
      if (this.cell.inputs.includes(arc.from) || reads.includes(arc.from)) return [own];
      const earlier = arc.causes.map((each) => this.pathDelay(arc.from, each, reads, [...path, pin]));
      return earlier.filter((before) => before !== undefined).map(([least, most]) => [least + own[0], most + own[1]]);
    });
    return hullIfAny(delays);
  }
}
