import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../diagnostic.ts';
import { isFile } from '../plugins/packages.ts';
import type { MetricDeclaration } from '../stage.ts';
import { readRecord } from './lock.ts';

const resultSchema = z.object({
  format: z.literal(1),
  status: z.enum(['pass', 'fail', 'error', 'limit']),
  metrics: z.record(z.string(), z.number()),
  files: z.array(z.string()).default([]),
});

export interface Change {
  readonly design: string;
  /** `status`, a metric, or the name of a file. */
  readonly subject: string;
  readonly before?: string | number;
  readonly after?: string | number;
  readonly verdict: 'worse' | 'better' | 'changed';
}

/** The results in a folder and up to two levels below it, by their path from there. */
function readResults(root: string): Map<string, z.output<typeof resultSchema>> {
  const results = new Map<string, z.output<typeof resultSchema>>();
  const visit = (path: string, depth: number): void => {
    const file = join(root, path, 'result.json');
    if (isFile(file)) results.set(path, readRecord(file, file, resultSchema, 'result'));
    const inner = depth < 2 ? readdirSync(join(root, path), { withFileTypes: true }) : [];
    for (const entry of inner)
      if (entry.isDirectory() && !entry.name.startsWith('.rubato')) visit(join(path, entry.name), depth + 1);
  };
  if (existsSync(root) && !isFile(root)) visit('.', 0);
  if (results.size > 0) return results;
  throw new InputError({
    code: 'file.not-found',
    message: `${root} holds no result.json`,
    hint: 'Name the --out folders of two runs.',
  });
}

/** What changed from one output folder to another. A lost pass, design or metric is a regression too. */
export function diffRuns(
  old: string,
  fresh: string,
  declared: ReadonlyMap<string, MetricDeclaration>,
  tolerance: number,
): Change[] {
  const first = readResults(old);
  const second = readResults(fresh);
  const changes: Change[] = [];
  for (const design of [...new Set([...first.keys(), ...second.keys()])].sort()) {
    const a = first.get(design);
    const b = second.get(design);
    if (a?.status !== b?.status) {
      const verdict =
        b?.status === 'pass' ? (a ? 'better' : 'changed') : a?.status === 'pass' || !a || !b ? 'worse' : 'changed';
      changes.push({ design, subject: 'status', before: a?.status, after: b?.status, verdict });
    }
    if (!a || !b) continue;
    for (const subject of new Set([...Object.keys(a.metrics), ...Object.keys(b.metrics)])) {
      const before = a.metrics[subject];
      const after = b.metrics[subject];
      if (before === after) continue;
      const sign = { lower: 1, higher: -1, neither: 0 }[declared.get(subject)?.better ?? 'neither'];
      const loss = after === undefined ? (sign ? Infinity : 0) : sign * (after - before);
      changes.push({
        design,
        subject,
        before,
        after,
        verdict: loss > tolerance * Math.abs(before) ? 'worse' : loss < 0 ? 'better' : 'changed',
      });
    }
    const content = (root: string, name: string): string | undefined =>
      isFile(join(root, design, name)) ? readFileSync(join(root, design, name), 'latin1') : undefined;
    for (const subject of new Set([...a.files, ...b.files])) {
      if (content(old, subject) !== content(fresh, subject)) changes.push({ design, subject, verdict: 'changed' });
    }
  }
  return changes;
}
