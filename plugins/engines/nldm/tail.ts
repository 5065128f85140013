// How much slower an edge is when the driver is taken as a ramp behind a resistance, as timing tools take it on a net that
// has one. The ramp is chosen so that the first half of the edge is that of the table; the second half then has a tail.
// Times here are in units of the driver's RC time constant.
import type { Bounds, WireLoad } from 'rubato-eda/model';

/** Ramps from next to a step to next to no tail, in steps that are close enough to interpolate between. */
const RAMPS = Array.from({ length: 57 }, (_, at) => 2 ** (at / 4 - 7));
/** Each halves the interval, which leaves less than a millionth of the time constant. */
const BISECTIONS = 30;
/** So long after the ramp has ended, the edge is past any threshold. */
const SETTLED = 20;

const response = (time: number): number => (time > 0 ? time + Math.expm1(-time) : 0);

function timeToReach(level: number, ramp: number): number {
  let early = 0;
  let late = ramp + SETTLED;
  for (let round = 0; round < BISECTIONS; round++) {
    const time = (early + late) / 2;
    if (response(time) - response(time - ramp) < level * ramp) early = time;
    else late = time;
  }
  return late;
}

/** From a table's slew and the driver's time constant to the slew with its tail, which is never less. */
export type Tail = (slew: number, timeConstant: number) => number;

function tailBetween([lower, upper]: Bounds): Tail {
  const middle = (lower + upper) / 2;
  const points = RAMPS.map((ramp) => {
    const start = timeToReach(lower, ramp);
    const tabled = 2 * (timeToReach(middle, ramp) - start);
    return { tabled, stretch: Math.max(1, (timeToReach(upper, ramp) - start) / tabled) };
  });
  return (slew, timeConstant) => {
    const tabled = slew / timeConstant;
    const next = timeConstant > 0 ? points.findIndex((point) => point.tabled >= tabled) : -1;
    if (next < 0) return slew;
    if (next === 0) return slew * points[0].stretch;
    const before = points[next - 1];
    const after = points[next];
    const share = (tabled - before.tabled) / (after.tabled - before.tabled);
    return slew * (before.stretch + share * (after.stretch - before.stretch));
  };
}

const known = new Map<string, Tail>();

export function tailOf({ slewThresholds, slewDerate }: WireLoad): Tail {
  const tail = known.get(String(slewThresholds)) ?? tailBetween(slewThresholds);
  known.set(String(slewThresholds), tail);
  return (slew, timeConstant) => tail(slew * slewDerate, timeConstant) / slewDerate;
}
