// The conditions under which a library's tables are read, and the nominal delays that its cells get from them.
import type { Diagnostic } from '../flow/diagnostic.ts';
import { type Bounds, type Cell, type Conditions, hullOf, type Library } from '../model/index.ts';
import { roundOutwards } from './cell.ts';
import { inputCapacitance, slewInChain, unitCell, withNominalDelays } from './nominal-delays.ts';

export interface OperatingOptions {
  readonly spread?: number;
  readonly fanout?: number;
  readonly load?: Bounds;
  readonly wire?: Bounds;
  readonly slew?: Bounds;
  readonly wireLoad?: boolean;
}

const DEFAULTS = {
  /** In inputs of the smallest inverter: a port drives one gate or a few, and a short wire weighs less than a pin. */
  load: [1, 4],
  wire: [0, 0.5],
  /** What the tables leave out: variation within one chip, and inputs that switch together. */
  spread: 0.1,
  /** With one load for all cells, the spread has to cover their real loads too. */
  spreadAtOneLoad: 0.3,
} as const;

/** Whole units keep padding simple, unless they would let a cell take no time. */
function roundNominal(delay: Bounds): Bounds {
  const tenths = roundOutwards([10 * delay[0], 10 * delay[1]]);
  return delay[0] < 1 ? [tenths[0] / 10, tenths[1] / 10] : roundOutwards(delay);
}

function mapCells(library: Library, change: (cells: readonly Cell[]) => Cell[]): Library {
  const corners = library.corners?.map((corner) => ({ ...corner, cells: change(corner.cells) }));
  return { ...library, cells: change(library.cells), ...(corners && { corners }) };
}

const percent = (fraction: number): string => `±${Math.round(100 * fraction)}%`;

/** The point at which an inverter drives `fanout` of its kind, in the units of the library's file. */
function describePoint({ cells, fileUnits }: Library, fanout: number): string {
  const load = fanout * inputCapacitance(unitCell(cells));
  const slew = slewInChain(unitCell(cells), load);
  const inFileUnits = [load / (fileUnits?.picofarads ?? 1), slew / (fileUnits?.nanoseconds ?? 1)].map((each) =>
    each.toPrecision(3),
  );
  return `a load of ${inFileUnits[0]} and an input transition of ${inFileUnits[1]}, in the library's units`;
}

/** The cells with the delays that they have when each drives the same number of inverters. */
export function atOneLoad(
  cells: readonly Cell[],
  {
    nanoseconds,
    fanout = DEFAULTS.load[1],
    spread = DEFAULTS.spreadAtOneLoad,
  }: { nanoseconds: number; fanout?: number; spread?: number },
): Cell[] {
  const load = fanout * inputCapacitance(unitCell(cells));
  const slew = slewInChain(unitCell(cells), load);
  const point = { load: [load, load], slew: [slew, slew] } as const;
  return cells.map((cell) =>
    withNominalDelays(cell, point, { unitsPerNanosecond: 1 / nanoseconds, spread }, roundOutwards),
  );
}

/** The edges that the smallest inverter gives under the default loads. */
function usualSlew(cells: readonly Cell[], pinLoad: number): Bounds {
  const slews = DEFAULTS.load.map((pins) => slewInChain(unitCell(cells), pins * pinLoad));
  return [Math.min(...slews), Math.max(...slews)];
}

function conditionsOf(library: Library, options: OperatingOptions): Conditions {
  const pinLoad = inputCapacitance(unitCell(library.cells));
  const inPins = ([least, most]: Bounds): Bounds => [least * pinLoad, most * pinLoad];
  return {
    load: options.load ?? inPins(DEFAULTS.load),
    wire: options.wire ?? inPins(DEFAULTS.wire),
    slew: options.slew ?? usualSlew(library.cells, pinLoad),
    spread: options.spread ?? DEFAULTS.spread,
    ...(options.wireLoad !== false && library.wireLoad && { wireLoad: library.wireLoad }),
    pinLoad,
  };
}

/** The library with delays for the cells that have tables, and with the conditions for computing each instance's own. */
export function withConditions(
  library: Library,
  options: OperatingOptions,
): { library: Library; diagnostics: Diagnostic[] } {
  const unused = (['load', 'wire', 'slew'] as const).filter((name) => options[name]);
  const ignored = (why: string): Diagnostic[] =>
    unused.map((name) => ({
      severity: 'warning',
      code: 'library.delays',
      message: `library.${name} has no effect, since ${why}`,
    }));
  const { nanoseconds } = library;
  if (!nanoseconds || !library.cells.some(({ electrical }) => electrical)) {
    return { library, diagnostics: ignored('the library has no tables of delay') };
  }
  const info = (message: string): Diagnostic[] =>
    inputCapacitance(unitCell(library.cells)) > 0 ? [{ severity: 'info', code: 'library.delays', message }] : [];
  const unitsPerNanosecond = 1 / nanoseconds;
  const { fanout } = options;
  if (fanout !== undefined) {
    const spread = options.spread ?? DEFAULTS.spreadAtOneLoad;
    const taken = info(`delays are taken at ${describePoint(library, fanout)}, ${percent(spread)}`);
    return {
      library: mapCells(library, (cells) => atOneLoad(cells, { nanoseconds, fanout, spread })),
      diagnostics: [...ignored('library.fanout is set'), ...taken],
    };
  }
  const conditions = conditionsOf(library, options);
  const { pinLoad, slew, spread } = conditions;
  const typical = { load: [DEFAULTS.load[0] * pinLoad, DEFAULTS.load[1] * pinLoad], slew } as const;
  const nominal = mapCells(library, (cells) =>
    cells.map((cell) => withNominalDelays(cell, typical, { unitsPerNanosecond, spread }, roundNominal)),
  );
  // What drives the inputs may be on the same chip, and so at the same corner, or outside it.
  const corners = nominal.corners?.map((corner) =>
    options.slew ? corner : { ...corner, slew: hullOf([slew, usualSlew(corner.cells, pinLoad)]) },
  );
  const reference = `four inverters make ${describePoint(library, DEFAULTS.load[1])}`;
  return {
    library: { ...nominal, conditions, ...(corners && { corners }) },
    diagnostics: info(`each instance's delay is computed, ${percent(spread)}; ${reference}`),
  };
}
