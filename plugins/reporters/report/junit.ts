import type { BatchReport } from 'rubato-eda';
import { html } from './markup.ts';

/** A failed check is a failure; a run with no verdict is an error. Times are left out, so equal runs give equal files. */
export function writeJunit({ flow, results }: BatchReport): string {
  const cases = results.map(({ folder, status, diagnostics, metrics }) => {
    const errors = diagnostics.filter(({ severity }) => severity === 'error');
    const tag = status === 'fail' ? 'failure' : 'error';
    const text = errors.flatMap(({ message, notes = [] }) => [message, ...notes]).join('\n');
    const properties = Object.entries(metrics).map(([key, value]) => html`<property name="${key}" value="${value}"/>`);
    return html`    <testcase classname="${flow}" name="${folder}"><properties>${properties}</properties>${
      status !== 'pass' &&
      html`<${tag} type="${errors[0]?.code ?? status}" message="${errors[0]?.message ?? status}">${text}</${tag}>`
    }</testcase>\n`;
  });
  const count = (...statuses: string[]): number => results.filter(({ status }) => statuses.includes(status)).length;
  const totals = html`tests="${results.length}" failures="${count('fail')}" errors="${count('error', 'limit', 'fault')}"`;
  return html`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites ${totals}>\n  <testsuite name="${flow}" ${totals}>\n${cases}  </testsuite>\n</testsuites>\n`
    .text;
}
