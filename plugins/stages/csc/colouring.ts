import { countBits, hasRow, isSubset, KeyTable, meet, type RowSet, symmetricDifference } from 'rubato-eda/kernel';
import { type Bounds, codeWord, type Insertion, type Net, type StateGraph } from 'rubato-eda/model';
import { overPairs, type Point } from './points.ts';
import type { Sample } from './sample.ts';

/** A conflict that a signal starts counts for less than one that it leaves: the two may resolve each other. */
export const MILDER = 0.75;

/** Predicts what a set of points does as one signal, which is low at the start and flips at each of them. */
export class Colouring {
  readonly points: readonly Point[];
  private readonly sample: Sample;
  private readonly onPairs: ({ first: RowSet; second: RowSet; differ: RowSet } | undefined)[] = [];
  private readonly values: RowSet;
  private readonly due: RowSet;
  private readonly scale: number;
  /** Where the net has toggles, one transition may be a rise in one round and a fall in the next. */
  readonly toggles: boolean;

  constructor(sample: Sample, points: readonly Point[]) {
    this.sample = sample;
    this.points = points;
    this.toggles = sample.net.transitions.some(({ signal, edge }) => signal >= 0 && edge === '~');
    this.values = sample.where(() => false);
    this.due = sample.where(() => false);
    this.scale =
      (sample.conflicts || 1) /
      Math.max(
        1,
        sample.conflicting.reduce((sum, bits) => sum + countBits(bits), 0),
      );
  }

  /** Whether rises and falls alternate. Leaves the signal's value in `values`. */
  private colour(set: readonly number[]): boolean {
    const { values, due, points } = this;
    values.fill(0);
    due.fill(0);
    for (const index of set) {
      const { region, parity } = points[index];
      for (let word = 0; word < due.length; word++) {
        if ((due[word] & region[word]) !== 0) return false;
        due[word] |= region[word];
        values[word] ^= parity[word];
      }
    }
    return (
      this.toggles ||
      set.every((index) => !meet(points[index].region, values) || isSubset(points[index].region, values))
    );
  }

  private pairsOf(index: number): { first: RowSet; second: RowSet; differ: RowSet } {
    const known = this.onPairs[index];
    if (known) return known;
    const { region, parity } = this.points[index];
    const [first, second] = overPairs(this.sample, region);
    const fresh = { first, second, differ: symmetricDifference(...overPairs(this.sample, parity)) };
    this.onPairs[index] = fresh;
    return fresh;
  }

  /** The conflicting pairs that would be left, or -1 if the points make no signal or resolve nothing. Their cycles must cancel. */
  conflictsAfter(set: readonly number[]): number {
    if (!this.colour(set)) return -1;
    const { conflicting } = this.sample;
    const parts = set.map((index) => this.pairsOf(index));
    let count = 0;
    let resolves = 0;
    for (let word = 0; word < conflicting.length; word++) {
      let first = 0;
      let second = 0;
      let differ = 0;
      for (let at = 0; at < parts.length; at++) {
        first |= parts[at].first[word];
        second |= parts[at].second[word];
        differ ^= parts[at].differ[word];
      }
      resolves |= conflicting[word] & differ & ~(first | second);
      // A state in which the signal is due has both values, so it stays in its conflicts and can start new ones.
      const fresh = ((first ^ second) & ~differ) | (first & second & differ);
      count +=
        countBits(conflicting[word] & (first | second | ~differ)) + MILDER * countBits(fresh & ~conflicting[word]);
    }
    return resolves === 0 && this.sample.conflicts > 0 ? -1 : count * this.scale;
  }

  insertion(set: readonly number[], signal: string, delay: Bounds): Insertion {
    this.colour(set);
    const points = set.map((index) => {
      const { starts, ends, region } = this.points[index];
      return {
        edge: !meet(region, this.values) ? '+' : isSubset(region, this.values) ? '-' : '~',
        starts,
        ends,
      } as const;
    });
    return { signal, initial: 0, delay, points };
  }

  /** The codes and excitations that the signal would give, less those still in conflict: enough to count literals. */
  predict(set: readonly number[], name: string): { net: Net; graph: StateGraph } {
    this.colour(set);
    const { mattering: net, graph, states } = this.sample;
    const added = graph.signalCount;
    const words = (added >>> 5) + 1;
    const codes = new KeyTable(words);
    const [code, excited] = [new Int32Array(words), new Int32Array(words)];
    const inputs = new Int32Array(words);
    for (const [signal, { kind }] of net.signals.entries()) if (kind === 'input') inputs[signal >>> 5] |= 1 << signal;
    const rows = new Int32Array(2 * states.length * words);
    const disputed = new Uint8Array(2 * states.length);
    const add = (): void => {
      const known = codes.size;
      const row = codes.add(code);
      for (let word = 0; word < words; word++) {
        if (row === known) rows[row * words + word] = excited[word];
        else if (rows[row * words + word] !== excited[word]) disputed[row] = 1;
      }
    };
    states.forEach((state, row) => {
      for (let word = 0; word < words; word++) {
        const held = word < graph.signalWords;
        code[word] = held ? codeWord(graph, state, word) : 0;
        excited[word] = held ? graph.excited[state * graph.signalWords + word] & ~inputs[word] : 0;
      }
      const due = hasRow(this.due, row);
      if (hasRow(this.values, row) !== due) code[added >>> 5] |= 1 << added;
      add();
      if (!due) return;
      code[added >>> 5] ^= 1 << added;
      for (const index of set)
        if (hasRow(this.points[index].region, row))
          for (const signal of this.points[index].blocks) excited[signal >>> 5] &= ~(1 << signal);
      excited[added >>> 5] |= 1 << added;
      add();
    });
    const [keys, enabled] = [new Uint32Array(codes.size * words), new Uint32Array(codes.size * words)];
    let size = 0;
    for (let row = 0; row < codes.size; row++) {
      if (disputed[row]) continue;
      for (let word = 0; word < words; word++) {
        keys[size * words + word] = codes.keys[row * words + word];
        enabled[size * words + word] = rows[row * words + word];
      }
      size++;
    }
    const none = new Uint32Array(0);
    return {
      net: {
        name: net.name,
        signals: [...net.signals, { name, kind: 'internal', initial: 0 }],
        places: [],
        transitions: [],
      },
      graph: {
        size,
        signalCount: added + 1,
        keys,
        keyWords: words,
        signalWords: words,
        enabled,
        excited: enabled,
        edges: { start: none, target: none, transition: none },
      },
    };
  }
}
