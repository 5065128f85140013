// The untimed semantics of a system: what each firing does to the bits, and which faults it shows.
import { bitAt, bitsRead, type Condition, holds } from './condition.ts';
import {
  append,
  type Check,
  type Commitment,
  type Effect,
  type Fault,
  type Follower,
  type Forbidden,
  type Listener,
  type System,
  scopeOf,
} from './system.ts';

interface Write {
  readonly checks: readonly Check[];
  /** Quadruples of word, bits to clear, bits to set, and those among them that are places. */
  readonly masks: readonly number[];
  /** The wire that it flips, or -1. */
  readonly wire: number;
  readonly cleared: readonly number[];
  /** Every bit that it may change, itself or through followers. */
  readonly written: readonly number[];
  readonly followers: readonly Follower[];
}

/** One way in which an action can fire: its own effect, after those of the parties that follow it. */
export interface Move {
  readonly id: number;
  readonly action: number;
  readonly effects: readonly Effect[];
  /** Set if some party cannot follow. */
  readonly refusal: Fault | undefined;
  /** The actions whose conditions it may change, in order, and those whose timers it restarts. */
  readonly affected: readonly number[];
  readonly restarts: ReadonlySet<number>;
  readonly writes: readonly Write[];
  /** Which of the writes are silent steps, after which guards latch before the wire changes. */
  readonly silent: readonly boolean[];
  readonly followers: readonly Follower[];
  readonly commitments: readonly Commitment[];
  readonly forbidden: readonly Forbidden[];
}

function indexByBit<Item>(
  items: readonly Item[],
  conditionOf: (item: Item) => Condition,
): (bits: readonly number[]) => Item[] {
  const index = new Map<number, Item[]>();
  for (const item of items) for (const bit of bitsRead(conditionOf(item))) append(index, bit, item);
  return (bits) => [...new Set(bits.flatMap((bit) => index.get(bit) ?? []))];
}

function settle(followers: readonly Follower[], key: Int32Array): void {
  for (const { when, bit, value } of followers) {
    if (holds(when, key)) key[bit >>> 5] = (key[bit >>> 5] & ~(1 << bit)) | (value << bit);
  }
}

export class Machine {
  readonly system: System;
  readonly words: number;
  readonly start: Int32Array;
  readonly moves: Move[] = [];
  /** The faults that the last `apply` showed. */
  readonly faults: Fault[] = [];
  /** The actions whose conditions read any of the bits. */
  readonly readersOf: (bits: readonly number[]) => number[];
  private readonly followersOf: (bits: readonly number[]) => Follower[];
  private readonly commitmentsOf: (bits: readonly number[]) => Commitment[];
  private readonly forbiddenOf: (bits: readonly number[]) => Forbidden[];
  private readonly writes = new Map<Effect, Write>();
  private readonly named = new Map<string, Move>();
  /** For each action, the moves that need no search: one, or one for each option of a single listener. */
  private readonly direct: Move[][][];
  private readonly listeners: (readonly Listener[])[];

  constructor(system: System) {
    const { actions, initial } = system;
    this.system = system;
    this.words = Math.max(1, Math.ceil(initial.length / 32));
    this.start = new Int32Array(this.words);
    for (const [bit, value] of initial.entries()) this.start[bit >>> 5] |= value << bit;
    settle(system.followers, this.start);
    this.readersOf = indexByBit([...actions.keys()], (action) => actions[action].condition);
    this.followersOf = indexByBit(system.followers, ({ when }) => when);
    this.commitmentsOf = indexByBit(system.commitments, ({ when }) => when);
    this.forbiddenOf = indexByBit(system.forbidden, scopeOf);
    this.direct = actions.map(() => []);
    this.listeners = actions.map(({ effect }) => system.listenersOf(effect));
  }

  /** Lists the enabled actions in order, and counts them. */
  enabledIn(key: Int32Array, into: Int32Array): number {
    const { actions } = this.system;
    let count = 0;
    for (let action = 0; action < actions.length; action++) {
      if (holds(actions[action].condition, key)) into[count++] = action;
    }
    return count;
  }

