// A failure, and the run that leads to it.
import type { Bounds } from './bounds.ts';
import type { Bit } from './formula.ts';
import type { Origin } from './net.ts';

export interface TraceEvent {
  /** The transition's name, or `wire+` or `wire-` for a gate. */
  readonly name: string;
  /** In the specification's unit. Events at one time happen in the order of the trace. */
  readonly time: number;
  /** The wire that changes and its new value; absent for a dummy. */
  readonly change?: { readonly wire: string; readonly value: Bit };
  /** The transitions of the specification that a gate or a module takes along, dummies first. */
  readonly matches?: readonly string[];
}

/** One stretch of a trace during which a gate was excited or a transition was enabled. */
export interface Activation {
  readonly owner: { readonly gate: string; readonly edge: 'rise' | 'fall' } | { readonly transition: string };
  /**
   * It fires between the latest lower bound and the latest upper bound, each counted from its event.
   * An event is an index into the trace, or -1 for the start. There are several only where the rules
   * of a transition differ in their bounds.
   */
  readonly since: readonly { readonly event: number; readonly delay: Bounds }[];
  /** The event that ended it, by firing or withdrawing it; absent if it lasts to the end. */
  readonly until?: number;
  readonly fired: boolean;
}

/** A run from the initial state, with times that meet every bound. */
export interface Trace {
  readonly initial: readonly { readonly wire: string; readonly value: Bit }[];
  readonly events: readonly TraceEvent[];
  readonly activations?: readonly Activation[];
}

export type FindingKind =
  | 'unsafe'
  | 'inconsistent'
  | 'deadlock'
  | 'not-persistent'
  | 'too-early'
  | 'too-late'
  | 'hazard'
  | 'short'
  | 'unexpected-output'
  | 'missing-output'
  | 'interface'
  | 'environment';

/** Something wrong with a specification or a circuit. The last event of the trace brings it about. */
export interface Finding {
  readonly kind: FindingKind;
  /** The wire, place or transition that it is about. */
  readonly subject: string;
  readonly message: string;
  /** Absent only where no run is needed to show it, as for an output that no gate drives. */
  readonly trace?: Trace;
  readonly origin?: Origin;
}

/** The events in a line, with their times unless all are zero. */
export function describeTrace({ events }: Trace): string {
  if (events.length === 0) return '(the initial state)';
  const timed = events.some(({ time }) => time > 0);
  return events.map(({ name, time }) => (timed ? `${name}@${time}` : name)).join(' ');
}
