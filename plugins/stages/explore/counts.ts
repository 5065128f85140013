// The result of the stage `explore` for a net whose states were counted and not listed.
import { type Diagnostic, reportHiddenTriggers, type StageContext, type StageResult, specText } from 'rubato-eda';
import { DEFAULT_LIMITS, type Decision, type Limits, type Net } from 'rubato-eda/model';

/** Less than this is a limit that is meant to keep a run small. */
const LEAST_MEGABYTES = 256;

/** Whoever has lowered a limit wants the run to end there. */
export const leavesRoomForDiagrams = ({ maxStates, maxMegabytes }: Limits): boolean =>
  maxStates === DEFAULT_LIMITS.maxStates && maxMegabytes >= LEAST_MEGABYTES;

export async function reportCounts(
  net: Net,
  { states, codes, conflicts }: Extract<Decision, { status: 'complete' }>,
  findings: readonly Diagnostic[],
  context: StageContext,
): Promise<StageResult> {
  // A metric has 15 digits or so, and this has them all.
  const message = `counted by decision diagrams: ${states} states and ${codes} codes, of which ${conflicts} have a conflict`;
  return {
    artifacts: { net },
    metrics: {
      'explore.states': Number(states),
      'explore.codes': Number(codes),
      'explore.zones': 0,
      'csc.conflicts': Number(conflicts),
    },
    files: { 'spec.g': await specText(net, context) },
    diagnostics: [
      ...findings,
      { severity: 'info', code: 'explore.symbolic', message },
      ...reportHiddenTriggers(net, undefined),
    ],
  };
}
