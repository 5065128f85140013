// What a step leaves behind: the artifacts that it gave, and all that it asked of the run.
import type { StageResult } from '../stage.ts';

/** Something that a stage asked the run for. Its cached result holds while every answer stays the same. */
export type Query = (
  | { readonly kind: 'engine' | 'extension' | 'task'; readonly group: string; readonly name?: string }
  | { readonly kind: 'names'; readonly group: string }
  | { readonly kind: 'file'; readonly path: string; readonly option?: string; readonly beside?: string }
  | { readonly kind: 'environment'; readonly name: string }
  | { readonly kind: 'rerun' }
) & {
  /** The step that asked, if it was one that was rerun. */
  readonly step?: string;
};

export type Answered = readonly [query: Query, answer: string];

/** An artifact that may still lie in the cache. Without a cache nothing asks for its hash. */
export interface Held {
  hash(): string;
  value(): Promise<unknown>;
}

export type Store = Map<string, Held>;

export type PlainResult = Omit<StageResult, 'artifacts'>;

export interface StepResult extends PlainResult {
  readonly gave: Store;
  readonly cached: boolean;
  readonly asked: readonly Answered[];
  /** The steps of the rerun that it adopts, which count as having run just before it. */
  readonly adopted?: readonly DoneStep[];
}

export interface DoneStep {
  readonly id: string;
  readonly result: StepResult;
}
