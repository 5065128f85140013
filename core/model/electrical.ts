// How a cell's delay depends on its surroundings, as Liberty's tables give it. Times are in ns, capacitances in pF.
import type { Bounds } from './bounds.ts';

export type Edge = 'rise' | 'fall';

/** Values at the points of a grid, row by row, one row for each slew. Linear between the points, and beyond them. */
export interface LookupTable {
  readonly slews: readonly number[];
  readonly loads: readonly number[];
  readonly values: readonly number[];
}

/** One edge of a pin, caused by an edge of another. */
export interface TimingArc {
  readonly from: string;
  /** The edges of `from` that can cause it. */
  readonly causes: readonly Edge[];
  readonly to: string;
  readonly edge: Edge;
  readonly delay: LookupTable;
  /** The transition time of the edge that results. */
  readonly slew?: LookupTable;
}

export interface PinLoad {
  readonly pin: string;
  /** Its capacitance as one figure. */
  readonly typical: number;
  /** Its capacitance while its net rises, and while it falls. */
  readonly rise: Bounds;
  readonly fall: Bounds;
  /** The slowest edge that the pin may see or give. */
  readonly maxSlew?: number;
  /** The most that an output may drive. */
  readonly maxLoad?: number;
}

export interface Electrical {
  readonly pins: readonly PinLoad[];
  readonly arcs: readonly TimingArc[];
  /** It has set-up, hold or pulse-width checks, which the timed model does not make. */
  readonly hasChecks?: boolean;
}

/** Capacitance at some fan-outs: linear between them, and rising by `slope` for each pin beyond the last. */
export interface WireLoad {
  readonly points: readonly (readonly [fanout: number, picofarads: number])[];
  readonly slope: number;
  /** The fractions of the supply between which the library measures a slew. */
  readonly slewThresholds: Bounds;
  /** The time between those thresholds, for each unit of slew in its tables. */
  readonly slewDerate: number;
}

export function estimatedLoad({ points, slope }: WireLoad, fanout: number): number {
  const [lower, load] = points.findLast(([at]) => at <= fanout) ?? [0, 0];
  const upper = points.find(([at]) => at > fanout);
  return load + (fanout - lower) * (upper ? (upper[1] - load) / (upper[0] - lower) : slope);
}

/** What surrounds a circuit. A proof holds for every value in these ranges. */
export interface Conditions {
  /** On each output port. */
  readonly load: Bounds;
  /** Of wire, for each pin that reads a net. */
  readonly wire: Bounds;
  /** Of the edges at the input ports. */
  readonly slew: Bounds;
  /** The fraction by which each computed delay is widened, both ways. */
  readonly spread: number;
  /** The library's own estimate of a net's wire before layout, by the number of its pins. A net may have that much more. */
  readonly wireLoad?: WireLoad;
  /** What an input pin loads its net with, if its cell has no tables. */
  readonly pinLoad: number;
}

/** What a delay calculator finds for one net. */
export interface NetTiming {
  readonly net: string;
  /** Of the cell that drives it; absent if none does, or if that has no tables. */
  readonly delay?: Readonly<Record<Edge, Bounds>>;
  /** The greatest, over both edges and all conditions, with the tightest limit that a pin on the net has. */
  readonly slew: { readonly most: number; readonly limit: number };
  readonly load: { readonly most: number; readonly limit: number };
  /** Where the first table ends that is looked up with this net's slew, and with its load. */
  readonly tabled?: { readonly slew: number; readonly load: number };
}