  movesOf(key: Int32Array, action: number): readonly Move[] {
    const listeners = this.listeners[action];
    const direct = this.direct[action];
    if (listeners.length === 0) {
      direct[0] ??= [this.addMove(action, [], [])];
      return direct[0];
    }
    if (listeners.length === 1) {
      const { options } = listeners[0];
      // The one option that is enabled; -1 for none, and -2 for several.
      let only = -1;
      for (let at = 0; at < options.length; at++) if (holds(options[at].condition, key)) only = only === -1 ? at : -2;
      if (only >= 0) {
        direct[only] ??= [this.internMove(action, `:${only}`, [options[only].effect], [false])];
        return direct[only];
      }
    }
    return this.searchMoves(key, action);
  }

  /** Fires a move from `key` into `next`, and says whether it showed any fault. */
  apply(key: Int32Array, move: Move, next: Int32Array): boolean {
    const { faults, words } = this;
    if (faults.length > 0) faults.length = 0;
    for (let word = 0; word < words; word++) next[word] = key[word];
    const { writes, silent, commitments, forbidden } = move;
    for (let at = 0; at < writes.length; at++) {
      this.write(writes[at], next);
      if (silent[at]) settle(writes[at].followers, next);
    }
    if (move.followers.length > 0) settle(move.followers, next);
    for (let at = 0; at < forbidden.length; at++)
      if (this.breaks(forbidden[at], next)) faults.push(forbidden[at].fault);
    for (let at = 0; at < commitments.length; at++) {
      const { when, excuse, fault } = commitments[at];
      if (holds(when, key) && !holds(when, next) && !(excuse && holds(excuse, next))) faults.push(fault);
    }
    if (move.refusal) faults.splice(0, faults.length, move.refusal);
    return faults.length > 0;
  }

  breaks({ when, unless }: Forbidden, key: Int32Array): boolean {
    return holds(when, key) && !(unless && this.waysToFollow(key, unless).length > 0);
  }

  /** Takes one silent step in place, and says whether it went without a second token or a wrong edge. */
  takeSilently(effect: Effect, key: Int32Array): boolean {
    const before = this.faults.length;
    const write = this.writeOf(effect);
    this.write(write, key);
    settle(write.followers, key);
    return this.faults.splice(before).every(({ kind }) => kind === 'too-early');
  }

  writeOf(effect: Effect): Write {
    let write = this.writes.get(effect);
    if (write) return write;
    const cleared = this.system.clearedBy(effect);
    const byWord = new Map<number, number[]>();
    const mark = (bit: number, column: number): void => {
      const row = byWord.get(bit >>> 5) ?? [bit >>> 5, 0, 0, 0];
      byWord.set(bit >>> 5, row);
      row[column] |= 1 << bit;
    };
    for (const bit of cleared) mark(bit, 1);
    for (const bit of effect.sets) {
      mark(bit, 2);
      if (this.system.overflows.has(bit)) mark(bit, 3);
    }
    const wire = effect.flips?.wire ?? -1;
    const own = [...cleared, ...effect.sets, ...(wire < 0 ? [] : [wire])];
    const followers = this.followersOf(own);
    const written = [...own, ...followers.map(({ bit }) => bit)];
    write = { checks: effect.checks, masks: [...byWord.values()].flat(), wire, cleared, written, followers };
    this.writes.set(effect, write);
    return write;
  }

  private write({ checks, masks, wire }: Write, key: Int32Array): void {
    for (let at = 0; at < checks.length; at++) if (holds(checks[at].when, key)) this.faults.push(checks[at].fault);
    for (let at = 0; at < masks.length; at += 4) {
      const kept = key[masks[at]] & ~masks[at + 1];
      if ((kept & masks[at + 3]) !== 0) this.overflow(masks[at], kept & masks[at + 3]);
      key[masks[at]] = kept | masks[at + 2];
    }
    if (wire >= 0) key[wire >>> 5] ^= 1 << wire;
  }

  private overflow(word: number, bits: number): void {
    const lowestBit = 31 - Math.clz32(bits & -bits);
    const fault = this.system.overflows.get(32 * word + lowestBit);
    if (fault) this.faults.push(fault);
  }

