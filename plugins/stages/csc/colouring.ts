// Predicts what a set of insertion points does as one signal, without exploring the new STG. The signal starts low and
// toggles at each point, which colours every row of the sample low, high, rising or falling. The conflicts that are
// left follow from the colours of the pairs that share a code. The idea of predicting in place of exploring is from
// Krieger, "Complete state coding of timed asynchronous circuits".
// Invariant: the cycle signatures of every set that is given XOR to 0, so that the signal has one value in each state.
import type { ExploredNet } from 'rubato-eda';
import { countBits, isSubset, meet, type RowSet, symmetricDifference } from 'rubato-eda/kernel';
import type { Bounds, Insertion } from 'rubato-eda/model';
import type { Point } from './point.ts';
import { predictGraph } from './prediction.ts';
import type { Sample } from './sample.ts';
import { PRICES } from './tuning.ts';

/** The points of one signal, by index. */
export type PointSet = readonly number[];

/** What one point does to the pairs of rows that share a code. Each field is a set of pairs. */
interface PairEffect {
  readonly excitedInFirst: RowSet;
  readonly excitedInSecond: RowSet;
  /** It has fired an odd number of times from one row of the pair to the other. */
  readonly between: RowSet;
}

export class Colouring {
  readonly points: readonly Point[];
  /** Where the net has toggles, one transition may be a rise in one round and a fall in the next. */
  readonly hasToggles: boolean;
  private readonly sample: Sample;
  private readonly effects: (PairEffect | undefined)[] = [];
  /** Of the last set that was coloured: where the signal is high until it fires, and where it is excited. */
  private readonly high: RowSet;
  private readonly excited: RowSet;
  /** The conflicts of the whole graph that each one of the sample stands for. */
  private readonly scale: number;

  constructor(sample: Sample, points: readonly Point[]) {
    this.sample = sample;
    this.points = points;
    this.hasToggles = sample.net.transitions.some(({ signal, edge }) => signal >= 0 && edge === '~');
    this.high = sample.where(() => false);
    this.excited = sample.where(() => false);
    const sampled = sample.conflicting.reduce((sum, bits) => sum + countBits(bits), 0);
    this.scale = (sample.conflicts || 1) / Math.max(1, sampled);
  }

  signatureOf(set: PointSet): number {
    return set.reduce((sum, index) => sum ^ this.points[index].signature, 0);
  }

  /** Fills `high` and `excited`. Returns false if two of the points are excited at once, which no signal can be. */
  private colour(set: PointSet): boolean {
    const { high, excited, points } = this;
    high.fill(0);
    excited.fill(0);
    for (const index of set) {
      const { region, parity } = points[index];
      for (let word = 0; word < excited.length; word++) {
        if ((excited[word] & region[word]) !== 0) return false;
        excited[word] |= region[word];
        high[word] ^= parity[word];
      }
    }
    return true;
  }

  /** In the set that was coloured last. */
  private edgeOf(index: number): '+' | '-' | '~' {
    const { region } = this.points[index];
    if (!meet(region, this.high)) return '+';
    return isSubset(region, this.high) ? '-' : '~';
  }

  private effectOf(index: number): PairEffect {
    const { sample } = this;
    const { region, parity } = this.points[index];
    this.effects[index] ??= {
      excitedInFirst: sample.pairsWith(0, region),
      excitedInSecond: sample.pairsWith(1, region),
      between: symmetricDifference(sample.pairsWith(0, parity), sample.pairsWith(1, parity)),
    };
    return this.effects[index];
  }

  /** The CSC conflicts that would be left, or -1 if the points make no signal or resolve nothing. */
  conflictsAfter(set: PointSet): number {
    const regionsAreDisjoint = this.colour(set);
    if (!regionsAreDisjoint) return -1;
    if (!this.hasToggles && set.some((index) => this.edgeOf(index) === '~')) return -1;
    const { conflicting } = this.sample;
    const effects = set.map((index) => this.effectOf(index));
    let count = 0;
    let resolved = 0;
    for (let word = 0; word < conflicting.length; word++) {
      let inFirst = 0;
      let inSecond = 0;
      let valuesDiffer = 0;
      for (let at = 0; at < effects.length; at++) {
        inFirst |= effects[at].excitedInFirst[word];
        inSecond |= effects[at].excitedInSecond[word];
        valuesDiffer ^= effects[at].between[word];
      }
      // A state in which the signal is excited splits into one for each value, so it stays in its conflicts.
      const separated = valuesDiffer & ~(inFirst | inSecond);
      // It starts a new one with a state that has the same value and in which the signal is stable.
      const disagreeOnSignal = ((inFirst ^ inSecond) & ~valuesDiffer) | (inFirst & inSecond & valuesDiffer);
      const left = countBits(conflicting[word] & ~separated);
      const started = countBits(disagreeOnSignal & ~conflicting[word]);
      resolved |= conflicting[word] & separated;
      count += left + PRICES.newConflictWeight * started;
    }
    return resolved === 0 && this.sample.conflicts > 0 ? -1 : count * this.scale;
  }

  insertion(set: PointSet, signal: string, delay: Bounds): Insertion {
    if (this.signatureOf(set) !== 0) throw new Error(`the points of ${signal} would make it inconsistent`);
    this.colour(set);
    const points = set.map((index) => {
      const { starts, ends } = this.points[index];
      return { edge: this.edgeOf(index), starts, ends };
    });
    return { signal, initial: 0, delay, points };
  }

  predict(set: PointSet, name: string): ExploredNet {
    this.colour(set);
    const points = set.map((index) => this.points[index]);
    return predictGraph(this.sample, { name, points, high: this.high, excited: this.excited });
  }
}
