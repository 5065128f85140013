// Gives each instance of a netlist the delay that it has in that netlist, at every corner of the library.
import { type Diagnostic, InputError } from '../flow/diagnostic.ts';
import type { StageContext } from '../flow/stage.ts';
import {
  type Bounds,
  type Cell,
  type Gate,
  hullOf,
  type Library,
  type Netlist,
  type NetTiming,
  roundToDigits,
  roundToHundredths,
  sameBounds,
} from '../model/index.ts';
import type { Timer } from './engines.ts';

type Delays = Pick<Gate, 'rise' | 'fall'>;

/** A table's axes about double from point to point, so this is one step beyond the last that was measured. */
const MOST_EXTRAPOLATED = 2;
const LIGHTEN = 'Use a stronger cell or a buffer there, or lighten library.load.';

/** A net whose edges are slower, or whose load is greater, than the library allows a pin on it. */
export interface Overload {
  readonly net: string;
  readonly quantity: 'slew' | 'load';
  readonly most: number;
  readonly limit: number;
  readonly corner?: string;
}

interface Corner {
  readonly name?: string;
  readonly cells: readonly Cell[];
  readonly slew?: Bounds;
}

const sameDelays = (a: Delays, b: Delays | undefined): boolean =>
  b !== undefined && sameBounds(a.rise, b.rise) && sameBounds(a.fall, b.fall);

function widen({ rise, fall }: Delays, spread: number): Delays {
  const wider = ([least, most]: Bounds): Bounds => roundToDigits([least * (1 - spread), most * (1 + spread)]);
  return { rise: wider(rise), fall: wider(fall) };
}

export class RealDelays {
  private readonly library: Library | undefined;
  private readonly timer: Timer | undefined;
  private readonly corners: readonly Corner[];
  /** Delays and overloads come from one computation, and mapping asks for both. */
  private readonly timings = new WeakMap<Netlist, Map<Corner, readonly NetTiming[]>>();

  private constructor(library: Library | undefined, timer: Timer | undefined) {
    this.library = library;
    this.timer = timer;
    this.corners = [{ cells: library?.cells ?? [] }, ...(library?.corners ?? [])];
  }

  /** For a stage that lists the engine `timer`. That is loaded only for a library whose delays are computed. */
  static async of(library: Library | undefined, context: StageContext): Promise<RealDelays> {
    return new RealDelays(library, library?.conditions && (await context.engine('timer')));
  }

  /** The netlist in which each chosen gate that is a cell of the library has that cell's delays, as it is wired there. */
  annotate(netlist: Netlist, isChosen: (gate: Gate) => boolean = () => true): Netlist {
    if (!this.timer && this.corners.length === 1) return this.withFixedDelays(netlist, isChosen);
    const [first, ...others] = this.corners.map((corner) => this.delaysAt(netlist, corner));
    const names = this.corners.flatMap(({ name }) => name ?? []);
    const gates = netlist.gates.map((gate): Gate => {
      const own = isChosen(gate) && first.get(gate);
      if (!own) return gate;
      const corners = names.map((name, at) => [name, others[at].get(gate) ?? refuseMissing(gate, name)]);
      return { ...gate, ...own, corners: names.length > 0 ? Object.fromEntries(corners) : undefined };
    });
    const corners = [...new Set([...names, ...(netlist.corners ?? [])])];
    return { ...netlist, gates, ...(corners.length > 0 && { corners }) };
  }

  /** The netlist with delays for each corner of the library of which it says nothing. Those that it states stay. */
  completeCorners(netlist: Netlist): Netlist {
    const missing = this.corners.flatMap(({ name }) =>
      name === undefined || netlist.corners?.includes(name) ? [] : name,
    );
    if (missing.length === 0) return netlist;
    const usual = this.annotate(netlist);
    const gates = netlist.gates.map((gate, at): Gate => {
      const added = Object.entries(usual.gates[at].corners ?? {}).filter(([name]) => missing.includes(name));
      return added.length > 0 ? { ...gate, corners: { ...gate.corners, ...Object.fromEntries(added) } } : gate;
    });
    return { ...netlist, gates, corners: usual.corners };
  }

  /**
   * The netlist at another spread. For a delay that is computed from tables, that takes the place of `library.spread`.
   * Any other delay has only its range, which the spread widens. `netlist` has its delays for every corner.
   */
  withSpread(netlist: Netlist, spread: number): Netlist {
    const { library, timer } = this;
    const conditions = library?.conditions;
    const usual = this.annotate(netlist).gates;
    const wider = conditions
      ? new RealDelays({ ...library, conditions: { ...conditions, spread } }, timer).annotate(netlist).gates
      : usual;
    const tabled = new Set(
      conditions ? library.cells.filter(({ electrical }) => electrical).map(({ name }) => name) : [],
    );
    const gates = netlist.gates.map((gate, at): Gate => {
      const hasTables = gate.pins !== undefined && tabled.has(gate.cell ?? '');
      const spreadAt = (own: Delays, corner?: string): Delays => {
        const [computed, respread] = [usual[at], wider[at]].map((each) =>
          corner === undefined ? each : each.corners?.[corner],
        );
        // The tables give a new range only where they gave the old one, and not for a corner that only the netlist has.
        const isLibraryCorner = corner === undefined || library?.corners?.some(({ name }) => name === corner);
        const isComputed = hasTables && isLibraryCorner && sameDelays(own, computed);
        return isComputed && respread ? { rise: respread.rise, fall: respread.fall } : widen(own, spread);
      };
      const corners = Object.entries(gate.corners ?? {}).map(([corner, own]) => [corner, spreadAt(own, corner)]);
      return { ...gate, ...spreadAt(gate), corners: gate.corners && Object.fromEntries(corners) };
    });
    return { ...netlist, gates };
  }

