// One way to build a signal as one cell, and what it costs under the polarities of the nets.
import type { Bit, Cell } from 'rubato-eda/model';
import type { Behaviour } from './behaviour.ts';
import type { Literal, Support } from './supports.ts';
import { PRICES } from './tuning.ts';

export interface Option {
  /** Absent if no cell fits, and the area is an estimate. */
  readonly cell?: Cell;
  readonly area: number;
  /** The cell gives the complement of the signal. */
  readonly inverted: Bit;
  /** What each pin must carry. A pin that reads the signal itself has the cell's own output or its complement. */
  readonly pins: readonly (readonly [pin: string, literal: Literal])[];
  /** The distinct literals of other wires among those. */
  readonly literals: readonly Literal[];
  /** Some pin needs the complement of the cell's own output, so that an inverter must follow the cell. */
  readonly needsInverter: boolean;
}

export interface Choices {
  readonly options: readonly Option[];
  /** Of the next value. */
  readonly supports: readonly Support[];
}

/** By wire, 1 if its net carries the complement of the signal. */
export type Polarities = readonly Bit[];

export const missingInverters = ({ literals }: Option, polarities: Polarities): Literal[] =>
  literals.filter((literal) => (literal & 1) !== polarities[literal >> 1]);

/** What a search pays for an inverter. */
export interface InverterPrices {
  readonly inverterArea: number;
  /** For one after a cell, which also delays every edge of its signal. */
  readonly outputInverter: number;
}

export interface Priced {
  readonly option: Option;
  readonly cost: number;
  /** It has a cell, and every net that the cell needs. */
  readonly isBuilt: boolean;
}

/** What makes a search weigh time beside area. */
export interface Haste {
  /** The price of an inverter after a cell, in areas of an inverter. */
  readonly outputInverter: number;
  /** In units of area. */
  priceOfTime(circuit: {
    readonly behaviour: Behaviour;
    readonly polarities: Polarities;
    readonly priced: readonly (Priced | undefined)[];
  }): number;
}

export function priceOf(option: Option, wire: number, polarities: Polarities, prices: InverterPrices): Priced {
  if (!option.cell) return { option, cost: option.area, isBuilt: false };
  const isInverted = option.inverted !== polarities[wire];
  let missing = option.needsInverter && !isInverted ? 1 : 0;
  for (const literal of option.literals) if ((literal & 1) !== polarities[literal >> 1]) missing++;
  const cost =
    option.area + (isInverted ? prices.outputInverter : 0) + prices.inverterArea * PRICES.missingInverter * missing;
  return { option, cost, isBuilt: missing === 0 };
}

export function cheapest({ options }: Choices, wire: number, polarities: Polarities, prices: InverterPrices): Priced {
  let best = priceOf(options[0], wire, polarities, prices);
  for (let at = 1; at < options.length; at++) {
    if (options[at].area >= best.cost) continue;
    const priced = priceOf(options[at], wire, polarities, prices);
    if (priced.cost < best.cost) best = priced;
  }
  return best;
}
