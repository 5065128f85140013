// What the stage `techmap` asks of a way of mapping, and what it gets back.
import type { Rerun, StageContext, StageResult } from 'rubato-eda';
import type { Subject } from 'rubato-eda/model';
import type { Mapping } from './assemble.ts';
import type { Haste } from './independent/options.ts';

export interface Mapped extends Pick<StageResult, 'diagnostics' | 'files'> {
  readonly mapping: Mapping;
  /** The nets that count as signals, for a mapping that has no cones to tell. */
  readonly signals?: readonly string[];
  readonly rerun?: Rerun;
}

export interface Approach {
  readonly subject: Subject;
  readonly objective: 'area' | 'delay';
  readonly rerun: StageContext['rerun'];
  readonly haste?: Haste;
  /** Keep it short: at most this many verifications, and no way of repairing but the first. */
  readonly attempts?: number;
  /** The share of the usual effort that the search for single cells may take. */
  readonly share?: number;
}

/** A result with no mapping says why there is none. */
export type Mapper = (approach: Approach) => Promise<Mapped | StageResult>;
