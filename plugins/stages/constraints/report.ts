// Says what a pass rests on: the derived bounds as assumptions, in the stage's artifacts, warning and files.
import {
  type ConstraintsWriter,
  checkCells,
  type Diagnostic,
  reportProof,
  reportVerdict,
  type StageResult,
} from 'rubato-eda';
import {
  type Constraints,
  constraintsOf,
  designFingerprint,
  narrowedDelay,
  type Proven,
  type Verdict,
} from 'rubato-eda/model';
import type { Delays } from './delays.ts';
import { describeInequality, excessOf } from './inequality.ts';
import type { VerifiedBounds } from './search.ts';

/** The narrowed gates and the races that they settle. Narrowed inputs are in the netlist's environment already. */
export function derivedConstraints({ assignment, races }: VerifiedBounds, delays: Delays): Constraints {
  const assumptions = delays.list.flatMap(({ owners, kind }, index) => {
    if (kind === 'input' || !delays.isChanged(index, assignment)) return [];
    return owners.map((name) => narrowedDelay(name, kind, assignment[index]));
  });
  // Widening may go past an inequality that was stronger than it had to be.
  const settled = races.filter((race) => excessOf(race, assignment) <= 0);
  return {
    assumptions,
    races: settled.map((race) => ({
      statement: describeInequality(race, delays.list),
      slack: 1 - excessOf(race, assignment),
    })),
  };
}

function warnOfAssumptions({ assumptions, races }: Constraints): Diagnostic[] {
  if (assumptions.length === 0) return [];
  const message = `verified only under ${assumptions.length} timing assumption${assumptions.length > 1 ? 's' : ''}`;
  const notes = [
    ...assumptions.map(({ statement }) => statement),
    ...races.map(({ statement, slack }) => `so that ${statement} (slack ${slack})`),
  ];
  return [{ severity: 'warning', code: 'constraints.assumed', message, notes }];
}

interface Pass {
  readonly proven: Proven;
  /** What a search found, or what an earlier proof of this very netlist rests on. */
  readonly derived: Constraints | undefined;
  readonly verdict: Verdict;
}

export function reportPass(pass: Pass, writeFormats: ConstraintsWriter): StageResult {
  if (pass.verdict.status !== 'pass') throw new Error('constraints were derived from a verification that did not pass');
  const { spec, netlist, library } = pass.proven;
  checkCells(netlist.gates, library);
  const constraints = constraintsOf(pass.proven, pass.derived);
  const verdict = { ...pass.verdict, constraints, design: designFingerprint(spec, netlist) };
  const proof = reportProof(verdict);
  return {
    ...proof,
    artifacts: { netlist, constraints, verdict },
    metrics: { ...reportVerdict(verdict).metrics, 'constraints.count': constraints.assumptions.length },
    diagnostics: warnOfAssumptions(constraints),
    // No format may take the place of the proof's own files.
    files: { ...writeFormats(netlist, constraints), ...proof.files },
  };
}

/** `conflict` has the inequalities that cannot hold together, in words. */
export function noneFound(runs: number, conflict: string[]): Diagnostic {
  const why = conflict.length > 0 ? '; these cannot hold together within the free delays' : '';
  return {
    severity: 'error',
    code: 'constraints.none-found',
    message: `no timing constraints were found in ${runs} verifications${why}`,
    notes: conflict,
    hint: 'That does not prove that there are none. Free more delays, raise constraints.maxRuns, or change the circuit.',
  };
}
