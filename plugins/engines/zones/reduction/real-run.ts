import { earliestTimes, type Firing, type Precedence } from '../search/schedule.ts';
import { excuse } from '../search/zone-search.ts';
import { holds } from '../system/condition.ts';
import type { Machine, Move } from '../system/machine.ts';
import { append } from '../system/system.ts';

export class NoRealRun extends Error {}

interface Step {
  readonly move: Move;
  /** The actions that it came before. */
  readonly ready: readonly number[];
}

export interface Timer {
  readonly action: number;
  ticks: number;
  /** The step at which it fires, if it does. */
  step?: number;
}

const MOST_EXTRA_FIRINGS = 200_000;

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
function planTimers(machine: Machine, steps: readonly Step[]): Map<number, Timer[]> {
  const { actions } = machine.system;
  const nodes = new Map<Timer | undefined, number>([[undefined, 0]]);
  const nodeOf = (timer?: Timer): number => nodes.get(timer) ?? 0;
  const precedences: Precedence[] = [];
  const plan = new Map<number, Timer[]>();
  let cause: Timer | undefined;
  const start = (action: number): Timer => {
    const timer = { action, ticks: 0 };
    const node = nodes.size;
    nodes.set(timer, node);
    append(plan, action, timer);
    precedences.push([nodeOf(cause), node, actions[action].lower]);
    if (actions[action].upper < Infinity) precedences.push([node, nodeOf(cause), -actions[action].upper]);
    return timer;
  };
  const key = machine.start.slice();
  const running = initialTimers(machine, start);
  for (const [index, { move, ready }] of steps.entries()) {
    cause = running.get(move.action);
    if (cause) cause.step = index;
    for (const other of ready)
      precedences.push([
        nodeOf(cause),
        nodeOf(running.get(other)),
        actions[move.action].binding ? -excuse(actions[other]) : 0,
      ]);
    advance(machine, key, move, running, start);
  }
  const times = earliestTimes(precedences, nodes.size);
  if (!times) throw new NoRealRun();
  for (const [timer, node] of nodes) if (timer) timer.ticks = times[node];
  return plan;
}

/**
 * Plays a reduced path in order of time, with all that it left out firing as late as it may. The result is a run by
 * construction. It ends with the first fault, or if none is `expected`, with the last firing of the path.
 */
export function realRun(machine: Machine, steps: readonly Step[], expected: boolean): Firing[] {
  const { actions } = machine.system;
  const plan = planTimers(machine, steps);
  let now = 0;
  const start = (action: number): Timer => {
    const { lower, upper } = actions[action];
    const planned = plan.get(action)?.shift();
    const fires = planned && (planned.step !== undefined || upper < Infinity);
    return {
      action,
      step: planned?.step,
      ticks: fires ? Math.min(now + upper, Math.max(now + lower, planned.ticks)) : now + upper,
    };
  };
  const key = machine.start.slice();
  const running = initialTimers(machine, start);
  const run: Firing[] = [];
  const closing = expected && actions[steps[steps.length - 1].move.action].binding;
  const dueAt = ({ action, ticks, step }: Timer): number =>
    ticks + (closing && step === undefined ? excuse(actions[action]) : 0);
  for (let left = steps.length; left > 0 && run.length < steps.length + MOST_EXTRA_FIRINGS; ) {
    const [next] = [...running.values()].sort(
      (a, b) => dueAt(a) - dueAt(b) || (a.step ?? steps.length) - (b.step ?? steps.length),
    );
    if (!next || next.ticks === Infinity || next.ticks < now) break;
    const moves = machine.movesOf(key, next.action);
    const move = moves.find((each) => each === steps[next.step ?? -1]?.move) ?? moves[0];
    now = next.ticks;
    run.push({ move, ticks: now });
    if (advance(machine, key, move, running, start)) return run;
    if (next.step !== undefined) left--;
    if (left === 0 && !expected && run.length === steps.length) return run;
  }
  if (steps.length === 0) return run;
  throw new NoRealRun();
}
