/**
 * Boolean matching with don't-cares. Every unate cell is listed as the monotone functions that it gives of up to six
 * literals, under each way to put those on its pins, with and without an inverter after it.
 */
import { type Bit, type Cell, evaluate, type Formula, mayShort, nextValue, support } from 'rubato-eda/model';
import type { Support } from './supports.ts';
import { SUPPORTS } from './tuning.ts';

/** A function of some pins of a cell. The cell's own output among them is state that it keeps inside. */
export interface Shape {
  readonly pins: readonly string[];
  /** For each pin, 1 if the function falls as the pin rises. */
  readonly signs: readonly Bit[];
  /** Of the pins' values, each inverted where its sign is 1, which makes it monotone. */
  readonly table: string;
}

/** One way to compute a function with a shape. */
export interface Fit<Owner> {
  readonly owner: Owner;
  readonly shape: Shape;
  /** The shape gives the complement of the function. */
  readonly inverted: Bit;
  /** For each pin, the position of its literal in the support. */
  readonly positions: readonly number[];
}

/** Nothing if the formula is not unate in each name, or has too many. */
export function shapeOf(formula: Formula): Shape | undefined {
  const pins = support(formula);
  if (pins.length > SUPPORTS.widestCell) return undefined;
  const rows = Array.from({ length: 2 ** pins.length }, (_, row) =>
    evaluate(formula, (pin) => ((row >> pins.indexOf(pin)) & 1 ? 1 : 0)),
  );
  const moves = (at: number, from: Bit): boolean =>
    rows.some((value, row) => !((row >> at) & 1) && value === from && rows[row | (1 << at)] !== from);
  if (pins.some((_, at) => moves(at, 0) === moves(at, 1))) return undefined;
  const signs = pins.map((_, at): Bit => (moves(at, 1) ? 1 : 0));
  const negative = signs.reduce((mask: number, sign, at) => mask | (sign << at), 0);
  return { pins, signs, table: rows.map((_, row) => rows[row ^ negative]).join('') };
}

/** The next value of a cell that cannot short, if it reads all its pins. */
export function shapeOfCell({ inputs, outputs: [output] }: Cell): Shape | undefined {
  if (mayShortAtAll(output, inputs)) return undefined;
  const shape = shapeOf(nextValue(output, output.pin));
  return shape && inputs.every((pin) => shape.pins.includes(pin)) ? shape : undefined;
}

function mayShortAtAll(output: Cell['outputs'][number], inputs: readonly string[]): boolean {
  if (!('set' in output)) return false;
  if (inputs.length > SUPPORTS.widestCell) return true;
  return Array.from({ length: 2 ** inputs.length }).some((_, row) =>
    mayShort(output, new Map(inputs.map((pin, at): [string, Bit] => [pin, (row >> at) & 1 ? 1 : 0]))),
  );
}

/** A truth table of six variables at most. */
type Words = [low: number, high: number];

function wordsOf(rows: Iterable<number>): Words {
  const words: Words = [0, 0];
  for (const row of rows) words[row >> 5] |= 1 << row;
  return words;
}

/** Every way to give each pin one of some variables, so that each variable has a pin. */
function* assignments(pins: number, variables: number, given: number[] = []): Generator<number[]> {
  const unused = variables - new Set(given).size;
  if (unused > pins - given.length) return;
  if (given.length === pins) yield given;
  else
    for (let variable = 0; variable < variables; variable++) yield* assignments(pins, variables, [...given, variable]);
}

/** No cell is worth having with more pins than this tied to others. */
const MOST_REPEATED_PINS = 2;

interface Entry<Owner> {
  readonly words: Words;
  readonly fits: Fit<Owner>[];
}

export class ShapeTable<Owner> {
  private readonly shapes: readonly { readonly owner: Owner; readonly shape: Shape; readonly state?: string }[];
  private readonly inversions: readonly Bit[];
  private readonly entries: Entry<Owner>[][] = [];
  private readonly known = new Map<string, Fit<Owner>[]>();
  private readonly placements = new Map<string, { positions: number[]; words: Words }[]>();

