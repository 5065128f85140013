import type { Rule } from 'rubato-eda/model';

/** A delay as a random quantity. */
export interface Spread {
  readonly lower: number;
  readonly upper: number;
  readonly mean: number;
  /** The probability that it is at most this long. */
  within(time: number): number;
  quantile(share: number): number;
}

const TABLE_STEPS = 512;
const DEVIATIONS = 6;

function uniform(lower: number, upper: number): Spread {
  const within = (time: number): number => (time >= upper ? 1 : time <= lower ? 0 : (time - lower) / (upper - lower));
  return { lower, upper, mean: (lower + upper) / 2, within, quantile: (share) => lower + share * (upper - lower) };
}

/** Piecewise uniform, which is close enough for an estimate. */
function truncatedNormal(lower: number, upper: number, centre: number, deviation: number): Spread {
  const step = (upper - lower) / TABLE_STEPS;
  const masses = Array.from({ length: TABLE_STEPS }, (_, at) =>
    Math.exp(-(((lower + (at + 0.5) * step - centre) / deviation) ** 2) / 2),
  );
  const total = masses.reduce((a, b) => a + b);
  const below = [0];
  for (const mass of masses) below.push(below[below.length - 1] + mass / total);
  return {
    lower,
    upper,
    mean: masses.reduce((sum, mass, at) => sum + (mass / total) * (lower + (at + 0.5) * step), 0),
    within(time) {
      const place = Math.min(TABLE_STEPS - 1e-9, Math.max(0, (time - lower) / step));
      return below[Math.floor(place)] + ((place % 1) * masses[Math.floor(place)]) / total;
    },
    quantile(share) {
      let at = 0;
      for (let stride = TABLE_STEPS / 2; stride >= 1; stride /= 2) if (below[at + stride] <= share) at += stride;
      return lower + step * (at + ((share - below[at]) * total) / masses[at]);
    },
  };
}

/** `beyond` is how far a delay with neither an upper bound nor a distribution is taken to reach past its lower bound. */
export function spreadOf({ delay: [lower, upper], distribution }: Rule, beyond: number): Spread {
  if (!distribution) return uniform(lower, upper === Infinity ? lower + beyond : upper);
  const [centre, deviation] =
    distribution.kind === 'normal' ? [distribution.mean, distribution.deviation] : [distribution.value, 0];
  const clamp = (time: number): number => Math.min(upper, Math.max(lower, time));
  const from = clamp(centre - DEVIATIONS * deviation);
  const to = clamp(centre + DEVIATIONS * deviation);
  return from < to ? truncatedNormal(from, to, centre, deviation) : uniform(from, from);
}
