import type { Net } from './net.ts';
import type { Netlist } from './netlist.ts';
import type { Verdict } from './verification.ts';

export interface LinearConstraint {
  readonly name: string;
  readonly terms: readonly (readonly [coefficient: number, variable: string])[];
  readonly atMost: number;
}

export interface IntegerProgram {
  /** The objective, which is maximised, gives each variable its weight. */
  readonly variables: readonly { name: string; lower: number; upper: number; weight: number }[];
  readonly constraints: readonly LinearConstraint[];
}

export type Solution =
  | { readonly status: 'optimal'; readonly values: ReadonlyMap<string, number> }
  | { readonly status: 'infeasible' }
  | { readonly status: 'unknown' };

export interface Solver {
  solve(program: IntegerProgram): Solution;
}

/** The assumptions under which a netlist is verified, beyond its specification and its library. */
export interface Constraints {
  readonly assumptions: readonly { readonly statement: string }[];
}

export interface Constrained {
  /** The netlist with the bounds that were found, or as it was if none were. */
  readonly netlist: Netlist;
  readonly constraints: Constraints;
  /** The verifier's verdict on exactly that netlist. */
  readonly verdict: Verdict;
}

export interface Constrainer {
  /** Narrows the environment's response times until the netlist verifies, in at most `maxRuns` verifications. */
  constrain(spec: Net, netlist: Netlist, options?: { readonly maxRuns?: number }): Constrained;
}
