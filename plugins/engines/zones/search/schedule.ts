/**
 * Gives times to a path of the zone search, by solving the difference constraints between its firings.
 *
 * Invariant: under those times every firing comes within its bounds and no deadline is passed, so the result is a real
 * run.
 */
import { holds } from '../system/condition.ts';
import type { Dependence } from '../system/dependence.ts';
import type { Machine, Move } from '../system/machine.ts';
import { graceTicks } from '../system/system.ts';

export interface Firing {
  readonly move: Move;
  readonly ticks: number;
}

/** `later` is at least `gap` after `earlier`. Node 0 is the start, and node i the i-th firing. */
export type Precedence = readonly [earlier: number, later: number, gap: number];

/** What must hold at a moment after the last firing, given its node and those from which the enabled actions age. */
type Ending = (startOf: (action: number) => number, end: number) => Precedence[];

function precedences(
  machine: Machine,
  path: readonly Move[],
  closing: boolean,
  dependence?: Dependence,
  ending?: Ending,
): Precedence[] {
  const { actions } = machine.system;
  const list: Precedence[] = [];
  const latest = new Map<number, number>();
  /** For each enabled action, the firings that its lower bound counts from; its deadline counts from the first. */
  const running = new Map<number, number[]>();
  let key = machine.start;
  for (const [action, { condition }] of actions.entries()) if (holds(condition, key)) running.set(action, [0]);
  const beforeDeadline = (node: number, action: number, since: readonly number[], grace = 0): void => {
    const { lower, upper } = actions[action];
    if (upper === Infinity) return;
    list.push([node, since[0], -upper - grace]);
    for (const other of since) list.push([other, since[0], lower - upper]);
  };

  for (const [index, move] of path.entries()) {
    const node = index + 1;
    const last = closing && node === path.length;
    for (const [action, other] of latest) {
      if (!dependence || last || dependence.dependent(move.action, action)) list.push([other, node, 0]);
    }
    for (const other of running.get(move.action) ?? []) list.push([other, node, actions[move.action].lower]);
    latest.set(move.action, node);
    if (last) {
      const { binding } = actions[move.action];
      for (const [action, since] of running)
        beforeDeadline(node, action, since, binding ? graceTicks(actions[action]) : 0);
      return list;
    }
    const next = key.slice();
    machine.apply(key, move, next);
    key = next;
    for (const action of move.affected) {
      const since = running.get(action);
      const enabled = holds(actions[action].condition, key);
      if (since && enabled && !move.restarts.has(action)) continue;
      if (since) beforeDeadline(node, action, since);
      running.delete(action);
      if (!enabled) continue;
      const helpers = [...latest].filter(([other]) => dependence?.touches(other, action));
      running.set(action, [node, ...helpers.map(([, other]) => other)]);
    }
  }
  const end = path.length + 1;
  for (const node of latest.values()) list.push([node, end, 0]);
  for (const [action, since] of running) beforeDeadline(end, action, since);
  return ending ? [...list, ...ending((action) => running.get(action)?.[0] ?? 0, end)] : list;
}

/** The least times that meet all precedences with node 0 at time 0, if there are any (Bellman and Ford). */
export function earliestTimes(list: Precedence[], nodes: number): number[] | undefined {
  const times = new Array<number>(nodes).fill(0);
  let changed = true;
  for (let round = 0; changed; round++) {
    if (round > nodes + 1 || times[0] > 0) return undefined;
    changed = false;
    for (const [earlier, later, gap] of list) {
      if (times[later] >= times[earlier] + gap) continue;
      times[later] = times[earlier] + gap;
      changed = true;
    }
    // Sweeping both ways in turn carries a change along a chain in either direction.
    list.reverse();
  }
  return times;
}

/**
 * The earliest times at which a path can be run, in order of time. With a dependence, independent firings
 * may change places; a `closing` move stays last.
 */
export function schedule(machine: Machine, path: readonly Move[], closing: boolean, dependence?: Dependence): Firing[] {
  const times = earliestTimes(precedences(machine, path, closing, dependence), path.length + 2);
  if (!times) throw new Error('a path of the timed search has no schedule');
  return path.map((move, index) => ({ move, ticks: times[index + 1] })).sort((a, b) => a.ticks - b.ticks);
}

/** The earliest times at which a path can be run in its own order and end as asked, if there are any. */
export function scheduleToEnd(machine: Machine, path: readonly Move[], ending: Ending): Firing[] | undefined {
  const times = earliestTimes(precedences(machine, path, false, undefined, ending), path.length + 2);
  return times && path.map((move, index) => ({ move, ticks: times[index + 1] }));
}
