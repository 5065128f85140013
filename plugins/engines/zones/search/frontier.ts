// The waiting list of the zone search, and the timers that a firing ends and starts.
import { holds } from '../system/condition.ts';
import type { Machine, Move } from '../system/machine.ts';
import type { Arena } from './arena.ts';
import { IntList } from './int-list.ts';
import { INFINITY, type Matrix, matrixAt, wordsFor } from './zone.ts';

/** A record starts with its state, the count of its enabled actions and the size of its DBM. */
const HEADER = 3;

/**
 * The nodes that wait to be expanded, and the one in hand. A node's variables are the times at which its
 * enabled actions will fire, in order of action, and then those of some past firings, the oldest first.
 */
export class Frontier {
  state = 0;
  enabledCount = 0;
  matrix: Matrix = matrixAt(0, 0);
  /** The action of each variable. */
  readonly actions: Int32Array;
  private readonly arena: Arena;
  /** The address of each node's record, or 0 once it has none. */
  private readonly records = new IntList();
  private held = 0;

  constructor(arena: Arena, machine: Machine) {
    this.arena = arena;
    this.actions = new Int32Array(2 * machine.system.actions.length + 1);
  }

  get bytes(): number {
    return 4 * this.records.length;
  }

  /** Adds the next node, and returns where its matrix is to be written. */
  push(state: number, actions: Int32Array, enabledCount: number, size: number): number {
    const record = this.arena.allocate(HEADER + size + wordsFor(size));
    const { words } = this.arena;
    words[record] = state;
    words[record + 1] = enabledCount;
    words[record + 2] = size;
    for (let at = 0; at < size; at++) words[record + HEADER + at] = actions[at];
    this.records.push(record);
    return record + HEADER + size;
  }

  /** Takes back the last `push`. */
  pop(): void {
    this.cancel(this.records.length - 1);
    this.records.length--;
  }

  /** Takes a node in hand, unless it was cancelled. */
  take(node: number): boolean {
    const record = this.records.items[node];
    if (record === 0) return false;
    this.release(this.held);
    this.held = record;
    this.records.items[node] = 0;
    const { words } = this.arena;
    const size = words[record + 2];
    this.state = words[record];
    this.enabledCount = words[record + 1];
    for (let at = 0; at < size; at++) this.actions[at] = words[record + HEADER + at];
    this.matrix = matrixAt(record + HEADER + size, size);
    return true;
  }

  cancel(node: number): void {
    this.release(this.records.items[node]);
    this.records.items[node] = 0;
  }

  private release(record: number): void {
    if (record === 0) return;
    const size = this.arena.words[record + 2];
    this.arena.free(record, HEADER + size + wordsFor(size));
  }
}

/** The timers after a move: which run on, which end and which start. */
export class Timers {
  readonly lower: Int32Array;
  readonly upper: Int32Array;
  /** The actions that are enabled afterwards, in order, and the variable of each: -1 until a new one has it. */
  readonly actions: Int32Array;
  readonly variables: Int32Array;
  count = 0;
  /** The variables of the timers that end, that of the fired action among them. */
  readonly ended = new IntList();
  /** The positions in `actions` of the timers that start. */
  readonly started = new IntList();
  private readonly machine: Machine;

  constructor(machine: Machine) {
    const { actions } = machine.system;
    this.machine = machine;
    // Where timing decides nothing, all may as well happen at one moment.
    const { timed } = machine.system;
    this.lower = Int32Array.from(actions, ({ lower }) => (timed ? lower : 0));
    this.upper = Int32Array.from(actions, ({ upper }) => (timed ? Math.min(upper, INFINITY) : 0));
    this.actions = new Int32Array(2 * actions.length + 1);
    this.variables = new Int32Array(2 * actions.length + 1);
  }

  /** By how much a firing that helps to enable an action may follow the one that its deadline counts from. */
  slackOf(action: number): number {
    return this.upper[action] === INFINITY ? INFINITY : this.upper[action] - this.lower[action];
  }

  startAll(): void {
    this.count = this.machine.enabledIn(this.machine.start, this.actions);
    for (let at = 0; at < this.count; at++) this.started.push(at);
  }

  follow({ actions: before, enabledCount }: Frontier, { affected, restarts }: Move, next: Int32Array): void {
    const { actions, variables, ended, started } = this;
    const all = this.machine.system.actions;
    let count = 0;
    let old = 0;
    ended.length = started.length = 0;
    for (let at = 0; at <= affected.length; at++) {
      const action = at < affected.length ? affected[at] : all.length;
      while (old < enabledCount && before[old] < action) {
        actions[count] = before[old];
        variables[count++] = old++;
      }
      if (action === all.length) break;
      const variable = old < enabledCount && before[old] === action ? old : -1;
      if (variable >= 0) old++;
      const enabled = holds(all[action].condition, next);
      const runsOn = variable >= 0 && enabled && !restarts.has(action);
      if (variable >= 0 && !runsOn) ended.push(variable);
      if (!enabled) continue;
      if (!runsOn) started.push(count);
      actions[count] = action;
      variables[count++] = runsOn ? variable : -1;
    }
    this.count = count;
  }
}
