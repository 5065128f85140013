/**
 * Tells from random runs that a system has far more states than a search may list, by capture and recapture. Some runs mark
 * the states that they pass, and others count how often they meet a marked one. Runs favour the likely states, so the
 * estimate errs on the small side.
 */
import { KeyTable, seededRandom } from 'rubato-eda/kernel';
import { advance, initialTimers, type Timer } from './reduction/real-run.ts';
import type { Machine } from './system/machine.ts';
import { SIZE_ESTIMATE } from './tuning.ts';

/** Visits the states of one timed run after its start-up, which all runs share. False if it ends early. */
function playRun(machine: Machine, random: () => number, visit: (key: Int32Array) => void): boolean {
  const { actions } = machine.system;
  const longest = actions.reduce((most, { lower, upper }) => Math.max(most, upper < Infinity ? upper : lower), 1);
  let now = 0;
  const start = (action: number): Timer => {
    const { lower, upper } = actions[action];
    // Delays at the ends of their bounds, and very uneven ones, reach the states that even ones make rare.
    if (upper === Infinity) return { action, ticks: now + lower + longest * random() ** -SIZE_ESTIMATE.unevenness };
    return { action, ticks: now + (random() < 1 / 2 ? lower : upper) };
  };
  const key = machine.start.slice();
  const running = initialTimers(machine, start);
  for (let firing = -SIZE_ESTIMATE.startUp; firing < SIZE_ESTIMATE.firings; firing++) {
    let next: Timer | undefined;
    for (const timer of running.values())
      if (!next || timer.ticks < next.ticks || (timer.ticks === next.ticks && random() < 1 / 2)) next = timer;
    if (!next) return false;
    now = next.ticks;
    const moves = machine.movesOf(key, next.action);
    if (advance(machine, key, moves[Math.floor(random() * moves.length)], running, start)) return false;
    if (firing >= 0) visit(key);
  }
  return true;
}

/** False also where a run meets a fault, which the search should be left to find. */
export function seemsLargerThan(machine: Machine, states: number): boolean {
  const { runs, firings, leastFreshShare } = SIZE_ESTIMATE;
  const random = seededRandom(1);
  const playAll = (visit: (key: Int32Array) => void): boolean =>
    Array.from({ length: runs }).every(() => playRun(machine, random, visit));
  const marked = new KeyTable(machine.words);
  if (!playAll((key) => marked.add(key)) || marked.size < leastFreshShare * runs * firings) return false;
  let met = 0;
  const isPlayed = playAll((key) => {
    if (marked.find(key) >= 0) met++;
  });
  return isPlayed && (marked.size * runs * firings) / (met + 1) > states;
}
