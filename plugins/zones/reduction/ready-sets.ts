/**
 * Which enabled actions must be tried in a state, after Pradubsuwun, Yoneda and Myers, and Kitai et al.
 *
 * A ready set is closed: whatever could interfere with a member before it fires needs some member to fire first,
 * or comes too late by its lower bounds. So a member may fire ahead of all other actions, whatever their times.
 * The firings that complete a condition are ordered too, which makes the last one the true parent of its timer.
 */
import { bitAt, bitsRead, type Condition, holds, termBits } from '../system/condition.ts';
import { footprintOf } from '../system/dependence.ts';
import type { Machine } from '../system/machine.ts';
import { append, scopeOf } from '../system/system.ts';

/** The enabled actions, and the most by which the time of one can exceed that of another. */
export interface Clocks {
  readonly actions: Int32Array;
  readonly count: number;
  bound(variable: number, other: number): number;
}

/** A condition that an action may change. */
interface Touched {
  readonly action: number;
  /** Its literals that the action leaves alone. While one is false, the change does not matter. */
  readonly others: readonly number[];
  readonly writers: readonly number[];
}

export class ReadySets {
  private readonly conditions: readonly Condition[];
  private readonly lower: Int32Array;
  private readonly makers: number[][];
  /** For each action: those that can disable it, those that it always interferes with, and the conditions that it changes. */
  private readonly disablers: number[][];
  private readonly rivals: number[][];
  private readonly touched: Touched[][];
  private readonly termWriters: number[][][];
  private readonly grace: Int32Array;
  private readonly variables: Int32Array;
  private readonly inSet: Int32Array;
  private readonly visited: Int32Array;
  private readonly offsets: Int32Array;
  private stamp = 0;
  private visit = 0;
  private members: number[] = [];
  private key: Int32Array;
  private clocks: Clocks = { actions: new Int32Array(), count: 0, bound: () => 0 };
  private member = 0;
  private horizon = 0;

  constructor(machine: Machine, watched: readonly Condition[], lower: Int32Array) {
    const { actions, commitments, forbidden, followers, initial } = machine.system;
    const footprints = actions.map((_, action) => footprintOf(machine, action));
    this.lower = lower;
    this.key = machine.start;
    this.conditions = actions.map(({ condition }) => condition);
    this.makers = Array.from({ length: 2 * initial.length }, () => []);
    const readers = new Map<number, number[]>();
    footprints.forEach(({ makes, reads }, action) => {
      for (const literal of makes) this.makers[literal].push(action);
      for (const bit of reads) append(readers, bit, action);
    });
    const writersOf = (bits: readonly number[]): number[] => [
      ...new Set(bits.flatMap((bit) => [...this.makers[2 * bit], ...this.makers[2 * bit + 1]])),
    ];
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
    this.disablers = this.conditions.map((condition) => [
      ...new Set([
        ...condition.literals.flatMap((literal) => this.makers[literal ^ 1]),
        ...writersOf(termBits(condition)),
      ]),
    ]);
    const written = footprints.map(({ makes }) => [...new Set([...makes].map((literal) => literal >>> 1))]);
    this.rivals = footprints.map(({ reads }, action) => {
      // The environment may be overdue when a binding deadline passes, so it must not run ahead of one.
      const excused = actions[action].role === 'input' || actions[action].role === 'environment' ? binding : [];
      return [
        ...new Set([
          ...this.disablers[action],
          ...writersOf([...reads, ...written[action]]),
          ...written[action].flatMap((bit) => readers.get(bit) ?? []),
          ...excused,
        ]),
      ];
    });
    this.touched = written.map((bits) =>
      [...new Set(bits.flatMap((bit) => byBit.get(bit) ?? []))].map((index) => ({
        action: index < actions.length ? index : -1,
        others: conditions[index].literals.filter((literal) => !bits.includes(literal >>> 1)),
        writers: writers[index],
      })),
    );
    [this.variables, this.inSet, this.visited, this.offsets] = [0, 0, 0, 0].map(() => new Int32Array(actions.length));
    this.variables.fill(-1);
  }

  /** Of the false literals, the one whose makers are the least likely to enlarge the set; or -1. */
  private scapegoat(literals: readonly number[], offset: number): number {
    let best = -1;
    let least = Infinity;
    for (let at = 0; at < literals.length && least > 0; at++) {
      const literal = literals[at];
      if (bitAt(this.key, literal >>> 1) === (literal & 1)) continue;
      let cost = 0;
      for (const maker of this.makers[literal]) {
        const variable = this.variables[maker];
        if (this.inSet[maker] === this.stamp) continue;
        if (variable >= 0) cost += this.clocks.bound(this.member, variable) < offset ? 1 : 16;
        else if (offset + this.lower[maker] <= this.horizon && this.visited[maker] !== this.visit) cost += 2;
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
      this.inSet[action] === this.stamp ||
      offset > this.horizon ||
      (this.visited[action] === this.visit && this.offsets[action] <= offset)
    )
      return;
    this.visited[action] = this.visit;
    this.offsets[action] = offset;
    const variable = this.variables[action];
    if (variable >= 0 && this.clocks.bound(this.member, variable) >= offset) {
      this.inSet[action] = this.stamp;
      this.members.push(variable);
      return;
    }
    const earlier = Math.max(offset, 0) + this.lower[action];
    if (earlier > this.horizon + 1) return;
    // A timer that runs too late now might be started again.
    let causes = this.disablers[action];
    if (variable < 0) {
      const { literals, terms } = this.conditions[action];
      const literal = this.scapegoat(literals, earlier);
      const term =
        literal < 0 ? terms.findIndex((each) => !holds({ literals: [], masks: [], terms: [each] }, this.key)) : 0;
      causes = literal >= 0 ? this.makers[literal] : this.termWriters[action][term];
    }
    for (const cause of causes) this.include(cause, earlier - this.grace[action]);
  }

  /** The closure of a seed, as variables; undefined once it is no smaller than `most`. */
  private close(seed: number, most: number): number[] | undefined {
    const { actions, count } = this.clocks;
    this.members = [seed];
    this.inSet[actions[seed]] = ++this.stamp;
    for (const member of this.members) {
      if (this.members.length >= most) return undefined;
      this.member = member;
      this.visit++;
      this.horizon = 0;
      for (let other = 0; other < count; other++)
        this.horizon = Math.max(this.horizon, this.clocks.bound(member, other));
      for (const rival of this.rivals[actions[member]]) this.include(rival, 0);
      for (const { action, others, writers } of this.touched[actions[member]]) {
        const literal = this.scapegoat(others, 0);
        for (const other of literal >= 0 ? this.makers[literal] : writers) this.include(other, 0);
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
    for (const seed of seeds) if (best?.length !== 1) best = this.close(seed, best?.length ?? clocks.count) ?? best;
    for (let variable = 0; variable < clocks.count; variable++) this.variables[clocks.actions[variable]] = -1;
    return best;
  }
}
