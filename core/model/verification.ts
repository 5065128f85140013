// What a verifier is asked, and what it answers.
import { createHash } from 'node:crypto';
import type { Bounds } from './bounds.ts';
import type { Constraints } from './constraints.ts';
import type { SearchOptions } from './exploration.ts';
import type { Logic } from './logic.ts';
import { fingerprint, type Net } from './net.ts';
import type { Netlist } from './netlist.ts';
import type { Finding } from './trace.ts';

/** The time from the latest `from` to each `to`. Each is an edge of a wire, such as `req+`, or several, as `t+|f+`. */
export interface Separation {
  readonly from: string;
  readonly to: string;
  /** A `to` before the lower bound fails, and so does a first `to` that does not come by the upper bound. */
  readonly within: Bounds;
}

/** The edges that one end of a separation names. */
export const edgesNamed = (text: string): string[] => [...new Set(text.split('|').map((edge) => edge.trim()))];

/** Gates, and modules given as nets, which the specification closes as their environment. */
export interface Design {
  readonly spec: Net;
  readonly netlist?: Netlist;
  /** Each drives its outputs under its own bounds, and must accept every edge of its inputs within theirs. */
  readonly modules?: readonly Net[];
  /** Equations for signals that nothing else drives. Each edge takes the delay that the specification gives it. */
  readonly logic?: Logic;
}

export interface VerifyOptions extends SearchOptions {
  /** With `outputs`, a pulse on an inner net may pass or vanish, and fails only through what it causes. */
  readonly glitches?: 'any' | 'outputs';
  /** Also fail an output that comes outside the bounds that the specification gives it. */
  readonly outputBounds?: boolean;
  readonly separations?: readonly Separation[];
  /** Also fail an output that may wait for the environment to go on. An engine that adds runs needs this to be sound. */
  readonly promptOutputs?: boolean;
  /** Also fail an output that some choice of delays may pass over for ever. `promptOutputs` includes this. */
  readonly fairOutputs?: boolean;
  /** The delays of some gates are assumptions, so that they too must leave every branch of the specification possible. */
  readonly gatesNarrowed?: boolean;
  /** Stop after this many findings, each of another kind or subject. One by default. */
  readonly maxFindings?: number;
  /** A hint that most designs asked about are wrong, as in repair, so that a quick failure is worth a long trace. */
  readonly likelyFaulty?: boolean;
  /** The caller would rather have the alarms of a conservative check soon, than wait to learn whether they are real. */
  readonly alarmsSuffice?: boolean;
  /** Whether to leave out orders of independent events. The verdict is the same either way. */
  readonly reduction?: 'auto' | 'partial-order' | 'none';
}

export interface Verdict {
  readonly status: 'pass' | 'fail' | 'limit';
  /** False if a failure may be a false alarm. A pass is a proof either way. */
  readonly exact: boolean;
  /** How it was reached, in a few words. */
  readonly method: string;
  readonly findings: readonly Finding[];
  readonly states: number;
  /** The further corner at which it failed or reached its limit, if not the first. */
  readonly corner?: string;
  /** Which limit was reached, or why the engine cannot judge this design. */
  readonly reason?: string;
  /** What a flow asked of the verifier, for a later stage that verifies again. */
  readonly options?: VerifyOptions;
  readonly modules?: readonly Net[];
  /** The stage had the verifier ignore all delays. */
  readonly untimed?: boolean;
  /** All that a pass rests on. */
  readonly constraints?: Constraints;
  /** The `designFingerprint` of what a stage verified. */
  readonly design?: string;
}

export function designFingerprint(spec: Net, netlist: Netlist): string {
  return fingerprint(spec) + createHash('sha256').update(JSON.stringify(netlist)).digest('hex');
}
