// Checks complete state coding (CSC): states with the same signal values must agree on what each driven signal does.
// States are grouped by a hash of their code, so the check is linear in the graph.
import { hashWord } from '../kernel/key-table.ts';
import type { Net } from '../model/net.ts';
import { codeWord, type StateGraph } from '../model/state-graph.ts';

/** Two states with one code: the signal is enabled in the first and not even excited in the second. */
export interface CodingConflict {
  readonly states: readonly [number, number];
  readonly signal: number;
}

export interface Coding {
  /** The number of distinct signal vectors. */
  readonly codes: number;
  /** For each state, the first state that has its code. */
  readonly firstWithCode: Uint32Array;
  /** One for each code whose states disagree on an output or an internal signal. */
  readonly conflicts: readonly CodingConflict[];
}

function groupByCode(graph: StateGraph): Uint32Array {
  const first = new Uint32Array(graph.size);
  const slots = new Uint32Array(2 ** Math.ceil(Math.log2(graph.size * 1.5 + 1)));
  const mask = slots.length - 1;
  const sameCode = (a: number, b: number): boolean => {
    for (let word = 0; word < graph.signalWords; word++) {
      if (codeWord(graph, a, word) !== codeWord(graph, b, word)) return false;
    }
    return true;
  };
  for (let state = 0; state < graph.size; state++) {
    let hash = 0;
    for (let word = 0; word < graph.signalWords; word++) hash = hashWord(hash, codeWord(graph, state, word));
    let slot = hash & mask;
    while (slots[slot] !== 0 && !sameCode(slots[slot] - 1, state)) slot = (slot + 1) & mask;
    slots[slot] ||= state + 1;
    first[state] = slots[slot] - 1;
  }
  return first;
}

/** Checks complete state coding, in time linear in the states. */
export function analyseCoding(net: Net, graph: StateGraph): Coding {
  const { size, signalWords: words, enabled, excited } = graph;
  const firstWithCode = groupByCode(graph);
  const driven = new Uint32Array(words);
  net.signals.forEach(({ kind }, signal) => {
    if (kind !== 'input') driven[signal >>> 5] |= 1 << signal;
  });

  let codes = 0;
  for (let state = 0; state < size; state++) if (firstWithCode[state] === state) codes++;
  if (codes === size) return { codes, firstWithCode, conflicts: [] };

  // Chains the states of each code from its first one; 0 ends a chain.
  const next = new Uint32Array(size);
  for (let state = size - 1; state > 0; state--) {
    const first = firstWithCode[state];
    if (first === state) continue;
    next[state] = next[first];
    next[first] = state;
  }
  const conflictOf = (first: number): CodingConflict | undefined => {
    for (let word = 0; word < words; word++) {
      let somewhere = enabled[first * words + word];
      let everywhere = excited[first * words + word];
      for (let state = next[first]; state !== 0; state = next[state]) {
        somewhere |= enabled[state * words + word];
        everywhere &= excited[state * words + word];
      }
      const disputed = somewhere & ~everywhere & driven[word];
      if (disputed === 0) continue;
      const bit = disputed & -disputed;
      let on = first;
      let off = first;
      while ((enabled[on * words + word] & bit) === 0) on = next[on];
      while ((excited[off * words + word] & bit) !== 0) off = next[off];
      return { states: [on, off], signal: word * 32 + 31 - Math.clz32(bit) };
    }
    return undefined;
  };
  const conflicts: CodingConflict[] = [];
  for (let state = 0; state < size; state++) {
    const conflict = firstWithCode[state] === state && next[state] !== 0 && conflictOf(state);
    if (conflict) conflicts.push(conflict);
  }
  return { codes, firstWithCode, conflicts };
}
