/**
 * Which enabled actions must be tried in a state. After Pradubsuwun, Yoneda and Myers, "Partial order reduction for
 * detecting safety and timing failures of timed circuits", and Kitai, Oguro, Yoneda, Mercer and Myers, "Level oriented
 * formal model for asynchronous circuit verification and its efficient analysis method".
 *
 * A ready set is closed: whatever could interfere with a member before it fires needs some member to fire first,
 * or comes too late by its lower bounds. So a member may fire ahead of all other actions, whatever their times.
 * The firings that complete a condition are ordered too, which makes the last one the true parent of its timer.
 */
import { bitAt, bitsRead, type Condition, holds, termBits } from '../system/condition.ts';
import { footprintOf } from '../system/dependence.ts';
import type { Machine } from '../system/machine.ts';
import { append, scopeOf } from '../system/system.ts';
import { REDUCTION } from '../tuning.ts';

/** The enabled actions, and the most by which the time of one can exceed that of another. */
export interface Clocks {
  readonly actions: Int32Array;
  readonly count: number;
  /** The bound of one variable over another is at `address + variable * stride + other`. */
  readonly words: Int32Array;
  readonly address: number;
  readonly stride: number;
  /** For each variable, its largest bound. */
  readonly leads: readonly number[];
}

/** A condition that an action may change. */
interface Touched {
  readonly action: number;
  /** Its literals that the action leaves alone. While one is false, the change does not matter. */
  readonly others: Int32Array;
  readonly writers: Int32Array;
}

const distinct = (items: readonly number[]): Int32Array => Int32Array.from(new Set(items));

export class ReadySets {
  private readonly conditions: readonly Condition[];
  private readonly lower: Int32Array;
  /** For each literal, the actions that may make it true. */
  private readonly makers: Int32Array[];
  private readonly literals: Int32Array[];
  /** For each action: those that can disable it, those that it always interferes with, and the conditions that it changes. */
  private readonly disablers: Int32Array[];
  private readonly rivals: Int32Array[];
  private readonly touched: Touched[][];
  private readonly termWriters: Int32Array[][];
  /** One tick for a binding deadline, which may be found to pass that much after the environment was due. */
  private readonly grace: Int32Array;
  /** For each action, its variable in the DBM, or -1 if it is not enabled. */
  private readonly variables: Int32Array;
  /** An action is in the set if this holds `stamp` for it, so that a new closure clears nothing. */
  private readonly inSet: Int32Array;
  /** Likewise with `visit`, for the actions that the member in hand has led to, and the least offset of each. */
  private readonly visited: Int32Array;
  private readonly offsets: Int32Array;
  private stamp = 0;
  private visit = 0;
  private members: number[] = [];
  private key: Int32Array;
  private clocks: Clocks = {
    actions: new Int32Array(),
    count: 0,
    words: new Int32Array(),
    address: 0,
    stride: 0,
    leads: [],
  };
  /** Where the bounds of the member in hand start, and the largest of them. */
  private row = 0;
  private horizon = 0;
  /** The size at which the closure in hand is given up. */
  private most = 0;

  constructor(machine: Machine, watched: readonly Condition[], lower: Int32Array) {
    const { actions, commitments, forbidden, followers, initial } = machine.system;
    const footprints = actions.map((_, action) => footprintOf(machine, action));
    this.lower = lower;
    this.key = machine.start;
    this.conditions = actions.map(({ condition }) => condition);
    this.literals = this.conditions.map(({ literals }) => Int32Array.from(literals));
    const makers: number[][] = Array.from({ length: 2 * initial.length }, () => []);
    const readers = new Map<number, number[]>();
    footprints.forEach(({ makes, reads }, action) => {
      for (const literal of makes) makers[literal].push(action);
      for (const bit of reads) append(readers, bit, action);
    });
    this.makers = makers.map(distinct);
    const writersOf = (bits: readonly number[]): Int32Array =>
      distinct(bits.flatMap((bit) => [...makers[2 * bit], ...makers[2 * bit + 1]]));
    const all = [
      ...new Set([...watched, ...[...commitments, ...followers].map(({ when }) => when), ...forbidden.map(scopeOf)]),
    ];
    const own = new Set(this.conditions);
    const conditions = [...this.conditions, ...all.filter((each) => !own.has(each))];
    const byBit = new Map<number, number[]>();
    for (const [index, condition] of conditions.entries())
      for (const bit of bitsRead(condition)) append(byBit, bit, index);
    const writers = conditions.map((condition) => writersOf(bitsRead(condition)));
    const binding = [...actions.keys()].filter((action) => actions[action].binding);
    this.grace = Int32Array.from(actions, (action) => Number(action.binding ?? false));
    this.termWriters = this.conditions.map(({ terms }) =>
      terms.map((term) => writersOf(termBits({ literals: [], masks: [], terms: [term] }))),
    );
    this.disablers = this.conditions.map((condition) =>
      distinct([...condition.literals.flatMap((literal) => makers[literal ^ 1]), ...writersOf(termBits(condition))]),
    );
    const written = footprints.map(({ makes }) => [...new Set([...makes].map((literal) => literal >>> 1))]);
    this.rivals = footprints.map(({ reads }, action) => {
      // The environment may be overdue when a binding deadline passes, so it must not run ahead of one.
      const deadlines = actions[action].role === 'input' || actions[action].role === 'environment' ? binding : [];
      return distinct([
        ...this.disablers[action],
        ...writersOf([...reads, ...written[action]]),
        ...written[action].flatMap((bit) => readers.get(bit) ?? []),
        ...deadlines,
      ]);
    });
    this.touched = written.map((bits) =>
      [...new Set(bits.flatMap((bit) => byBit.get(bit) ?? []))].map((index) => ({
        action: index < actions.length ? index : -1,
        others: distinct(conditions[index].literals.filter((literal) => !bits.includes(literal >>> 1))),
        writers: writers[index],
      })),
    );
    this.variables = new Int32Array(actions.length).fill(-1);
    this.inSet = new Int32Array(actions.length);
    this.visited = new Int32Array(actions.length);
    this.offsets = new Int32Array(actions.length);
  }

