import { seededRandom } from 'rubato-eda/kernel';
import { advance, initialTimers, type Timer } from './reduction/real-run.ts';
import type { Firing } from './search/schedule.ts';
import type { Machine } from './system/machine.ts';

/** How a run picks a delay: a gate at one of its ends throughout, or anew for each firing. */
const TEMPERS = ['steady', 'restless', 'hasty'] as const;

/**
 * Plays runs with delays at the ends of their bounds, and gives the first that shows a fault or in which the circuit
 * comes to a rest that `isStuck` objects to. It finds a plain fault deep in a design that no search could cover.
 */
export function findFaultyRun(
  machine: Machine,
  firings: number,
  isStuck: (key: Int32Array, enabled: Int32Array) => boolean,
): Firing[] | undefined {
  const { actions } = machine.system;
  const random = seededRandom(1);
  const longest = actions.reduce((most, { lower, upper }) => Math.max(most, upper < Infinity ? upper : lower), 1);
  for (let left = firings, round = 0; left > 0; round++) {
    const temper = TEMPERS[round % TEMPERS.length];
    const slow = actions.map(() => random() < 0.5);
    let now = 0;
    const start = (action: number): Timer => {
      const { lower, upper } = actions[action];
      const late = temper === 'steady' ? slow[action] : random() < (temper === 'hasty' ? 0.05 : 0.5);
      return {
        action,
        ticks: now + (!late ? lower : upper < Infinity ? upper : lower + Math.ceil(4 * longest * random() ** 3)),
      };
    };
    const key = machine.start.slice();
    const running = initialTimers(machine, start);
    const run: Firing[] = [];
    for (left--; run.length < 100 + 8 * actions.length; left--) {
      let next: Timer | undefined;
      let busy = false;
      for (const timer of running.values()) {
        busy ||= actions[timer.action].role === 'circuit';
        if (!next || timer.ticks < next.ticks || (timer.ticks === next.ticks && random() < 0.5)) next = timer;
      }
      if (!busy && isStuck(key, Int32Array.from(running.keys()))) return run;
      // A binding deadline is not missed by a tie, which this order of firings does not respect.
      if (
        !next ||
        (actions[next.action].binding &&
          [...running.values()].some((timer) => timer !== next && timer.ticks === next.ticks))
      )
        break;
      const moves = machine.movesOf(key, next.action);
      now = next.ticks;
      run.push({ move: moves[Math.floor(random() * moves.length)], ticks: now });
      if (advance(machine, key, run[run.length - 1].move, running, start)) return run;
    }
  }
  return undefined;
}
