// Tells quickly whether a function can pulse between two events that do not wait for each other. A node with such a
// function has a hazard that no delay can mend.
import { hasRow, type RowSet } from 'rubato-eda/kernel';
import type { StateGraph } from 'rubato-eda/model';
import { MOST_DIAMONDS } from './tuning.ts';

export class Pulses {
  /** Triples of states: before two concurrent events, between them, and after both. */
  private readonly paths: Int32Array;

  constructor({ size, edges: { start, target, transition } }: StateGraph) {
    const paths: number[] = [];
    const isEnabled = (state: number, wanted: number): boolean => {
      for (let edge = start[state]; edge < start[state + 1]; edge++) if (transition[edge] === wanted) return true;
      return false;
    };
    for (let state = 0; state < size; state++) {
      for (let first = start[state]; first < start[state + 1]; first++) {
        const between = target[first];
        for (let second = start[between]; second < start[between + 1]; second++)
          if (isEnabled(state, transition[second])) paths.push(state, between, target[second]);
      }
    }
    const count = paths.length / 3;
    const kept = Math.min(count, MOST_DIAMONDS);
    this.paths = Int32Array.from({ length: 3 * kept }, (_, at) => {
      const path = Math.floor((Math.floor(at / 3) * count) / kept);
      return paths[3 * path + (at % 3)];
    });
  }

  /** `value` has the states in which the function is 1. */
  hasPulse(value: RowSet): boolean {
    const { paths } = this;
    for (let at = 0; at < paths.length; at += 3) {
      const between = hasRow(value, paths[at + 1]);
      if (hasRow(value, paths[at]) !== between && hasRow(value, paths[at + 2]) !== between) return true;
    }
    return false;
  }
}
