/**
 * The passed list of the zone search, with subsumption.
 *
 * Invariant: of the zones that are kept for one state, none includes another. They lie side by side as packed DBMs,
 * each tagged with its node, so that the kernel tests them all in one call.
 */
import type { Arena } from './arena.ts';
import { IntList } from './int-list.ts';

export class PassedList {
  /** The bytes of one bound. */
  readonly width: number;
  size = 0;
  private readonly arena: Arena;
  /** For each state, a triple of address, count and capacity. */
  private readonly lists = new IntList();

  constructor(arena: Arena, largestBound: number) {
    this.arena = arena;
    this.width = largestBound < 0x7f ? 1 : largestBound < 0x7fff ? 2 : 4;
  }

  get bytes(): number {
    return 4 * this.lists.length;
  }

  /** The node whose zone includes the packed one, or -1. */
  findSubsuming(state: number, packed: number, words: number): number {
    const { items, length } = this.lists;
    if (3 * state >= length) return -1;
    const address = items[3 * state];
    const at = this.arena.kernel.find(4 * address, items[3 * state + 1], this.width, 4 * packed, 4 * words, 1);
    return at < 0 ? -1 : this.arena.words[address + at * (words + 1)];
  }

  /** Adds a zone in place of those that it includes. */
  add(state: number, packed: number, words: number, node: number, displace: (node: number, by: number) => void): void {
    const { arena, lists } = this;
    while (lists.length < 3 * state + 3) lists.push(0);
    const { items } = lists;
    const entry = words + 1;
    let address = items[3 * state];
    let count = items[3 * state + 1];
    for (let at = count; at > 0; ) {
      at = arena.kernel.find(4 * address, at, this.width, 4 * packed, 4 * words, 0);
      if (at < 0) break;
      displace(arena.words[address + at * entry], node);
      count--;
      arena.words.copyWithin(address + at * entry, address + count * entry, address + (count + 1) * entry);
    }
    if (count === items[3 * state + 2]) {
      const capacity = count + (count >>> 1) + 1;
      const larger = arena.allocate(capacity * entry);
      if (count > 0) {
        arena.words.copyWithin(larger, address, address + count * entry);
        arena.free(address, count * entry);
      }
      address = larger;
      items[3 * state] = address;
      items[3 * state + 2] = capacity;
    }
    const { words: memory } = arena;
    const to = address + count * entry;
    memory[to] = node;
    for (let word = 0; word < words; word++) memory[to + 1 + word] = memory[packed + word];
    this.size += count + 1 - items[3 * state + 1];
    items[3 * state + 1] = count + 1;
  }
}
