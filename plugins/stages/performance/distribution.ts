// The probability distributions of delays: uniform within the bounds, a truncated normal, or a constant.
import type { Rule } from 'rubato-eda/model';
import { TRUNCATED_NORMAL } from './tuning.ts';

/** A delay as a random quantity. */
export interface RandomDelay {
  readonly lower: number;
  readonly upper: number;
  readonly mean: number;
  /** The probability that it is at most this long. */
  within(time: number): number;
  quantile(share: number): number;
}

const { pieces, deviations } = TRUNCATED_NORMAL;

function uniform(lower: number, upper: number): RandomDelay {
  const within = (time: number): number => (time >= upper ? 1 : time <= lower ? 0 : (time - lower) / (upper - lower));
  return { lower, upper, mean: (lower + upper) / 2, within, quantile: (share) => lower + share * (upper - lower) };
}

/** Piecewise uniform, which is close enough for an estimate. */
function truncatedNormal(lower: number, upper: number, centre: number, deviation: number): RandomDelay {
  const width = (upper - lower) / pieces;
  const masses = Array.from({ length: pieces }, (_, at) =>
    Math.exp(-(((lower + (at + 0.5) * width - centre) / deviation) ** 2) / 2),
  );
  const total = masses.reduce((a, b) => a + b);
  const below = [0];
  for (const mass of masses) below.push(below[below.length - 1] + mass / total);
  return {
    lower,
    upper,
    mean: masses.reduce((sum, mass, at) => sum + (mass / total) * (lower + (at + 0.5) * width), 0),
    within(time) {
      const place = Math.min(pieces - 1e-9, Math.max(0, (time - lower) / width));
      return below[Math.floor(place)] + ((place % 1) * masses[Math.floor(place)]) / total;
    },
    quantile(share) {
      let at = 0;
      for (let stride = pieces / 2; stride >= 1; stride /= 2) if (below[at + stride] <= share) at += stride;
      return lower + width * (at + ((share - below[at]) * total) / masses[at]);
    },
  };
}

/** `beyond` is how far a delay with neither an upper bound nor a distribution is taken to reach past its lower bound. */
export function randomDelayOf({ delay: [lower, upper], distribution }: Rule, beyond: number): RandomDelay {
  if (!distribution) return uniform(lower, upper === Infinity ? lower + beyond : upper);
  const centre = distribution.kind === 'normal' ? distribution.mean : distribution.value;
  const deviation = distribution.kind === 'normal' ? distribution.deviation : 0;
  const clamp = (time: number): number => Math.min(upper, Math.max(lower, time));
  const from = clamp(centre - deviations * deviation);
  const to = clamp(centre + deviations * deviation);
  return from < to ? truncatedNormal(from, to, centre, deviation) : uniform(from, from);
}