  /** The worst excess of each net over the library's limits, or over what its tables can be stretched to. */
  overloads(netlist: Netlist): Overload[] {
    return this.excesses(netlist, (limit, tabled) => Math.min(limit, MOST_EXTRAPOLATED * tabled));
  }

  /** A warning of the nets that are within those limits, but beyond the tables. */
  reportExtrapolation(netlist: Netlist): Diagnostic[] {
    const overloaded = new Set(this.overloads(netlist).map(({ net }) => net));
    const beyond = this.excesses(netlist, (_, tabled) => tabled).filter(({ net }) => !overloaded.has(net));
    const message = "some nets lie beyond the library's tables, so delays are extrapolated";
    const notes = beyond.map((each) => describeExcess(each, 'the tables end at'));
    return beyond.length > 0 ? [{ severity: 'warning', code: 'verify.overload', message, notes, hint: LIGHTEN }] : [];
  }

  private excesses(netlist: Netlist, limitOf: (limit: number, tabled: number) => number): Overload[] {
    const all = this.corners.flatMap((corner) =>
      this.timingAt(netlist, corner).flatMap((timing) =>
        (['slew', 'load'] as const).map((quantity): Overload => {
          const limit = limitOf(timing[quantity].limit, timing.tabled?.[quantity] ?? Infinity);
          return { net: timing.net, quantity, most: timing[quantity].most, limit, corner: corner.name };
        }),
      ),
    );
    const exceeded = all.filter(({ most, limit }) => most > limit).sort((a, b) => a.most / a.limit - b.most / b.limit);
    return [...new Map(exceeded.map((each) => [each.net, each])).values()];
  }

  private withFixedDelays(netlist: Netlist, isChosen: (gate: Gate) => boolean): Netlist {
    const delays = this.delaysAt(netlist, this.corners[0]);
    return {
      ...netlist,
      gates: netlist.gates.map((gate) => (isChosen(gate) ? { ...gate, ...delays.get(gate) } : gate)),
    };
  }

  private timingAt(netlist: Netlist, corner: Corner): readonly NetTiming[] {
    const known = this.timings.get(netlist) ?? new Map<Corner, readonly NetTiming[]>();
    const timing = known.get(corner) ?? this.computeTiming(netlist, corner);
    this.timings.set(netlist, known.set(corner, timing));
    return timing;
  }

  private computeTiming(netlist: Netlist, { cells, slew }: Corner): readonly NetTiming[] {
    const common = this.library?.conditions;
    const conditions = common && { ...common, slew: slew ?? common.slew };
    return (conditions && this.timer?.time(netlist, { cells, conditions })) ?? [];
  }

  private delaysAt(netlist: Netlist, corner: Corner): Map<Gate, Delays> {
    const { conditions, nanoseconds = 1 } = this.library ?? {};
    const spread = conditions?.spread ?? 0;
    const inUnits = ([least, most]: Bounds): Bounds =>
      roundToHundredths([(least * (1 - spread)) / nanoseconds, (most * (1 + spread)) / nanoseconds]);
    const computed = new Map(this.timingAt(netlist, corner).map(({ net, delay }) => [net, delay]));
    const cells = new Map(corner.cells.map((cell) => [cell.name, cell]));
    const delays = new Map<Gate, Delays>();
    for (const gate of netlist.gates) {
      const cell = cells.get(gate.cell ?? '');
      const real = computed.get(gate.output);
      if (real) delays.set(gate, { rise: inUnits(real.rise), fall: inUnits(real.fall) });
      else if (cell) delays.set(gate, listedDelays(gate, cell));
    }
    return delays;
  }
}

/** The delays of the output that a gate is; of any output, if the gate does not say which. */
function listedDelays(gate: Gate, { outputs }: Cell): Delays {
  const wired = outputs.filter(({ pin }) => gate.pins?.some(([own, net]) => own === pin && net === gate.output));
  const possible = wired.length > 0 ? wired : outputs;
  return { rise: hullOf(possible.map(({ rise }) => rise)), fall: hullOf(possible.map(({ fall }) => fall)) };
}

function refuseMissing({ cell, origin }: Gate, corner: string): never {
  throw new InputError({ code: 'library.invalid', message: `the corner ${corner} has no cell ${cell}`, ...origin });
}

function describeExcess({ net, quantity, most, limit, corner }: Overload, relation: string): string {
  const unit = quantity === 'slew' ? 'ns' : 'pF';
  return `${net} has a ${quantity} of up to ${most.toPrecision(3)} ${unit}${corner ? ` at the corner ${corner}` : ''}, and ${relation} ${limit.toPrecision(3)}`;
}

/** No delay model sees what such an edge does to the gates that read it. */
export function reportOverloads(overloads: readonly Overload[], severity: Diagnostic['severity']): Diagnostic[] {
  if (overloads.length === 0) return [];
  const notes = overloads.map((each) => describeExcess(each, 'may have'));
  return [
    { severity, code: 'verify.overload', message: "some nets exceed the library's limits", notes, hint: LIGHTEN },
  ];
}