  /** The best shapes first: of those that do the same with the same polarities, only the first is kept. */
  constructor(shapes: ShapeTable<Owner>['shapes'], inversions: readonly Bit[]) {
    this.shapes = shapes;
    this.inversions = inversions;
  }

  /** The fits of a support. `own` is the position of the function's own value, which alone can be a cell's state. */
  fitsOf({ literals, on, off }: Support, own: number): readonly Fit<Owner>[] {
    const count = literals.length;
    if (count > SUPPORTS.widestCell) return [];
    const [[onLow, onHigh], [offLow, offHigh]] = [wordsOf(on), wordsOf(off)];
    const key = `${count} ${own} ${onLow} ${onHigh} ${offLow} ${offHigh}`;
    let fits = this.known.get(key);
    if (fits) return fits;
    this.entries[count] ??= this.listEntries(count);
    const byPolarities = new Map<string, Fit<Owner>>();
    const order = (fit: Fit<Owner>): number => this.shapes.findIndex(({ shape }) => shape === fit.shape);
    const matching = this.entries[count].filter(
      ({ words: [low, high] }) =>
        (onLow & ~low) === 0 && (onHigh & ~high) === 0 && !(offLow & low) && !(offHigh & high),
    );
    const ranked = matching.flatMap((entry) => entry.fits.map((fit) => ({ fit, index: order(fit) })));
    for (const { fit, index } of ranked.sort((a, b) => a.index - b.index)) {
      const { state } = this.shapes[index];
      if (state !== undefined && fit.positions[fit.shape.pins.indexOf(state)] !== own) continue;
      const polarities = this.keyOf(fit, index);
      if (!byPolarities.has(polarities)) byPolarities.set(polarities, fit);
    }
    fits = [...byPolarities.values()];
    this.known.set(key, fits);
    return fits;
  }

  private keyOf({ shape, inverted, positions }: Fit<Owner>, index: number): string {
    const negative = positions.reduce((mask, position, pin) => mask | (shape.signs[pin] << position), 0);
    return `${inverted} ${negative} ${this.shapes[index].state !== undefined}`;
  }

  private listEntries(count: number): Entry<Owner>[] {
    const entries = new Map<string, Entry<Owner>>();
    for (const { owner, shape, state } of this.shapes) {
      const { pins, signs } = shape;
      if (pins.length < count || pins.length > count + MOST_REPEATED_PINS) continue;
      for (const inverted of this.inversions) {
        const seen = new Set<string>();
        for (const { positions, words } of this.placementsOf(shape, inverted, count)) {
          const negative = positions.reduce((mask, position, pin) => mask | (signs[pin] << position), 0);
          // One net cannot serve as both polarities of a literal.
          if (positions.some((position, pin) => ((negative >> position) & 1) !== signs[pin])) continue;
          const key = words.join();
          const distinct = `${key} ${negative} ${state && positions[pins.indexOf(state)]}`;
          if (seen.has(distinct)) continue;
          seen.add(distinct);
          const entry = entries.get(key) ?? { words, fits: [] };
          entry.fits.push({ owner, shape, inverted, positions });
          entries.set(key, entry);
        }
      }
    }
    return [...entries.values()];
  }

  /** The function that each assignment gives. With an inverter it is the dual, of the opposite literals. */
  private placementsOf({ pins, table }: Shape, inverted: Bit, count: number): { positions: number[]; words: Words }[] {
    const key = `${table} ${inverted} ${count}`;
    const rows = Array.from({ length: 2 ** count }, (_, row) => row);
    const all =
      this.placements.get(key) ??
      [...assignments(pins.length, count)].map((positions) => {
        const holds = (row: number): boolean => {
          let index = 0;
          for (let pin = 0; pin < positions.length; pin++) index |= (((row >> positions[pin]) & 1) ^ inverted) << pin;
          return Number(table[index]) !== inverted;
        };
        return { positions, words: wordsOf(rows.filter(holds)) };
      });
    this.placements.set(key, all);
    return all;
  }
}
