// An insertion point, and the view of the STG in which points are looked for.
import type { RowSet } from 'rubato-eda/kernel';
import { isDriven, type Link, placeNeighbours, type StartLink } from 'rubato-eda/model';
import type { Sample } from './sample.ts';

/** Where one transition of a new signal can go. */
export interface Point {
  /** What triggers it, and what waits for it. A hanging transition has no ends. */
  readonly starts: readonly StartLink[];
  readonly ends: readonly Link[];
  /** The transitions of its ends, by index. */
  readonly delayed: readonly number[];
  /** Its excitation region, as rows of the sample. */
  readonly region: RowSet;
  /** The rows after an odd number of its firings, if it fires as late as it can. */
  readonly parity: RowSet;
  /** Its cycle signature. Those of one signal's points must XOR to 0. */
  readonly signature: number;
  /** It sits right between its neighbours, or hangs. Others run concurrently with a stretch of the net. */
  readonly tight: boolean;
  /** The literals that it adds, roughly. */
  readonly literals: number;
}

export interface PointOptions {
  /** Whether an insertion may refer to a transition. */
  readonly mayName: (transition: number) => boolean;
  /** The longest delay of a hanging transition; absent if there may be none. */
  readonly hangingDelay?: number;
}

/** A sampled STG, with the neighbours of its places and the rules for what a point may touch. */
export interface PointContext extends PointOptions {
  readonly sample: Sample;
  readonly producers: readonly (readonly number[])[];
  readonly consumers: readonly (readonly number[])[];
  readonly allRows: RowSet;
  namesOf(transitions: readonly number[]): string[];
  /** Whether all of them may be made to wait, which an input never may. */
  mayDelay(transitions: readonly number[]): boolean;
}

export function pointContextOf(sample: Sample, options: PointOptions): PointContext {
  const { net } = sample;
  return {
    ...options,
    ...placeNeighbours(net),
    sample,
    allRows: sample.where(() => true),
    namesOf: (transitions) => transitions.map((index) => net.transitions[index].name),
    mayDelay: (transitions) =>
      transitions.every((index) => isDriven(net, net.transitions[index]) && options.mayName(index)),
  };
}
