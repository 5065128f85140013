// What an explorer is asked, and what it answers.
import type { Net } from './net.ts';
import type { StateGraph } from './state-graph.ts';
import type { Finding, Trace } from './trace.ts';

/** Both are counted, not measured, so that a search ends the same way on every machine. */
export interface Limits {
  readonly maxStates: number;
  readonly maxMegabytes: number;
}

export const DEFAULT_LIMITS: Limits = { maxStates: 20_000_000, maxMegabytes: 3000 };

export interface SearchOptions extends Partial<Limits> {
  /** `order-free` leaves concurrent firings unordered, and so needs fewer zones. All are exact. */
  readonly zones?: 'auto' | 'order-free' | 'ordered';
  readonly onProgress?: (states: number) => void;
}

export interface ExploreOptions extends SearchOptions {
  /** Leave the edges out of a graph with more states than this. */
  readonly edgesUpTo?: number;
  /** False where only the kinds of the findings matter, which is faster. */
  readonly traces?: boolean;
  /** The search may end at once with the status `limit`, if an estimate says that it would reach `maxStates`. */
  readonly foresight?: boolean;
}

interface Searched {
  readonly states: number;
  readonly zones: number;
  /** At most one for each kind and subject. */
  readonly findings: readonly Finding[];
}

export type Exploration = Searched &
  (
    | {
        /** The net is safe and consistent. It may still have findings, such as a deadlock. */
        readonly status: 'complete';
        readonly graph: StateGraph;
        traceTo(state: number): Trace;
      }
    | { readonly status: 'failed' }
    | { readonly status: 'limit'; readonly reason: string }
  );

/** What is known of a net whose states were counted and not listed. */
export type Decision =
  | {
      readonly status: 'complete';
      readonly states: bigint;
      readonly codes: bigint;
      /** The codes whose states disagree on an output. */
      readonly conflicts: bigint;
      readonly findings: readonly Finding[];
    }
  /** The net is unsafe or inconsistent. */
  | { readonly status: 'failed'; readonly findings: readonly Finding[] }
  | { readonly status: 'limit'; readonly reason: string };

/** Some signals of a net, and those among them whose excitation matters. */
export interface Focus {
  readonly signals: readonly number[];
  readonly outputs: readonly number[];
  /** False to search every order, which gives the same graph. */
  readonly reduce?: boolean;
}

/** `net` has the signals of the focus, in its order, and only names the transitions of the graph's edges. */
export type Focused = { readonly findings: readonly Finding[] } & (
  | { readonly status: 'complete'; readonly net: Net; readonly graph: StateGraph; readonly states: number }
  | { readonly status: 'failed' }
  | { readonly status: 'limit'; readonly reason: string }
);
