/**
 * Simulation with delays at the ends of their bounds, which finds a plain fault deep in a design that no search could
 * cover.
 *
 * Invariant: each run is one that the timed model allows, so a fault on it is real. Finding none proves nothing.
 */
import { seededRandom } from 'rubato-eda/kernel';
import { advance, initialTimers, type Timer } from './reduction/real-run.ts';
import type { Firing } from './search/schedule.ts';
import type { Machine } from './system/machine.ts';
import { RANDOM_RUNS } from './tuning.ts';

/** The first run that shows a fault, or in which the circuit comes to a rest that `isStuck` objects to. */
export function findFaultyRun(
  machine: Machine,

  isStuck: (key: Int32Array, enabled: Int32Array) => boolean,
): Firing[] | undefined {
  const { actions } = machine.system;
  const random = seededRandom(1);
  const longest = actions.reduce((most, { lower, upper }) => Math.max(most, upper < Infinity ? upper : lower), 1);
  const { firings, firingsPerRun, delayPolicies, unboundedInDelays } = RANDOM_RUNS;
  const runLength = firingsPerRun.base + firingsPerRun.perAction * actions.length;
  let left = firings.base + firings.perAction * actions.length;
  for (let round = 0; left > 0; round++) {
    const { lateChance, fixed } = delayPolicies[round % delayPolicies.length];
    const slow = actions.map(() => random() < lateChance);
    const drawDelay = (action: number): number => {
      const { lower, upper } = actions[action];
      const late = fixed ? slow[action] : random() < lateChance;
      if (!late) return lower;
      return upper < Infinity ? upper : lower + Math.ceil(unboundedInDelays * longest * random() ** 3);
    };
    let now = 0;
    const start = (action: number): Timer => ({ action, ticks: now + drawDelay(action) });
    const key = machine.start.slice();
    const running = initialTimers(machine, start);
    const run: Firing[] = [];
    // A run counts even if nothing fires in it, so that the search ends.
    left--;
    for (; run.length < runLength; left--) {
      let next: Timer | undefined;
      let busy = false;
      for (const timer of running.values()) {
        busy ||= actions[timer.action].role === 'circuit';
        if (!next || timer.ticks < next.ticks || (timer.ticks === next.ticks && random() < 0.5)) next = timer;
      }
      if (!busy && isStuck(key, Int32Array.from(running.keys()))) return run;
      if (!next) break;
      // A binding deadline is not missed by a tie, which this order of firings does not respect.
      const isTied = (timer: Timer): boolean => timer !== next && timer.ticks === next.ticks;
      if (actions[next.action].binding && [...running.values()].some(isTied)) break;
      const moves = machine.movesOf(key, next.action);
      now = next.ticks;
      const move = moves[Math.floor(random() * moves.length)];
      run.push({ move, ticks: now });
      const faulty = advance(machine, key, move, running, start);
      if (faulty) return run;
    }
  }
  return undefined;
}
