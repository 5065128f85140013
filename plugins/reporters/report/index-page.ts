// The HTML page that lists all designs of a run.
import type { BatchReport } from 'rubato-eda';
import { badge, html, page, table } from './markup.ts';
import { drawTradeOffs } from './trade-off.ts';

/** A spreadsheet would run a cell that starts like a formula. */
function csvCell(cell: string | number | undefined): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function writeIndexPage({ flow, results }: BatchReport): Record<string, string> {
  const keys = [...new Set(results.flatMap(({ metrics }) => Object.keys(metrics)))];
  const rows = results.map(({ folder, status, best, metrics, files }) => {
    const href = `./${folder.split('/').map(encodeURIComponent).join('/')}/${'report.html' in files ? 'report.html' : 'result.json'}`;
    return [
      html`<a href="${href}">${folder}</a>${best && html` <b>best</b>`}`,
      badge(status),
      ...keys.map((key) => metrics[key]),
    ];
  });
  const passed = results.filter(({ status }) => status === 'pass').length;
  const head = ['design', 'status', ...keys];
  const csv = [
    head,
    ...results.map(({ folder, status, metrics }) => [folder, status, ...keys.map((key) => metrics[key])]),
  ];
  return {
    'index.html': page(
      `${flow}: ${passed} of ${results.length} pass`,
      html`<h1>${flow}</h1>\n<p>${passed} of ${results.length} pass.</p>\n${table(head, rows)}${drawTradeOffs(results)}`,
    ),
    'summary.csv': csv.map((row) => `${row.map(csvCell).join(',')}\n`).join(''),
  };
}
