// The delay that each edge has on a path, at each corner, and the slack of a pair of paths.
import {
  atCorner,
  type Bit,
  type Bounds,
  cornersOf,
  hullOf,
  kindOf,
  type Net,
  type Netlist,
  type PathOrdering,
  type PathPair,
  transitionDelay,
} from 'rubato-eda/model';

/** Bounds have six decimals at most, so sums of these are exact. */
const MILLIONTHS = 1e6;

export const edgeName = (net: string, value: Bit): string => `${net}${value ? '+' : '-'}`;

/** An edge of an input takes the hull of all its transitions, since a path does not say which one it means. */
function inputBounds(spec: Net, { environment }: Netlist): Map<string, Bounds> {
  const assumed = new Map(environment.map(({ transition, delay }) => [transition, delay]));
  const bounds = new Map<string, Bounds>();
  for (const transition of spec.transitions) {
    if (kindOf(spec, transition) !== 'input') continue;
    const delay = assumed.get(transition.name) ?? transitionDelay(transition);
    for (const sign of transition.edge === '~' ? '+-' : transition.edge) {
      const edge = spec.signals[transition.signal].name + sign;
      bounds.set(edge, hullOf([bounds.get(edge) ?? delay, delay]));
    }
  }
  return bounds;
}

function gateBounds({ gates }: Netlist): [string, Bounds][] {
  return gates.flatMap(({ output, rise, fall, instant }): [string, Bounds][] => [
    [edgeName(output, 1), instant ? [0, 0] : rise],
    [edgeName(output, 0), instant ? [0, 0] : fall],
  ]);
}

export class PathDelays {
  private readonly inputs: ReadonlyMap<string, Bounds>;
  private readonly corners: readonly { readonly name?: string; readonly bounds: ReadonlyMap<string, Bounds> }[];

  /** The upper bound of the slowest gate that has one, at the first corner. */
  readonly slowestGate: number;

  constructor(spec: Net, netlist: Netlist) {
    const uppers = gateBounds(netlist).map(([, [, upper]]) => (upper < Infinity ? upper : 0));
    this.slowestGate = uppers.reduce((most, upper) => Math.max(most, upper), 0);
    this.inputs = inputBounds(spec, netlist);
    this.corners = cornersOf(netlist).map((name) => ({
      name,
      bounds: new Map([...this.inputs, ...gateBounds(atCorner(netlist, name))]),
    }));
  }

  /** At the first corner. Undefined for an edge that neither a gate nor the environment makes, which no path can have. */
  of(edge: string): Bounds | undefined {
    return this.corners[0].bounds.get(edge);
  }

  /** The pair with its slack at the corner where that is least. It is met only if that is above 0. */
  measure({ from, fast, slow }: PathPair): PathOrdering {
    const slacks = this.corners.map(({ bounds }) => {
      const sum = (path: readonly string[], end: 0 | 1): number =>
        path.reduce((total, edge) => total + Math.round((bounds.get(edge)?.[end] ?? Number.NaN) * MILLIONTHS), 0);
      return (sum(slow, 0) - sum(fast, 1)) / MILLIONTHS;
    });
    const slack = Math.min(...slacks);
    const corner = this.corners[slacks.indexOf(slack)]?.name;
    const inputs = [...fast, ...slow].flatMap((edge) => {
      const bounds = this.inputs.get(edge);
      return bounds ? [[edge, bounds] as const] : [];
    });
    return {
      from,
      fast,
      slow,
      slack,
      ...(corner !== undefined && { corner }),
      ...(inputs.length > 0 && { inputs: Object.fromEntries(inputs) }),
    };
  }
}
