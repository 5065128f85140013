// The signals that a state excites: those with an edge that is enabled at once, or after dummies alone.
import { KeyTable } from 'rubato-eda/kernel';
import { IntList } from './search/int-list.ts';
import type { Space } from './search/space.ts';
import { holds } from './system/condition.ts';
import type { GuardedEffect } from './system/system.ts';

/** Each state is visited once, however often it is asked. */
export class Excitation {
  readonly hasDummies: boolean;
  private readonly space: Space;
  private readonly edges: readonly (GuardedEffect & { readonly signal: number })[];
  private readonly dummies: readonly GuardedEffect[];
  private readonly words: number;
  private readonly states: KeyTable;
  private readonly excited = new IntList();

  constructor(space: Space, steps: readonly (GuardedEffect & { readonly signal: number })[], signalWords: number) {
    this.space = space;
    this.edges = steps.filter(({ signal }) => signal >= 0);
    this.dummies = steps.filter(({ signal }) => signal < 0);
    this.hasDummies = this.dummies.length > 0;
    this.words = signalWords;
    this.states = new KeyTable(space.machine.words);
  }

  addEnabled(key: Int32Array, rows: Uint32Array | Int32Array, offset: number): void {
    const { edges } = this;
    for (let at = 0; at < edges.length; at++) {
      if (holds(edges[at].condition, key)) rows[offset + (edges[at].signal >>> 5)] |= 1 << edges[at].signal;
    }
  }

  addExcited(key: Int32Array, rows: Uint32Array, offset: number): void {
    if (!this.dummies.some(({ condition }) => holds(condition, key))) {
      this.addEnabled(key, rows, offset);
      return;
    }
    const first = this.states.size;
    const state = this.states.add(key);
    if (state === first) this.close(first);
    for (let word = 0; word < this.words; word++) rows[offset + word] |= this.excited.items[state * this.words + word];
  }

  /** Follows dummies from a new state, then hands what the new states enable back along those steps. */
  private close(first: number): void {
    const { states, excited, words, space } = this;
    const key = new Int32Array(states.words);
    const next = new Int32Array(states.words);
    const sources = new Map<number, number[]>();
    for (let state = first; state < states.size; state++) {
      states.read(state, key);
      for (let word = 0; word < words; word++) excited.push(0);
      this.addEnabled(key, excited.items, state * words);
      space.account(states.bytes + 64 * sources.size);
      for (const { condition, effect } of space.limit ? [] : this.dummies) {
        if (!holds(condition, key)) continue;
        next.set(key);
        if (!space.machine.takeSilently(effect, next)) continue;
        const target = states.add(next);
        sources.set(target, [...(sources.get(target) ?? []), state]);
      }
    }
    const { items } = excited;
    for (const pending = [...sources.keys()]; pending.length > 0; ) {
      const target = pending.pop() ?? 0;
      for (const source of sources.get(target) ?? []) {
        for (let word = 0; word < words; word++) {
          if ((items[target * words + word] & ~items[source * words + word]) === 0) continue;
          items[source * words + word] |= items[target * words + word];
          pending.push(source);
        }
      }
    }
  }
}
