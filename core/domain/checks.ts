import type { Diagnostic } from '../flow/diagnostic.ts';
import {
  describeTrace,
  type Explorer,
  type Finding,
  type Net,
  type StateGraph,
  type Trace,
  type Verdict,
  type Verifier,
} from '../model/index.ts';

declare module '../flow/stage.ts' {
  interface Artifacts {
    /** The user's specification, against which every circuit is verified. */
    spec: Net;
    /** The specification as it is being implemented, with any inserted signals. */
    net: Net;
    /** The state graph of `net`. */
    graph: StateGraph;
    verdict: Verdict;
  }
  interface Engines {
    explorer: Explorer;
    verifier: Verifier;
  }
}

declare module '../flow/diagnostic.ts' {
  interface Diagnostic {
    /** The runs that show it: one for a failure, two for a coding conflict. */
    readonly traces?: readonly Trace[];
  }
}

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
