/**
 * Time separation of events in an unfolding, which gives the timed causality of Jung and Myers, "Direct synthesis of
 * timed circuits from free-choice STGs".
 *
 * Invariant: timing puts one event before another only if it comes strictly earlier under all delays within the bounds.
 */
import { addRow, type RowSet } from 'rubato-eda/kernel';
import { timeScale } from 'rubato-eda/model';
import type { Run } from './unfolding.ts';

/**
 * For each event, the most by which it can come after the given one. Exact, after McMillan and Dill: the paths to the
 * given event are as short as they can be, and all others as long.
 */
function separationsFrom({ events, start }: Run, given: number): Float64Array {
  const before = new Float64Array(events.length + 1).fill(-Infinity);
  before[given + 1] = 0;
  for (let event = given; event >= 0; event--) {
    for (const [cause, [lower]] of events[event].causes)
      before[cause + 1] = Math.max(before[cause + 1], before[event + 1] + lower);
  }
  const after = new Float64Array(events.length + 1);
  after[0] = start === 'together' ? -before[0] : Infinity;
  for (let event = 0; event < events.length; event++) {
    let latest = -Infinity;
    for (const [cause, [, upper]] of events[event].causes) latest = Math.max(latest, after[cause + 1] + upper);
    after[event + 1] = Math.min(latest, -before[event + 1]);
  }
  return after.subarray(1);
}

/** Whole numbers add up exactly, so no error of rounding can put two events in order that may tie. */
function inTicks(run: Run): Run {
  const { toTicks } = timeScale(run.events.flatMap(({ causes }) => causes.flatMap(([, delay]) => delay)));
  const events = run.events.map((event) => ({
    ...event,
    causes: event.causes.map(([cause, [lower, upper]]) => [cause, [toTicks(lower), toTicks(upper)]] as const),
  }));
  return { ...run, events };
}

/** For each event, itself and all that must have happened by then, through causes or through timing alone. */
export function pastsOf(given: Run): RowSet[] {
  const run = inTicks(given);
  const { events, start } = run;
  const pasts: RowSet[] = [];
  for (const [event, { causes }] of events.entries()) {
    const past = new Int32Array((events.length + 31) >>> 5);
    addRow(past, event);
    for (const [cause] of causes)
      for (let word = 0; cause >= 0 && word < past.length; word++) past[word] |= pasts[cause][word];
    if (start !== 'untimed')
      for (const [other, most] of separationsFrom(run, event).entries()) if (most < 0) addRow(past, other);
    pasts.push(past);
  }
  return pasts;
}
