/**
 * A closed interval of time in the specification's unit; the upper end may be `Infinity`.
 * Bounds have at most six decimals. Engines scale them to integers before they compute.
 */
export type Bounds = readonly [lower: number, upper: number];

export const UNBOUNDED: Bounds = [0, Infinity];

const MILLIONTHS = 1e6;
const LARGEST_DELAY = 1e9;

export function isUnbounded([lower, upper]: Bounds): boolean {
  return lower === 0 && upper === Infinity;
}

export function sameBounds(a: Bounds, b: Bounds): boolean {
  return a[0] === b[0] && a[1] === b[1];
}

const millionths = (time: number): number => Math.round(time * MILLIONTHS);

export function addBounds(a: Bounds, b: Bounds): Bounds {
  const add = (x: number, y: number): number => (millionths(x) + millionths(y)) / MILLIONTHS;
  return [add(a[0], b[0]), add(a[1], b[1])];
}

/** Why these are no valid bounds, if they are not. */
export function delayProblem([lower, upper]: Bounds): string | undefined {
  if (!(lower >= 0 && lower < Infinity)) return 'the lower bound must be a finite number, 0 or more';
  if (!(upper >= lower)) return `the upper bound ${upper} is below the lower bound ${lower}`;
  for (const time of upper === Infinity ? [lower] : [lower, upper]) {
    if (time > LARGEST_DELAY) return `the delay ${time} is above the limit of ${LARGEST_DELAY}`;
    if (millionths(time) / MILLIONTHS !== time) return `the delay ${time} has more than six decimals`;
  }
  return undefined;
}

export function formatBounds([lower, upper]: Bounds): string {
  return `[${lower},${upper === Infinity ? 'inf' : upper}]`;
}

/** Exact conversion between times and whole ticks. */
export interface TimeScale {
  toTicks(time: number): number;
  toTime(ticks: number): number;
}

/** The coarsest scale on which all the given times are whole. */
export function timeScale(times: Iterable<number>): TimeScale {
  let tick = 0;
  for (const time of times) {
    if (time === Infinity) continue;
    for (let rest = millionths(time); rest > 0; ) [tick, rest] = [rest, tick % rest];
  }
  tick ||= MILLIONTHS;
  return { toTicks: (time) => millionths(time) / tick, toTime: (ticks) => (ticks * tick) / MILLIONTHS };
}

/** The smallest bounds that hold all the given ones; unbounded if there are none. */
export function hullOf(all: readonly Bounds[]): Bounds {
  return all.length === 0 ? UNBOUNDED : all.reduce((a, b) => [Math.min(a[0], b[0]), Math.max(a[1], b[1])]);
}

/** The nearest hundredths that hold a range. A delay that would become 0 keeps four more digits. */
export function roundToHundredths([lower, upper]: Bounds): Bounds {
  const steps = lower > 0 && lower < 0.01 ? MILLIONTHS : 100;
  // Clears the error of binary fractions, so that 0.07 stays 0.07.
  const inSteps = (time: number): number => Number((time * steps).toPrecision(14));
  return [Math.floor(inSteps(lower)) / steps, Math.ceil(inSteps(upper)) / steps];
}

/** Finer than any delay is known, and coarse enough to keep the ticks of a design within an engine's integers. */
const DIGITS_KEPT = 4;

/** The nearest bounds of four digits, and four decimals at most, that hold a range. One that would become 0 keeps six. */
export function roundToDigits([lower, upper]: Bounds): Bounds {
  const round = (time: number, outwards: (steps: number) => number): number => {
    if (time === 0 || time === Infinity) return time;
    const magnitude = Math.floor(Math.log10(time));
    const decimals = Math.min(DIGITS_KEPT, Math.max(0, DIGITS_KEPT - 1 - magnitude));
    const steps = magnitude < -DIGITS_KEPT ? MILLIONTHS : 10 ** decimals;
    return outwards(Number((time * steps).toPrecision(14))) / steps;
  };
  return [round(lower, Math.floor), round(upper, Math.ceil)];
}