  /** Of the false literals, the one whose makers are the least likely to enlarge the set; or -1. */
  private scapegoat(literals: Int32Array, offset: number): number {
    const { joinsSet, disabled, tooLate } = REDUCTION.scapegoatCosts;
    let best = -1;
    let least = Infinity;
    for (let at = 0; at < literals.length && least > 0; at++) {
      const literal = literals[at];
      if (bitAt(this.key, literal >>> 1) === (literal & 1)) continue;
      let cost = 0;
      const makers = this.makers[literal];
      for (let each = 0; each < makers.length; each++) {
        const maker = makers[each];
        const variable = this.variables[maker];
        if (this.inSet[maker] === this.stamp) continue;
        if (variable >= 0) cost += this.clocks.words[this.row + variable] < offset ? tooLate : joinsSet;
        else if (offset + this.lower[maker] <= this.horizon && this.visited[maker] !== this.visit) cost += disabled;
      }
      if (cost < least) {
        best = literal;
        least = cost;
      }
    }
    return best;
  }

  /** Sees to it that an action cannot fire `offset` or more before the member in hand, unless a member fires first. */
  private include(action: number, given: number): void {
    const offset = given - this.grace[action];
    if (
      this.members.length >= this.most ||
      this.inSet[action] === this.stamp ||
      offset > this.horizon ||
      (this.visited[action] === this.visit && this.offsets[action] <= offset)
    )
      return;
    this.visited[action] = this.visit;
    this.offsets[action] = offset;
    const variable = this.variables[action];
    if (variable >= 0 && this.clocks.words[this.row + variable] >= offset) {
      this.inSet[action] = this.stamp;
      this.members.push(variable);
      return;
    }
    const earlier = Math.max(offset, 0) + this.lower[action];
    if (earlier > this.horizon + 1) return;
    // A timer that runs too late now might be started again.
    let causes = this.disablers[action];
    if (variable < 0) {
      const literal = this.scapegoat(this.literals[action], earlier);
      causes = literal >= 0 ? this.makers[literal] : this.writersOfFalseTerm(action);
    }
    this.includeAll(causes, earlier - this.grace[action]);
  }

  private includeAll(actions: Int32Array, offset: number): void {
    for (let at = 0; at < actions.length; at++) this.include(actions[at], offset);
  }

  private writersOfFalseTerm(action: number): Int32Array {
    const { terms } = this.conditions[action];
    const term = terms.findIndex((each) => !holds({ literals: [], masks: [], terms: [each] }, this.key));
    return this.termWriters[action][term];
  }

  /** The closure of a seed, as variables; undefined once it is no smaller than `most`. */
  private close(seed: number, most: number): number[] | undefined {
    const { actions, address, stride, leads } = this.clocks;
    this.members = [seed];
    this.most = most;
    this.stamp++;
    this.inSet[actions[seed]] = this.stamp;
    for (const member of this.members) {
      if (this.members.length >= most) return undefined;
      this.row = address + member * stride;
      this.visit++;
      this.horizon = leads[member];
      this.includeAll(this.rivals[actions[member]], 0);
      for (const { action, others, writers } of this.touched[actions[member]]) {
        if (this.members.length >= most) return undefined;
        const literal = this.scapegoat(others, 0);
        this.includeAll(literal >= 0 ? this.makers[literal] : writers, 0);
        if (action >= 0 && this.variables[action] >= 0) this.include(action, 0);
      }
    }
    return this.members.length < most ? this.members : undefined;
  }

  /** The smallest closure of any of the seeds; undefined if none leaves anything out. */
  smallest(key: Int32Array, clocks: Clocks, seeds: readonly number[]): number[] | undefined {
    this.key = key;
    this.clocks = clocks;
    for (let variable = 0; variable < clocks.count; variable++) this.variables[clocks.actions[variable]] = variable;
    let best: number[] | undefined;
    // Most states have an action that is closed alone, and looking for only that is cheap.
    for (const seed of seeds) best ??= this.close(seed, Math.min(2, clocks.count));
    for (const seed of seeds)
      if (!best || best.length > 2) best = this.close(seed, best?.length ?? clocks.count) ?? best;
    for (let variable = 0; variable < clocks.count; variable++) this.variables[clocks.actions[variable]] = -1;
    return best;
  }
}
