import { hashWord } from './key-table.ts';

/** A repeatable stream of numbers in [0, 1). */
export function seededRandom(seed: number): () => number {
  const stream = hashWord(0x2545f491, seed);
  let count = 0;
  return () => (hashWord(stream, hashWord(1, ++count)) >>> 0) / 2 ** 32;
}
