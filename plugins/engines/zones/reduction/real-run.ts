/**
 * Turns a path of the reduced search, whose firings are only partly ordered, into a timed run for a trace.
 *
 * Invariant: the run is played on the machine with every delay within its bounds, so it is real. If it does not end as
 * the path did, there is no trace, and the full search has to decide.
 */
import { earliestTimes, type Firing, type Precedence } from '../search/schedule.ts';

import { holds } from '../system/condition.ts';
import type { Machine, Move } from '../system/machine.ts';
import { append, graceTicks } from '../system/system.ts';
import { REDUCTION } from '../tuning.ts';

export class NoRealRun extends Error {}

interface ReducedFiring {
  readonly move: Move;
  /** The actions that it came before. */
  readonly ready: readonly number[];
}

export interface Timer {
  readonly action: number;
  ticks: number;
  /** Where on a reduced path it fires, if it does. */
  position?: number;
}

/** Fires a move, and tells of each timer that starts or ends. Says whether the move showed a fault. */
export function advance(
  machine: Machine,
  key: Int32Array,
  move: Move,
  running: Map<number, Timer>,
  start: (action: number) => Timer,
): boolean {
  const faulty = machine.apply(key.slice(), move, key);
  for (const action of move.affected) {
    if (!holds(machine.system.actions[action].condition, key)) running.delete(action);
    else if (!running.has(action) || move.restarts.has(action)) running.set(action, start(action));
  }
  return faulty;
}

export function initialTimers(machine: Machine, start: (action: number) => Timer): Map<number, Timer> {
  return new Map(
    machine.system.actions.flatMap(({ condition }, action) =>
      holds(condition, machine.start) ? [[action, start(action)]] : [],
    ),
  );
}

/** A time for every timer along a reduced path, by action and in order. */
function scheduleTimers(machine: Machine, path: readonly ReducedFiring[]): Map<number, Timer[]> {
  const { actions } = machine.system;
  const nodes = new Map<Timer | undefined, number>([[undefined, 0]]);
  const nodeOf = (timer?: Timer): number => nodes.get(timer) ?? 0;
  const precedences: Precedence[] = [];
  const timersOf = new Map<number, Timer[]>();
  let cause: Timer | undefined;
  const start = (action: number): Timer => {
    const timer = { action, ticks: 0 };
    const node = nodes.size;
    nodes.set(timer, node);
    append(timersOf, action, timer);
    precedences.push([nodeOf(cause), node, actions[action].lower]);
    if (actions[action].upper < Infinity) precedences.push([node, nodeOf(cause), -actions[action].upper]);
    return timer;
  };
  const key = machine.start.slice();
  const running = initialTimers(machine, start);
  for (const [index, { move, ready }] of path.entries()) {
    cause = running.get(move.action);
    if (cause) cause.position = index;
    for (const other of ready) {
      const grace = actions[move.action].binding ? graceTicks(actions[other]) : 0;
      precedences.push([nodeOf(cause), nodeOf(running.get(other)), -grace]);
    }
    advance(machine, key, move, running, start);
  }
  const times = earliestTimes(precedences, nodes.size);
  if (!times) throw new NoRealRun();
  for (const [timer, node] of nodes) if (timer) timer.ticks = times[node];
  return timersOf;
}

/**
 * Plays a reduced path in order of time, with all that it left out firing as late as it may. The result is a run by
 * construction. It ends with the first fault, or if none is `expected`, with the last firing of the path.
 */
export function realRun(machine: Machine, path: readonly ReducedFiring[], expected: boolean): Firing[] {
  const { actions } = machine.system;
  const timersOf = scheduleTimers(machine, path);
  let now = 0;
  const start = (action: number): Timer => {
    const { lower, upper } = actions[action];
    const scheduled = timersOf.get(action)?.shift();
    const fires = scheduled && (scheduled.position !== undefined || upper < Infinity);
    return {
      action,
      position: scheduled?.position,
      ticks: fires ? Math.min(now + upper, Math.max(now + lower, scheduled.ticks)) : now + upper,
    };
  };
  const key = machine.start.slice();
  const running = initialTimers(machine, start);
  const run: Firing[] = [];
  const closing = expected && actions[path[path.length - 1].move.action].binding;
  const dueAt = ({ action, ticks, position }: Timer): number =>
    ticks + (closing && position === undefined ? graceTicks(actions[action]) : 0);
  for (let left = path.length; left > 0 && run.length < path.length + REDUCTION.mostExtraFirings; ) {
    const [next] = [...running.values()].sort(
      (a, b) => dueAt(a) - dueAt(b) || (a.position ?? path.length) - (b.position ?? path.length),
    );
    if (!next || next.ticks === Infinity || next.ticks < now) break;
    const moves = machine.movesOf(key, next.action);
    const move = moves.find((each) => each === path[next.position ?? -1]?.move) ?? moves[0];
    now = next.ticks;
    run.push({ move, ticks: now });
    const faulty = advance(machine, key, move, running, start);
    if (faulty) return run;
    if (next.position !== undefined) left--;
    if (left === 0 && !expected && run.length === path.length) return run;
  }
  if (path.length === 0) return run;
  throw new NoRealRun();
}
