import type { Diagnostic } from '../../flow/diagnostic.ts';
import type { StageResult } from '../../flow/stage.ts';
import { describeTrace, type Finding, type FindingKind, type Verdict } from '../../model/index.ts';

/** A finding as a diagnostic with the code `<subject>.<kind>`. */
export function reportFinding(
  subject: string,
  finding: Finding,
  severity: Diagnostic['severity'] = 'error',
): Diagnostic {
  const { kind, message, trace, origin } = finding;
  const shown = trace && { notes: [`trace: ${describeTrace(trace)}`], traces: [trace] };
  return { severity, code: `${subject}.${kind}`, message, ...origin, ...shown };
}

const FINDINGS: Readonly<Record<FindingKind, string>> = {
  unsafe: 'A place gets a second token.',
  inconsistent: 'A signal rises while it is high, or falls while it is low.',
  deadlock: 'A state is reached in which nothing can fire.',
  'not-persistent': 'An enabled output is withdrawn before it fires.',
  'too-early': 'An edge comes before a checked lower bound.',
  'too-late': 'An edge does not come by a checked upper bound.',
  hazard: 'A gate is excited and then disabled.',
  short: 'Set and reset of a generalized C-element are both on.',
  'unexpected-output': 'The circuit makes an edge that the specification does not allow.',
  'missing-output': 'The specification waits for an output that the circuit withholds.',
  interface: 'Ports, drivers or initial values do not fit the specification.',
  environment: "An assumption leaves the specification's bounds, or rules out one of its branches.",
};

/** The codes that `reportFinding` gives for a subject, with their meanings. */
export function findingCodes(subject: string, kinds?: readonly FindingKind[]): Record<string, string> {
  const wanted = Object.entries(FINDINGS).filter(([kind]) => !kinds || kinds.some((each) => each === kind));
  return Object.fromEntries(wanted.map(([kind, meaning]) => [`${subject}.${kind}`, meaning]));
}

/** A verdict as the result of a stage. At a limit there is no count of hazards, so that no threshold can be met. */
export function reportVerdict({ status, findings, states, method, reason, exact }: Verdict): StageResult<never> {
  if (status === 'limit') {
    const hint = 'Raise verify.maxStates or verify.maxMegabytes, or verify the design in blocks.';
    return {
      status,
      diagnostics: [{ severity: 'error', code: 'verify.limit', message: `no verdict: ${reason}`, hint }],
    };
  }
  const doubt = exact ? {} : { hint: 'This may be a false alarm. Set engines.verifier=exact to settle it.' };
  const diagnostics: Diagnostic[] = findings.map((finding) => ({ ...reportFinding('verify', finding), ...doubt }));
  if (status === 'pass')
    diagnostics.push({ severity: 'info', code: 'verify.method', message: `verified by ${method}` });
  else if (findings.length === 0)
    diagnostics.push({
      severity: 'error',
      code: 'verify.interface',
      message: reason ?? 'the verifier refuses the circuit',
    });
  const hazards = findings.filter(({ kind }) => kind === 'hazard' || kind === 'short').length;
  return {
    metrics: { 'verify.hazards': hazards, 'verify.findings': findings.length, 'verify.states': states },
    diagnostics,
  };
}
