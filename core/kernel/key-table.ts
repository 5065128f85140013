// A hash table for the states of a search, which keeps its keys in one typed array.
/** One round of a hash over 32-bit words, mixed well enough that its low bits can index a table. */
export function hashWord(hash: number, word: number): number {
  let mixed = Math.imul(hash ^ word, 0x9e3779b1);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
  return mixed ^ (mixed >>> 13);
}

/** Numbers keys of a fixed number of words in the order in which they first come. Open addressing. */
export class KeyTable {
  readonly words: number;
  size = 0;
  /** One row for each key. Replaced when the table grows. */
  keys: Int32Array;
  private slots = new Int32Array(128);

  constructor(words: number) {
    this.words = words;
    this.keys = new Int32Array(64 * words);
  }

  get bytes(): number {
    return 4 * (this.size * this.words + this.slots.length);
  }

  /** The number of a key, or -1. */
  find(key: Int32Array): number {
    return this.slots[this.slotOf(key)] - 1;
  }

  /** The number of a key, which is `size - 1` if it is new. */
  add(key: Int32Array): number {
    const slot = this.slotOf(key);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    const { words } = this;
    const row = this.size * words;
    if (row === this.keys.length) {
      const keys = new Int32Array(2 * row);
      keys.set(this.keys);
      this.keys = keys;
    }
    for (let word = 0; word < words; word++) this.keys[row + word] = key[word];
    this.slots[slot] = ++this.size;
    if (this.size * 5 > this.slots.length * 3) this.rehash();
    return this.size - 1;
  }

  read(index: number, into: Int32Array): void {
    const { words, keys } = this;
    for (let word = 0; word < words; word++) into[word] = keys[index * words + word];
  }

  private slotOf(key: Int32Array): number {
    const { words, keys, slots } = this;
    const mask = slots.length - 1;
    let hash = 0;
    for (let word = 0; word < words; word++) hash = hashWord(hash, key[word]);
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      if (slots[slot] === 0) return slot;
      const row = (slots[slot] - 1) * words;
      let word = 0;
      while (word < words && keys[row + word] === key[word]) word++;
      if (word === words) return slot;
    }
  }

  private rehash(): void {
    const { words, keys } = this;
    const slots = new Int32Array(2 * this.slots.length);
    const mask = slots.length - 1;
    for (let index = 0; index < this.size; index++) {
      let hash = 0;
      for (let word = 0; word < words; word++) hash = hashWord(hash, keys[index * words + word]);
      let slot = hash & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = index + 1;
    }
    this.slots = slots;
  }
}
