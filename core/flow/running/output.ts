import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { InputError, systemCode, systemReason } from '../diagnostic.ts';
import type { Result } from '../outcome.ts';

const RESULT = 'result.json';
const DRAFT = /^\.rubato-(\d+)-(.*)\.draft$/;
const STALE_LOCK_MS = 30_000;

const draftName = (): string => `.rubato-${process.pid}-${hostname()}.draft`;

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
}

/** Whether a name is that of a draft whose process on this machine has ended. */
function isAbandoned(name: string): boolean {
  const [, pid, host] = DRAFT.exec(name) ?? [];
  return host === hostname() && !isAlive(Number(pid));
}

function inFolder(folder: string, write: (draft: string) => void): void {
  const draft = join(folder, draftName());
  try {
    mkdirSync(draft, { recursive: true });
    for (const name of readdirSync(folder).filter(isAbandoned))
      rmSync(join(folder, name), { recursive: true, force: true });
    write(draft);
  } catch (error) {
    if (!systemCode(error)) throw error;
    throw new InputError({
      code: 'output.unwritable',
      message: `cannot write to ${folder}: ${systemReason(error)}`,
      hint: 'Make room, or choose another --out.',
    });
  } finally {
    if (existsSync(draft)) rmSync(draft, { recursive: true, force: true });
  }
}

/** A folder that only one run can make. It comes with its owner's name in it, so a killed owner is known at once. */
function whileLocked(folder: string, draft: string, work: () => void): void {
  const [lock, mine] = [join(folder, '.rubato-lock'), join(draft, '.lock')];
  mkdirSync(join(mine, draftName()), { recursive: true });
  for (const started = Date.now(); ; Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10)) {
    try {
      renameSync(mine, lock);
      break;
    } catch (error) {
      if (
        !['ENOTEMPTY', 'EEXIST', 'EPERM'].includes(systemCode(error) ?? '') ||
        Date.now() - started > 2 * STALE_LOCK_MS
      )
        throw error;
    }
    try {
      const stale = Date.now() - started > STALE_LOCK_MS;
      for (const owner of readdirSync(lock))
        if (stale || isAbandoned(owner)) rmSync(join(lock, owner), { recursive: true });
    } catch {
      // Its owner has just let go.
    }
  }
  try {
    work();
  } finally {
    renameSync(lock, mine);
  }
}

export function writeAtomically(path: string, content: string | Uint8Array): void {
  inFolder(dirname(path), (draft) => {
    writeFileSync(join(draft, basename(path)), content);
    renameSync(join(draft, basename(path)), path);
  });
}

/** What an earlier run left in a folder: only these are Rubato's to remove. */
function earlierNames(folder: string): string[] {
  try {
    const { files = [], points = [] } = JSON.parse(readFileSync(join(folder, RESULT), 'utf8'));
    const names: unknown[] = [...files, ...points.map((point: { folder: unknown }) => point.folder)];
    return names.flatMap((name) => (typeof name === 'string' && /^\w[^/\\]*$/.test(name) ? name : []));
  } catch {
    return [];
  }
}

function removeEarlier(folder: string, name: string): void {
  const path = join(folder, name);
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    rmSync(path, { force: true });
    return;
  }
  for (const inner of [...earlierNames(path), RESULT]) removeEarlier(path, inner);
  if (readdirSync(path).length === 0) rmSync(path, { recursive: true });
}

export interface StoredResult extends Result {
  readonly files: Readonly<Record<string, string>>;
  readonly points?: readonly { readonly folder: string }[];
}

export function resultText({ status, metrics, diagnostics, premises, files, points }: StoredResult): string {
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
  const result = {
    format: 1,
    status: status === 'fault' ? 'error' : status,
    metrics,
    diagnostics: plain,
    premises,
    files: Object.keys(files).sort(),
    points,
  };
  return `${JSON.stringify(result, null, 2)}\n`;
}

/**
 * Replaces a design's folder. All is written aside first, so a full disk spoils nothing; and while files are
 * moved in, result.json says so, so that a killed run never leaves a verdict beside files that it is not about.
 */
export function writeDesign(folder: string, result: StoredResult): void {
  inFolder(folder, (draft) => {
    const names = Object.keys(result.files);
    for (const name of names) writeFileSync(join(draft, name), result.files[name]);
    writeFileSync(join(draft, RESULT), resultText(result));
    whileLocked(folder, draft, () => {
      const earlier = earlierNames(folder);
      const diagnostics = [
        {
          severity: 'error',
          code: 'output.incomplete',
          message: 'the run was stopped while it wrote this folder',
        } as const,
      ];
      const files = Object.fromEntries([...earlier, ...names].map((name) => [name, '']));
      writeFileSync(join(draft, '.pending'), resultText({ status: 'error', metrics: {}, diagnostics, files }));
      renameSync(join(draft, '.pending'), join(folder, RESULT));
      const kept = [...names, ...(result.points ?? []).map((point) => point.folder)];
      for (const name of earlier) if (!kept.includes(name)) removeEarlier(folder, name);
      for (const name of [...names, RESULT]) renameSync(join(draft, name), join(folder, name));
    });
  });
}
