// Builds the truth table that a new signal would give, in the form of a state graph without edges, so that the
// synthesiser can estimate its literals. Invariant: each code appears once, and codes still in conflict are left out.
import type { ExploredNet } from 'rubato-eda';
import { hasRow, KeyTable, type RowSet } from 'rubato-eda/kernel';
import { codeWord, type Net, type StateGraph } from 'rubato-eda/model';
import type { Point } from './point.ts';
import type { Sample } from './sample.ts';

interface ColouredSignal {
  readonly name: string;
  readonly points: readonly Point[];
  /** The rows in which it is high until it fires, and those in which it is excited. */
  readonly high: RowSet;
  readonly excited: RowSet;
}

/** For each code, the outputs that it excites. */
class ExcitationTable {
  private readonly words: number;
  private readonly codes: KeyTable;
  private readonly outputs: Int32Array;
  private readonly inConflict: Uint8Array;

  constructor(words: number, mostCodes: number) {
    this.words = words;
    this.codes = new KeyTable(words);
    this.outputs = new Int32Array(mostCodes * words);
    this.inConflict = new Uint8Array(mostCodes);
  }

  add(code: Int32Array, outputs: Int32Array): void {
    const { words } = this;
    const known = this.codes.size;
    const row = this.codes.add(code);
    for (let word = 0; word < words; word++) {
      if (row === known) this.outputs[row * words + word] = outputs[word];
      else if (this.outputs[row * words + word] !== outputs[word]) this.inConflict[row] = 1;
    }
  }

  toGraph(signalCount: number): StateGraph {
    const { words, codes } = this;
    const keys = new Uint32Array(codes.size * words);
    const enabled = new Uint32Array(codes.size * words);
    let size = 0;
    for (let row = 0; row < codes.size; row++) {
      if (this.inConflict[row]) continue;
      for (let word = 0; word < words; word++) {
        keys[size * words + word] = codes.keys[row * words + word];
        enabled[size * words + word] = this.outputs[row * words + word];
      }
      size++;
    }
    const none = new Uint32Array(0);
    const edges = { start: none, target: none, transition: none };
    return { size, signalCount, keys, keyWords: words, signalWords: words, enabled, excited: enabled, edges };
  }
}

export function predictGraph(sample: Sample, { name, points, high, excited }: ColouredSignal): ExploredNet {
  const { scopedNet: net, graph, states } = sample;
  const addedWord = graph.signalCount >>> 5;
  const addedBit = 1 << graph.signalCount;
  const words = addedWord + 1;
  const inputs = new Int32Array(words);
  for (const [signal, { kind }] of net.signals.entries()) if (kind === 'input') inputs[signal >>> 5] |= 1 << signal;

  const table = new ExcitationTable(words, 2 * states.length);
  const code = new Int32Array(words);
  const outputs = new Int32Array(words);
  for (let row = 0; row < states.length; row++) {
    const state = states[row];
    for (let word = 0; word < words; word++) {
      const isOldWord = word < graph.signalWords;
      code[word] = isOldWord ? codeWord(graph, state, word) : 0;
      outputs[word] = isOldWord ? graph.excited[state * graph.signalWords + word] & ~inputs[word] : 0;
    }
    // The state once the new signal is stable.
    const isExcited = hasRow(excited, row);
    if (hasRow(high, row) !== isExcited) code[addedWord] |= addedBit;
    table.add(code, outputs);
    if (!isExcited) continue;

    // The state before it fires, in which the outputs that wait for it are not yet excited.
    code[addedWord] ^= addedBit;
    for (const { region, delayed } of points) {
      if (!hasRow(region, row)) continue;
      for (const index of delayed) {
        const { signal } = net.transitions[index];
        outputs[signal >>> 5] &= ~(1 << signal);
      }
    }
    outputs[addedWord] |= addedBit;
    table.add(code, outputs);
  }
  const signals: Net['signals'] = [...net.signals, { name, kind: 'internal', initial: 0 }];
  return { net: { name: net.name, signals, places: [], transitions: [] }, graph: table.toGraph(graph.signalCount + 1) };
}
