// Numbers the edges of a system's wires, as twice the wire's bit plus its new value, and tells which are excited.
import { bitAt, holds } from '../system/condition.ts';
import type { Move } from '../system/machine.ts';
import type { Action, System } from '../system/system.ts';

/** The edge of an action that changes no wire. */
export const NO_EDGE = -1;

/** What a monitor needs to know of the edges on its paths. */
export interface PathEdges {
  readonly count: number;
  named(name: string): number;
  isExcited(edge: number, key: Int32Array): boolean;
  /** Whether a move leaves an excited edge so, and its timer running, so that its deadline stands. */
  staysDue(edge: number, key: Int32Array, move: Move, next: Int32Array): boolean;
}

export class Edges implements PathEdges {
  private readonly actions: readonly Action[];
  private readonly bits: ReadonlyMap<string, number>;
  /** For each edge, the actions that can make it. */
  private readonly makers: number[][];

  /** The wires of `hidden` are on no path: a module's internal signal may have the name of a net. */
  constructor({ actions, wires, initial }: System, hidden: ReadonlySet<number>) {
    this.actions = actions;
    this.bits = new Map([...wires].filter(([bit]) => !hidden.has(bit)).map(([bit, name]) => [name, bit]));
    this.makers = Array.from({ length: 2 * initial.length }, () => []);
    actions.forEach(({ effect: { flips } }, action) => {
      if (!flips) return;
      for (const value of flips.to === undefined ? [0, 1] : [flips.to])
        this.makers[2 * flips.wire + value].push(action);
    });
  }

  get count(): number {
    return this.makers.length;
  }

  wireOf(net: string): number {
    const bit = this.bits.get(net);
    if (bit === undefined) throw new Error(`${net} is no net of the design`);
    return bit;
  }

  named(name: string): number {
    return 2 * this.wireOf(name.slice(0, -1)) + (name.endsWith('+') ? 1 : 0);
  }

  /** Whether a move makes an edge, or may change whether it is excited. */
  bearsOn(move: Move, edge: number): boolean {
    return this.makers[edge].some((action) => move.affected.includes(action));
  }

  /** The edge that an action makes when it fires in a state. */
  madeBy(action: number, key: Int32Array): number {
    const { flips } = this.actions[action].effect;
    return flips ? 2 * flips.wire + 1 - bitAt(key, flips.wire) : NO_EDGE;
  }

  isExcited(edge: number, key: Int32Array): boolean {
    if (bitAt(key, edge >>> 1) === (edge & 1)) return false;
    const makers = this.makers[edge];
    for (let at = 0; at < makers.length; at++) if (holds(this.actions[makers[at]].condition, key)) return true;
    return false;
  }

  staysDue(edge: number, key: Int32Array, move: Move, next: Int32Array): boolean {
    const makers = this.makers[edge];
    for (let at = 0; at < makers.length; at++) {
      const action = makers[at];
      if (!move.affected.includes(action)) continue;
      const { condition } = this.actions[action];
      if (holds(condition, key) && (!holds(condition, next) || move.restarts.has(action))) return false;
    }
    return true;
  }
}
