/**
 * The price of time for a circuit in the making, from a short timed walk through its state graph.
 *
 * Invariant: the n-th edge of a wire takes the same share of its mean delay in every walk, so that two circuits differ by
 * their structure and not by chance.
 */
import { seededRandom } from 'rubato-eda/kernel';
import { type Bounds, type Cell, hullOf, type Net, transitionDelay } from 'rubato-eda/model';
import type { Behaviour } from '../independent/behaviour.ts';
import { CONNECTION } from '../independent/matcher.ts';
import type { Haste, Priced } from '../independent/options.ts';
import { type Hurry, PACE } from './tuning.ts';

/** A prime, so that the wires, which start at different places, do not fall into step. */
const DRAWS = 1021;
const SHARES = Float64Array.from({ length: DRAWS }, seededRandom(1)).map((draw) => 1 + PACE.spread * (2 * draw - 1));

const meanOf = ([lower, upper]: Bounds): number =>
  upper === Infinity ? lower + PACE.unboundedMean : (lower + upper) / 2;

const delayOfCell = (cell: Cell): number =>
  cell === CONNECTION ? 0 : (meanOf(cell.outputs[0].rise) + meanOf(cell.outputs[0].fall)) / 2;

/** The time in which each signal of the specification has two edges on average. `delays` are the means, by wire. */
export function paceOf({ wires, start, target, flips }: Behaviour, delays: readonly number[]): number {
  const isCounted = wires.map(({ role }) => role !== 'free');
  const signals = isCounted.filter(Boolean).length;
  const due = new Float64Array(wires.length);
  const excitedAt = new Int32Array(wires.length).fill(-2);
  const draws = Int32Array.from(wires.keys(), (wire) => wire * PACE.edgesPerSignal * 2);
  const edges = PACE.edgesPerSignal * signals;
  let [state, now, counted] = [0, 0, 0];
  // Hidden signals might switch for ever.
  for (let step = 0; counted < edges && step < edges * wires.length && start[state] < start[state + 1]; step++) {
    let first = start[state];
    for (let edge = first; edge < start[state + 1]; edge++) {
      const wire = flips[edge];
      if (excitedAt[wire] !== step - 1) due[wire] = now + delays[wire] * SHARES[draws[wire]++ % DRAWS];
      excitedAt[wire] = step;
      if (due[wire] < due[flips[first]]) first = edge;
    }
    const fired = flips[first];
    now = due[fired];
    excitedAt[fired] = -2;
    if (isCounted[fired]) counted++;
    state = target[first];
  }
  return counted > 0 ? (2 * signals * now) / counted : 0;
}

export function hasteOf(spec: Net, inverter: Cell, { outputInverter, perEdge }: Hurry): Haste {
  const inputDelays = new Map(
    spec.signals.map(({ name }, signal) => {
      const delays = spec.transitions.filter((each) => each.signal === signal).map(transitionDelay);
      return [name, delays.length > 0 ? meanOf(hullOf(delays)) : 0];
    }),
  );
  const unit = delayOfCell(inverter) || 1;
  const delayOf = ({ option: { cell, inverted }, isBuilt }: Priced, polarity: number): number => {
    if (!cell) return PACE.levels.noCell * unit;
    const own = delayOfCell(cell) + (inverted === polarity ? 0 : unit);
    return isBuilt ? own : own + (PACE.levels.noInverter - 1) * unit;
  };
  return {
    outputInverter,
    priceOfTime({ behaviour, polarities, priced }) {
      const delays = priced.map((each, wire) =>
        each ? delayOf(each, polarities[wire]) : (inputDelays.get(behaviour.wires[wire].name) ?? 0),
      );
      return (perEdge * (inverter.area || 1) * paceOf(behaviour, delays)) / unit;
    },
  };
}
