// Finds orderings under which a circuit is right for any delays of its gates, from each of the ways in which it starts.
import type { OrderingCheck, OrderingVerifier, WireCheck } from 'rubato-eda';
import type { Design, Finding, Netlist, PathOrdering, VerifyOptions } from 'rubato-eda/model';
import { orderingsAgainst } from './candidates.ts';
import { Wiring } from './causes.ts';
import { PathDelays } from './path-delays.ts';
import { type Checked, type Refined, refine } from './refine.ts';
import { SEARCH } from './tuning.ts';

export type Circuit = Design & { readonly netlist: Netlist };

/** One way in which the circuit starts: in its initial state, or at the release of its reset. */
export interface Start {
  readonly circuit: Circuit;
  readonly wiring: Wiring;
  readonly check: OrderingCheck;
}

export interface Failure {
  readonly start: Start;
  readonly finding: Finding;
}

/** What is known of each start after its pass. */
export type Proof = readonly { readonly start: Start; readonly states: number; readonly wires?: WireCheck }[];

/** The states that all searches together may visit, and those that they have visited. */
interface Effort {
  readonly most: number;
  spent: number;
}

function checkAll(
  starts: readonly Start[],
  orderings: readonly PathOrdering[],
  effort: Effort,
): Checked<Failure, Proof> {
  if (effort.spent > effort.most)
    return { status: 'limit', reason: `its searches take more than ${effort.most} states in all` };
  const proof: Proof[number][] = [];
  for (const start of starts) {
    const { verdict, wires } = start.check.verify(orderings);
    effort.spent += verdict.states;
    const failures = verdict.findings.map((finding) => ({ start, finding }));
    if (verdict.status === 'fail' && failures.length > 0) return { status: 'fail', failures };
    if (verdict.status !== 'pass') return { status: 'limit', reason: verdict.reason ?? 'the verifier has no verdict' };
    proof.push({ start, states: verdict.states, wires });
  }
  return { status: 'pass', proof };
}

/** The circuits differ only in how they start. The first has the inputs that a path may have, and their bounds. */
export function deriveOrderings(
  circuits: readonly Circuit[],
  verifier: OrderingVerifier,
  options: VerifyOptions & { readonly maxOrderings: number; readonly maxTotalStates?: number },
): Refined<PathOrdering, Failure, Proof> {
  const delays = new PathDelays(circuits[0].spec, circuits[0].netlist);
  const starts = circuits.map((circuit) => ({
    circuit,
    wiring: new Wiring(circuit.spec, circuit.netlist, delays),
    check: verifier.open(circuit, { ...options, maxFindings: SEARCH.findings }),
  }));
  const effort = { most: options.maxTotalStates ?? Infinity, spent: 0 };
  return refine<PathOrdering, Failure, Proof>(
    {
      check: (orderings) => checkAll(starts, orderings, effort),
      allows: (orderings, { start, finding: { trace } }) => !trace || start.check.allows(orderings, trace),
      isConclusive: ({ finding }) => finding.kind !== 'missing-output',
      candidatesFor: ({ start, finding: { subject, trace } }) =>
        trace ? orderingsAgainst(subject, trace, start.wiring) : [],
    },
    options.maxOrderings,
  );
}
