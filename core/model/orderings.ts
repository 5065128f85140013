// Relative timing: what a circuit asks of its delays, as races between paths that start at one event.
import type { Bounds } from './bounds.ts';

/** The delays of a cell are known no better. */
const SLACK_DIGITS = 3;

/** What a pair of paths has in `from` if it starts in the initial state, or at the release of the reset. */
export const START = 'start';

export interface PathPair {
  /** An edge, or `start`. */
  readonly from: string;
  readonly fast: readonly string[];
  readonly slow: readonly string[];
}

/**
 * From one edge, the path `fast` ends before the path `slow`. A path lists edges of nets, such as `ack+`. Each takes the
 * delay of the gate that drives its net, over all its pins and with the wire into them, or else an input's bounds. The
 * ordering is met if the sum of the upper bounds along `fast` is less than the sum of the lower bounds along `slow`.
 */
export interface PathOrdering extends PathPair {
  /** By how much it is met with the verified delays, at the corner where that is least. */
  readonly slack: number;
  /** That corner, if it is not the first. */
  readonly corner?: string;
  /** The bounds of each edge of an input that is on one of the paths. */
  readonly inputs?: Readonly<Record<string, Bounds>>;
}

export function describeOrdering({ from, fast, slow, slack, corner }: PathOrdering): string {
  const spare = `slack ${Number(slack.toPrecision(SLACK_DIGITS))}${corner === undefined ? '' : ` at ${corner}`}`;
  return `from ${from}: ${fast.join(' ')} before ${slow.join(' ')} (${spare})`;
}

/** The wire from the driver of a net to one of its readers, as it carries one edge. */
export interface Branch {
  /** The edge of the net, such as `n1+`. */
  readonly edge: string;
  /** The output of the gate that the branch goes to. Absent for the branch to an output port. */
  readonly reader?: string;
}

/**
 * A branch must carry its edge to its reader before the path `slow` ends. The last entry of `fast` names the branch, and
 * takes only the delay of its wire. Mostly it is the only one, and `from` is that edge. Any entries before it lead to
 * that edge, as in an ordering. A lone branch may have no slack, and must then be no slower than `slow`.
 */
export interface Fork extends PathOrdering, Branch {}

/** The delays of one gate, wires included, for which a circuit is verified. */
export interface GateBounds {
  readonly net: string;
  readonly rise: Bounds;
  readonly fall: Bounds;
  /** Absent for the first corner. */
  readonly corner?: string;
}
