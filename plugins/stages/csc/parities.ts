// Finds which sets of transitions can toggle a consistent signal. Such a signal has one value in each state, whatever
// path leads there, so every cycle of the state graph (with edges taken in either direction) must toggle it an even
// number of times. It is enough to check the fundamental cycles of a spanning tree. Each of them draws a random word,
// and a transition's signature is the XOR of the words of the cycles that fire it an odd number of times.
// Invariant: the signatures of a consistent set XOR to 0. Those of any other set do so only by chance, one in 2^32.
import { seededRandom } from 'rubato-eda/kernel';
import type { StateGraph } from 'rubato-eda/model';

export interface Parities {
  /** The states in breadth-first order. */
  readonly order: readonly number[];
  /** The cycle signature of each transition. */
  readonly signatures: Int32Array;
  /** Whether the tree's path to a state fires a transition an odd number of times. */
  isOdd(state: number, transition: number): boolean;
}

export function findParities({ size, edges }: StateGraph, transitionCount: number): Parities {
  const { start, target, transition } = edges;
  const words = (transitionCount + 31) >>> 5;
  // For each state, one bit for each transition.
  const odd = new Int32Array(size * words);
  const signatures = new Int32Array(transitionCount);
  const random = seededRandom(2);
  const seen = new Uint8Array(size);
  const order = [0];
  seen[0] = 1;
  for (const state of order) {
    for (let edge = start[state]; edge < start[state + 1]; edge++) {
      const fired = transition[edge];
      const next = target[edge];
      const isTreeEdge = seen[next] === 0;
      let cycleWord = 0;
      for (let word = 0; word < words; word++) {
        const firedBit = word === fired >>> 5 ? 1 << fired : 0;
        const alongEdge = odd[state * words + word] ^ firedBit;
        if (isTreeEdge) odd[next * words + word] = alongEdge;
        // Any other edge closes a cycle, which is odd in the transitions on which its two paths differ.
        for (let differing = alongEdge ^ odd[next * words + word]; differing !== 0; differing &= differing - 1) {
          const lowestBit = 31 - Math.clz32(differing & -differing);
          cycleWord ||= random() * 2 ** 32;
          signatures[32 * word + lowestBit] ^= cycleWord;
        }
      }
      if (!isTreeEdge) continue;
      seen[next] = 1;
      order.push(next);
    }
  }
  const isOdd = (state: number, index: number): boolean => (odd[state * words + (index >>> 5)] & (1 << index)) !== 0;
  return { order, signatures, isOdd };
}
