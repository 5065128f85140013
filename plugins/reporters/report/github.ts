import { appendFileSync } from 'node:fs';
import { relative } from 'node:path';
import type { BatchReport } from 'rubato-eda';

const data = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
const property = (text: string): string => text.replace(/[%\r\n:,]/g, encodeURIComponent);
const markdown = (text: string): string => text.replace(/[^\p{L}\p{N} .]/gu, (each) => `&#${each.codePointAt(0)};`);

/** Annotations go to standard error, which the runner reads too, so that `--json` stays whole. */
export function tellGithub({ flow, results }: BatchReport): Record<string, string> {
  for (const { folder, diagnostics, inputs } of results) {
    for (const { severity, code, message, file, line, column, notes = [] } of diagnostics) {
      if (severity === 'info') continue;
      const input = file === undefined ? inputs[0] : inputs.find(({ name }) => name === file);
      const path = input ? relative(process.env.GITHUB_WORKSPACE ?? '.', input.path) : file;
      const where = Object.entries({ file: path, line, col: column, title: `${folder}: ${code}` }).filter(
        ([, value]) => value !== undefined,
      );
      console.error(
        `::${severity} ${where.map(([key, value]) => `${key}=${property(String(value))}`).join(',')}::${data([message, ...notes].join('\n'))}`,
      );
    }
  }
  const keys = [...new Set(results.flatMap(({ metrics }) => Object.keys(metrics)))];
  const head = ['design', 'status', ...keys];
  const rows = results.map(({ folder, status, metrics }) => [
    folder,
    status,
    ...keys.map((key) => String(metrics[key] ?? '')),
  ]);
  const lines = [head.map(markdown), head.map(() => '---'), ...rows.map((row) => row.map(markdown))].map(
    (row) => `| ${row.join(' | ')} |`,
  );
  for (const { folder, premises = [] } of results) {
    if (premises.length === 0) continue;
    lines.push('', `${markdown(folder)} rests on:`, '', ...premises.map(({ statement }) => `- ${markdown(statement)}`));
  }
  if (process.env.GITHUB_STEP_SUMMARY)
    appendFileSync(process.env.GITHUB_STEP_SUMMARY, `### Rubato: ${markdown(flow)}\n\n${lines.join('\n')}\n\n`);
  return {};
}
