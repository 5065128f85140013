// The delays of one cell from its tables, by the non-linear delay model of Liberty, over ranges of slew and load.
// Invariant: a range holds the table's value at every point of the ranges that it was asked for.
import { type Bounds, hullOf } from '../model/bounds.ts';
import type { Edge, Electrical, LookupTable, TimingArc } from '../model/electrical.ts';
import { support } from '../model/formula.ts';
import type { Cell, CellOutput } from '../model/library.ts';
import { nextValue } from '../model/netlist.ts';

type Tail = (slew: number, timeConstant: number) => number;

/** What one instance sees. A pin without a slew never switches, as when it is tied off. */
interface Surroundings {
  slewAt(pin: string, edge: Edge): Bounds | undefined;
  loadAt(pin: string, edge: Edge): Bounds;
  /** For an output whose net has a resistance: how slow an edge may be, from its table and the driver's time constant. */
  tailAt?(pin: string): Tail | undefined;
}

/** The first of the two points of an axis between which to interpolate, or beyond which to extrapolate. */
function segmentOf(axis: readonly number[], at: number): number {
  let low = 0;
  while (low < axis.length - 2 && axis[low + 1] < at) low++;
  return low;
}

function interpolate(axis: readonly number[], low: number, at: number, first: number, second: number): number {
  return axis.length < 2 ? first : first + ((second - first) * (at - axis[low])) / (axis[low + 1] - axis[low]);
}

function valueAt({ slews, loads, values }: LookupTable, slew: number, load: number): number {
  const row = segmentOf(slews, slew);
  const column = segmentOf(loads, load);
  const width = Math.max(1, loads.length);
  const corner = row * width + column;
  const sharper = interpolate(loads, column, load, values[corner], values[corner + 1]);
  const slower = interpolate(loads, column, load, values[corner + width], values[corner + width + 1]);
  return interpolate(slews, row, slew, sharper, slower);
}

/** How fast a delay grows with the load, which is the driver's resistance. */
function resistanceOf(delay: LookupTable, slew: number, load: number): number {
  const { loads } = delay;
  if (loads.length < 2) return 0;
  const column = segmentOf(loads, load);
  return (
    (valueAt(delay, slew, loads[column + 1]) - valueAt(delay, slew, loads[column])) /
    (loads[column + 1] - loads[column])
  );
}

/** The ends of a range, and the grid lines between them. */
function pointsOf(axis: readonly number[], range: Bounds): number[] {
  const points = [range[0]];
  for (const point of axis) if (range[0] < point && point < range[1]) points.push(point);
  if (range[1] > range[0]) points.push(range[1]);
  return points;
}

/** A table need not be monotonic, but between grid lines it is, so its extremes lie on those or at the ends. */
function lookUp(table: LookupTable, slew: Bounds, load: Bounds): Bounds {
  const loads = pointsOf(table.loads, load);
  let least = Infinity;
  let most = 0;
  for (const atSlew of pointsOf(table.slews, slew)) {
    for (const atLoad of loads) {
      const value = valueAt(table, atSlew, atLoad);
      least = Math.min(least, Math.max(0, value));
      most = Math.max(most, value);
    }
  }
  return [least, most];
}

/** The resistance may drop at a grid line, so the longest tail need not be that of the greatest load. */
function slowestWithTail(delay: LookupTable, slew: LookupTable, cause: number, load: Bounds, tail: Tail): number {
  const slewAt = (at: number): number => tail(valueAt(slew, cause, at), resistanceOf(delay, cause, at) * at);
  return Math.max(...pointsOf(delay.loads, load).map(slewAt));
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
      if (!arc.slew) return [cause];
      const load = this.around.loadAt(pin, edge);
      const [least, most] = lookUp(arc.slew, cause, load);
      const tail = this.around.tailAt?.(pin);
      return [[least, tail ? Math.max(most, slowestWithTail(arc.delay, arc.slew, cause[1], load, tail)) : most]];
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
