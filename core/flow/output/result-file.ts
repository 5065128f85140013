import { z } from 'zod';
import type { Result } from '../outcome.ts';
import { jsonAt } from './ledger.ts';

export const RESULT = 'result.json';

/** The circuit of an earlier run, which this run left in its folder and gives no verdict on. */
export interface Kept {
  /** Of that run. */
  readonly status: string;
  readonly files: readonly string[];
  /** The other names that files of this run were given, so that none is taken to be part of that circuit. */
  readonly renamed: Readonly<Record<string, string>>;
}

export interface StoredResult extends Result {
  readonly files: Readonly<Record<string, string>>;
  readonly points?: readonly { readonly folder: string }[];
  readonly kept?: Kept;
}

export function resultText({ status, metrics, diagnostics, premises, files, points, kept }: StoredResult): string {
  const plain = diagnostics.map(({ severity, code, message, file, line, column, hint, excerpt, notes }) => ({
    severity,
    code,
    message,
    file,
    line,
    column,
    hint,
    excerpt,
    notes,
  }));
  const renamed = new Map(Object.entries(kept?.renamed ?? {}));
  const names = Object.keys(files).map((name) => renamed.get(name) ?? name);
  const result = {
    format: 1,
    status: status === 'fault' ? 'error' : status,
    metrics,
    diagnostics: plain,
    premises: status === 'pass' ? premises : undefined,
    files: names.sort(),
    points,
    kept,
  };
  return `${JSON.stringify(result, null, 2)}\n`;
}

const resultSchema = z.object({
  format: z.literal(1),
  status: z.enum(['pass', 'fail', 'error', 'limit']),
  metrics: z.object({}),
  diagnostics: z.array(z.unknown()),
  files: z.array(z.string()),
  points: z.array(z.object({ folder: z.string() })).default([]),
});

/** Undefined unless the file is a result of Rubato's. */
export const readResult = (path: string): z.output<typeof resultSchema> | undefined => jsonAt(path, resultSchema);
