import { relative } from 'node:path';
import { styleText } from 'node:util';
import type { Diagnostic } from '../flow/diagnostic.ts';
import type { Status } from '../flow/outcome.ts';
import type { BatchResult } from '../flow/running/batch.ts';
import { sourceStack } from './source-stack.ts';

type Colour = 'red' | 'green' | 'yellow' | 'cyan' | 'dim' | 'bold';

const STATUS_COLOURS: Record<Status, Colour> = {
  pass: 'green',
  fail: 'red',
  error: 'red',
  limit: 'yellow',
  fault: 'red',
};
const SEVERITY_COLOURS: Record<Diagnostic['severity'], Colour> = { error: 'red', warning: 'yellow', info: 'cyan' };
const WIDEST = 160;
/** Of each kind, so that a long list of one cannot push another off the screen. */
const PREMISES_SHOWN = 5;

const paint = (colour: Colour, text: string): string =>
  process.stdout.isTTY && !process.env.NO_COLOR ? styleText(colour, text) : text;

/** Users' text cannot steer the terminal, nor start a line that a CI runner would take as a command. */
export const plain = (text: string): string =>
  text.replace(/[\p{Cc}\u2028\u2029]/gu, (each) => (each === '\t' ? ' ' : '\ufffd'));

function excerptLines({ excerpt, column = 1 }: Diagnostic): string[] {
  if (excerpt === undefined) return [];
  const start = Math.max(0, column - WIDEST / 2);
  return [`| ${excerpt.slice(start, start + WIDEST)}`, `| ${' '.repeat(column - 1 - start)}^`];
}

export function formatDiagnostic(diagnostic: Diagnostic, indent = ''): string {
  const { severity, code, message, file, line, column, hint, notes = [] } = diagnostic;
  const where = file ? `${plain([file, line, column].filter(Boolean).join(':'))}: ` : '';
  const head = `${where}${paint(SEVERITY_COLOURS[severity], severity)}: ${plain(String(message))} ${paint('dim', `[${plain(String(code))}]`)}`;
  const shortened = notes.map((note) => (note.length > 2000 ? `${note.slice(0, 900)} … ${note.slice(-900)}` : note));
  const rest = [
    ...excerptLines(diagnostic),
    ...shortened.map((note) => `- ${note}`),
    ...(hint ? [`hint: ${hint}`] : []),
  ];
  return [head, ...rest.map((each) => `  ${plain(each)}`)].map((each) => indent + each).join('\n');
}

/** What a pass rests on, apart from what a warning above it lists already. */
function premiseLines({ premises = [], kept }: BatchResult, shown: readonly Diagnostic[]): string[] {
  const file = kept?.renamed['constraints.json'] ?? 'constraints.json';
  const listed = new Set(shown.flatMap(({ notes = [] }) => notes));
  const rest = premises.filter(({ statement }) => !listed.has(statement));
  const lines = [...new Set(rest.map(({ kind }) => kind))].flatMap((kind) => {
    const alike = rest.filter((premise) => premise.kind === kind).map(({ statement }) => statement);
    const more = alike.length - PREMISES_SHOWN;
    return more > 1 ? [...alike.slice(0, PREMISES_SHOWN), `${more} more of this kind, in ${file}`] : alike;
  });
  const shorten = (line: string): string => (line.length > WIDEST ? `${line.slice(0, WIDEST)} …` : line);
  const head = `  ${paint('yellow', rest.length < premises.length ? 'also rests on' : 'rests on')}:`;
  return lines.length > 0 ? [head, ...lines.map((line) => `    - ${plain(shorten(line))}`)] : [];
}

function keptLines({ kept }: BatchResult): string[] {
  if (!kept) return [];
  const doubt = kept.status === 'pass' ? '' : ', which did not pass';
  const renamed = Object.entries(kept.renamed).map(([name, other]) => `; this run's ${name} is ${other}`);
  return [paint('dim', plain(`  the folder keeps the circuit of an earlier run${doubt}${renamed.join('')}`))];
}

/** A line for a design; and for a lone one, a line for the metrics of each stage. */
export function formatResult(result: BatchResult, cwd: string, detailed: boolean): string {
  const { status, folder, steps, metrics, diagnostics, inputs, stack } = result;
  const seconds = steps.reduce((sum, step) => sum + step.seconds, 0).toFixed(2);
  const cached = steps.filter((step) => step.cached).length;
  const timing = paint('dim', `${seconds} s${cached ? `, ${cached} of ${steps.length} stages cached` : ''}`);
  const groups = new Map<string, string[]>();
  for (const [key, value] of Object.entries(metrics)) {
    const [stage, ...rest] = key.split('.');
    groups.set(stage, [...(groups.get(stage) ?? []), `${rest.join('.')} ${value}`]);
  }
  const shown = diagnostics.filter(({ severity }) => detailed || severity !== 'info');
  const reachable = (diagnostic: Diagnostic): Diagnostic => {
    const input = inputs.find(({ name }) => name === diagnostic.file);
    return input ? { ...diagnostic, file: relative(cwd, input.path) } : diagnostic;
  };
  return [
    `${paint(STATUS_COLOURS[status], status.padEnd(5))} ${paint('bold', plain(folder))}${steps.length > 0 ? `  ${timing}` : ''}`,
    ...(detailed ? [...groups].map(([stage, parts]) => plain(`  ${stage.padEnd(12)} ${parts.join(', ')}`)) : []),
    ...shown.map((diagnostic) => formatDiagnostic(reachable(diagnostic), '  ')),
    ...premiseLines(result, shown),
    ...keptLines(result),
    ...(stack && process.env.RUBATO_DEBUG ? [sourceStack(stack)] : []),
  ].join('\n');
}

/** Rows in aligned columns. */
export function formatTable(rows: readonly (readonly string[])[], indent = '  '): string {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column].length))) ?? [];
  return rows
    .map((row) => indent + plain(row.map((cell, column) => cell.padEnd(widths[column])).join('  ')).trimEnd())
    .join('\n');
}
