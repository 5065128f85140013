import type { Diagnostic, StageResult } from 'rubato-eda';
import type { SearchResult, Trial } from './search.ts';

/** The summary shows the last steps, which are those that settled it. The file has them all. */
const STEPS_SHOWN = 20;

function describeTrial({ title, attempt, log }: Trial): string[] {
  const { verdict, mapping } = attempt ?? {};
  const remaining = verdict?.findings[0]?.message ?? verdict?.reason;
  const ending = verdict ? [`${verdict.status}, at area ${mapping?.area}${remaining ? `: ${remaining}` : ''}`] : [];
  return [title, ...[...log, ...ending].map((line) => `  ${line}`)];
}

/** A summary and the file repair.log, unless the first mapping was right as it was. */
export function reportRepair({
  first,
  mapping,
  repaired,
  trials,
  rerun,
}: SearchResult): Pick<StageResult, 'diagnostics' | 'files'> {
  const mapped = trials.filter(({ attempt }) => attempt);
  const { log = [] } = (repaired ? mapped.find(({ attempt }) => attempt?.mapping === mapping) : mapped[0]) ?? {};
  if (trials.length <= 1 && log.length === 0 && !rerun) return {};
  const result = repaired ? `the area went from ${first.area} to ${mapping.area}` : 'no repair was found';
  const earlier =
    log.length > STEPS_SHOWN ? [`${log.length - STEPS_SHOWN} earlier steps, which are in repair.log`] : [];
  const summary: Diagnostic = {
    severity: 'info',
    code: 'techmap.repaired',
    message: `tried ${mapped.map(({ title }) => title).join('; ') || 'nothing'}: ${result}`,
    notes: [...earlier, ...log.slice(-STEPS_SHOWN)],
  };
  return { diagnostics: [summary], files: { 'repair.log': `${trials.flatMap(describeTrial).join('\n')}\n` } };
}
