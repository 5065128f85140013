// Relative timing: what a circuit asks of its delays, as races between paths that start at one event.
import type { Bounds } from './bounds.ts';

/**
 * From one edge, the path `fast` ends before the path `slow`. A path lists edges of nets, such as `ack+`. Each takes the
 * delay of the gate that drives its net, over all its pins and with the wire into them, or else an input's bounds. The
 * ordering is met if the sum of the upper bounds along `fast` is less than the sum of the lower bounds along `slow`.
 */
export interface PathOrdering {
  /** An edge, or `start` for the initial state. */
  readonly from: string;
  readonly fast: readonly string[];
  readonly slow: readonly string[];
  /** By how much it is met with the verified delays, at the corner where that is least. */
  readonly slack: number;
  /** That corner, if it is not the first. */
  readonly corner?: string;
  /** The bounds of each edge of an input that is on one of the paths. */
  readonly inputs?: Readonly<Record<string, Bounds>>;
}

/**
 * One branch of a net must carry the edge `from` to its reader before the path `slow`, which starts on another branch,
 * ends. `fast` has one entry, which names the branch and takes only the delay of its wire.
 */
export interface Fork extends PathOrdering {
  /** The output of the gate that the branch goes to. Absent for the branch to an output port. */
  readonly reader?: string;
}

/** The delays of one gate, wires included, for which a circuit is verified. */
export interface GateBounds {
  readonly net: string;
  readonly rise: Bounds;
  readonly fall: Bounds;
  /** Absent for the first corner. */
  readonly corner?: string;
}