  private searchMoves(key: Int32Array, action: number): Move[] {
    const wire = this.system.actions[action].effect.flips?.wire ?? 0;
    let ways = [NO_WAY];
    for (const [party, listener] of this.listeners[action].entries()) {
      const more = this.waysToFollow(key, listener);
      const value = 1 - bitAt(key, wire);
      if (more.length === 0) return [this.internMove(action, `!${party} ${value}`, [], [], listener.refusals[value])];
      ways = ways.flatMap((way) => more.map((next) => extend(way, next)));
    }
    return ways.map(({ name, effects, silent }) => this.internMove(action, name, effects, silent));
  }

  /**
   * An option that is enabled, or else each set of silent steps that enables one and has no step to spare. Any other
   * silent step keeps its own time.
   */
  private waysToFollow(key: Int32Array, { options, silent }: Listener): Way[] {
    const ways: Way[] = [];
    const pending = [{ state: key, way: NO_WAY }];
    // The search is breadth first, so a way comes after each that takes only some of its steps.
    const known = new Map<string | number, Way[]>([[key.join(), [NO_WAY]]]);
    /** Keeps a way to a state or an option, unless a known one needs only some of its steps. Says whether it did. */
    const keepIfLeast = (goal: string | number, way: Way): boolean => {
      if (known.get(goal)?.some((other) => takesAllOf(way, other, typeof goal === 'number'))) return false;
      append(known, goal, way);
      return true;
    };
    for (const { state, way } of pending) {
      options.forEach(({ condition, effect }, at) => {
        if (!holds(condition, state)) return;
        const kept = keepIfLeast(at, way);
        if (kept) ways.push(extend(way, { name: `:${at}`, effects: [effect], silent: [false] }));
      });
      if (state === key && ways.length > 0) break;
      silent.forEach(({ condition, effect }, at) => {
        if (!holds(condition, state)) return;
        const next = state.slice();
        const longer = extend(way, { name: `,${at}`, effects: [effect], silent: [true] });
        const isLegal = this.takeSilently(effect, next);
        const kept = isLegal && keepIfLeast(next.join(), longer);
        if (kept) pending.push({ state: next, way: longer });
      });
    }
    return ways;
  }

  private internMove(
    action: number,
    name: string,
    taken: readonly Effect[],
    silent: readonly boolean[],
    refusal?: Fault,
  ): Move {
    const move = this.named.get(action + name) ?? this.addMove(action, taken, silent, refusal);
    this.named.set(action + name, move);
    return move;
  }

  private addMove(action: number, taken: readonly Effect[], silent: readonly boolean[], refusal?: Fault): Move {
    const { actions } = this.system;
    const { flips } = actions[action].effect;
    const effects = [...taken, actions[action].effect];
    const writes = effects.map((effect) => this.writeOf(effect));
    const written = writes.flatMap((write) => write.written);
    const affected = [...new Set([action, ...this.readersOf(written)])].sort((a, b) => a - b);
    const taking = new Set(writes.flatMap(({ cleared }) => cleared.map((bit) => 2 * bit + 1)));
    const restarts = affected.filter((other) => actions[other].condition.literals.some((each) => taking.has(each)));
    const move: Move = {
      id: this.moves.length,
      action,
      effects,
      refusal,
      affected,
      restarts: new Set([action, ...restarts]),
      writes,
      silent: [...silent, false],
      followers: [...new Set(writes.flatMap(({ followers }) => followers))],
      commitments: this.commitmentsOf(written).filter(
        ({ wire, rivals }) => wire !== flips?.wire && !(flips?.to && rivals?.includes(flips.wire)),
      ),
      forbidden: this.forbiddenOf(written),
    };
    this.moves.push(move);
    return move;
  }
}

interface Way {
  readonly name: string;
  readonly effects: readonly Effect[];
  readonly silent: readonly boolean[];
}

const NO_WAY: Way = { name: '', effects: [], silent: [] };

/** Whether a way takes every step of another as often, and if `strictly`, some more. */
function takesAllOf(way: Way, other: Way, strictly: boolean): boolean {
  const count = ({ effects }: Way, effect: Effect): number => effects.filter((each) => each === effect).length;
  if (strictly && way.effects.length === other.effects.length) return false;
  return other.effects.every((effect) => count(way, effect) >= count(other, effect));
}

function extend(way: Way, more: Way): Way {
  return {
    name: way.name + more.name,
    effects: [...way.effects, ...more.effects],
    silent: [...way.silent, ...more.silent],
  };
}
