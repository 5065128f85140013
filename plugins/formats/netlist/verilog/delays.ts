import type { Locator } from 'rubato-eda';
import { type Bounds, delayProblem, type Gate } from 'rubato-eda/model';
import type { Module, Timescale, WrittenDelay } from './tree.ts';

export type Delay = Pick<Gate, 'rise' | 'fall'>;

/** The power of ten of a nanosecond. */
const NANO = -9;
/** Bounds have six decimals. */
const MILLIONTHS = 1e6;
/** A double has almost 16 digits; those beyond 15 are the noise of arithmetic. */
const exact = (value: number): number => Number(value.toPrecision(15));

/** Turns the delays of a file into the specification's unit. */
export class DelayScale {
  private readonly locator: Locator;
  private readonly nanoseconds: number;
  private readonly hasTimescale: boolean;
  private announced = false;

  /** `nanoseconds` is the specification's unit. It matters only in a file with a timescale. */
  constructor(modules: readonly Module[], nanoseconds: number, locator: Locator) {
    this.locator = locator;
    this.nanoseconds = nanoseconds;
    this.hasTimescale = modules.some(({ timescale }) => timescale);
  }

  convert({ at, rise, fall }: WrittenDelay, { name, timescale }: Module): Delay {
    if (this.hasTimescale && !timescale) {
      const message = `${name} has delays and no timescale, while other modules have one`;
      throw this.locator.error(at, 'netlist.invalid', message, 'Put a `timescale before it.');
    }
    const bounds = (figures: readonly number[]): Bounds => {
      if (figures[0] > figures[figures.length - 1])
        throw this.locator.error(at, 'netlist.invalid', 'the least delay is above the greatest');
      const times = figures.map((figure) => (timescale ? this.scaled(figure, timescale, at) : figure));
      const lower = Math.floor(exact(Math.min(...times) * MILLIONTHS)) / MILLIONTHS;
      const upper = Math.ceil(exact(Math.max(...times) * MILLIONTHS)) / MILLIONTHS;
      const problem = upper === Infinity ? 'this delay is too long' : delayProblem([lower, upper]);
      if (problem) throw this.locator.error(at, 'netlist.invalid', problem);
      return [lower, upper];
    };
    const rising = bounds(rise);
    return { rise: rising, fall: fall === rise ? rising : bounds(fall) };
  }

  /** A simulator first rounds a delay to the precision of its module. */
  private scaled(figure: number, { unit, precision }: Timescale, at: number): number {
    const stepsPerUnit = 10 ** (unit - precision);
    const steps = Math.round(figure * stepsPerUnit);
    if (steps !== exact(figure * stepsPerUnit)) {
      const message = `the precision of the timescale rounds the delay ${figure} to ${steps / stepsPerUnit}`;
      this.locator.warn(at, 'netlist.timescale', message);
    }
    if (!this.announced && (unit !== NANO || this.nanoseconds !== 1)) {
      this.announced = true;
      this.locator.diagnostics.push({
        severity: 'info',
        code: 'netlist.timescale',
        message: `delays follow their timescale, with ${this.nanoseconds} ns as the unit of the specification`,
        hint: 'netlist.nanoseconds sets another.',
        ...this.locator.origin(at),
      });
    }
    return (steps * 10 ** (precision - NANO)) / this.nanoseconds;
  }
}
