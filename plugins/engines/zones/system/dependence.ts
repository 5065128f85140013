/**
 * The dependence relation between actions, which POSET timing uses to leave concurrent firings unordered.
 *
 * Invariant: it may hold for too many pairs, which costs zones, and never for too few.
 */
import { bitsRead, type Condition, termBits } from './condition.ts';
import type { Machine } from './machine.ts';
import { append } from './system.ts';

/** What an action may do in any of its moves. */
export interface Footprint {
  /** The literals that it may make true. */
  readonly makes: ReadonlySet<number>;
  /** The bits that it reads besides its own condition. */
  readonly reads: ReadonlySet<number>;
}

export function footprintOf(machine: Machine, action: number): Footprint {
  const { effect: own } = machine.system.actions[action];
  const steps = machine.system.listenersOf(own).flatMap(({ options, silent }) => [...options, ...silent]);
  const makes = new Set<number>();
  const reads = new Set(steps.flatMap(({ condition }) => bitsRead(condition)));
  for (const effect of [own, ...steps.map((step) => step.effect)]) {
    const { cleared, followers } = machine.writeOf(effect);
    for (const bit of cleared) makes.add(2 * bit);
    for (const bit of effect.sets) makes.add(2 * bit + 1);
    for (const { bit, value } of followers) makes.add(2 * bit + value);
    for (const { when } of effect.checks) for (const bit of bitsRead(when)) reads.add(bit);
    if (!effect.flips) continue;
    const { wire, to } = effect.flips;
    for (const value of to === undefined ? [0, 1] : [to]) makes.add(2 * wire + value);
  }
  return { makes, reads };
}

/** The literals that may help a condition to hold. Inside a term, any change may. */
function helping(condition: Condition): number[] {
  return [...condition.literals, ...termBits(condition).flatMap((bit) => [2 * bit, 2 * bit + 1])];
}

const DEPENDS = 1;
const TOUCHES = 2;

/**
 * Which firings must keep their order. Two others can swap without changing the bits, or the stretches
 * in which any action is enabled, except that the later of two that enable an action starts its timer.
 */
export class Dependence {
  private readonly footprints: readonly Footprint[];
  private readonly makers = new Map<number, number[]>();
  private readonly readers = new Map<number, number[]>();
  /** For each literal, the conditions that it helps. */
  private readonly helped = new Map<number, number[]>();
  private readonly helpers: readonly number[][];
  /** Two flags for each pair, found on first use. */
  private readonly rows: (Uint8Array | undefined)[];

  constructor(machine: Machine) {
    const { actions } = machine.system;
    this.footprints = actions.map((_, action) => footprintOf(machine, action));
    this.footprints.forEach(({ makes, reads }, action) => {
      for (const literal of makes) append(this.makers, literal, action);
      for (const bit of reads) append(this.readers, bit, action);
    });
    this.helpers = actions.map(({ condition }) => helping(condition));
    this.helpers.forEach((literals, condition) => {
      for (const literal of literals) append(this.helped, literal, condition);
    });
    this.rows = actions.map(() => undefined);
  }

  dependent(action: number, other: number): boolean {
    return (this.flags(action, other) & DEPENDS) !== 0;
  }

  /** Whether an action may make true something that the other one's condition needs. */
  touches(action: number, other: number): boolean {
    return (this.flags(action, other) & TOUCHES) !== 0;
  }

  private flags(action: number, other: number): number {
    return (this.rows[action] ?? this.addRow(action))[other >>> 2] >>> (2 * (other & 3));
  }

  private addRow(action: number): Uint8Array {
    const count = this.footprints.length;
    const row = new Uint8Array((count + 3) >>> 2);
    const mark = (others: readonly number[] | undefined, flag = DEPENDS): void => {
      for (const other of others ?? []) if (other < count) row[other >>> 2] |= flag << (2 * (other & 3));
    };
    const markMakers = (condition: number, opposite: number): void => {
      for (const literal of this.helpers[condition]) mark(this.makers.get(literal ^ opposite));
    };
    const markWriters = (bit: number): void => {
      mark(this.makers.get(2 * bit));
      mark(this.makers.get(2 * bit + 1));
    };
    const { makes, reads } = this.footprints[action];
    for (const bit of reads) markWriters(bit);
    markMakers(action, 1);
    for (const literal of makes) {
      markWriters(literal >>> 1);
      mark(this.readers.get(literal >>> 1));
      mark(this.helped.get(literal), TOUCHES);
      mark(this.helped.get(literal ^ 1));
      for (const condition of this.helped.get(literal) ?? []) markMakers(condition, 1);
      for (const condition of this.helped.get(literal ^ 1) ?? []) markMakers(condition, 0);
    }
    this.rows[action] = row;
    return row;
  }
}
