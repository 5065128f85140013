// Writing so that a killed run, a rival run or a full disk leaves no file half written.
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { InputError, systemCode, systemReason } from '../diagnostic.ts';

const DRAFT = /^\.rubato-(\d+)-(.*)\.(?:draft|jobs)$/;
const STALE_LOCK_MS = 30_000;

const draftName = (): string => `.rubato-${process.pid}-${hostname()}.draft`;

/** The name of an executor's own folder. Like a draft, it is removed by a later run if this one is killed. */
export const scratchName = (): string => `.rubato-${process.pid}-${hostname()}.jobs`;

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

/** Makes the folder, and lends `write` an empty one inside it, from which files can be moved in whole. */
export function inFolder<Value>(folder: string, write: (draft: string) => Value): Value {
  const draft = join(folder, draftName());
  try {
    mkdirSync(draft, { recursive: true });
    for (const name of readdirSync(folder).filter(isAbandoned))
      rmSync(join(folder, name), { recursive: true, force: true });
    return write(draft);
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
export function whileLocked<Value>(folder: string, draft: string, work: () => Value): Value {
  const lock = join(folder, '.rubato-lock');
  const mine = join(draft, '.lock');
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
    return work();
  } finally {
    renameSync(lock, mine);
  }
}

/** Replaces whatever is at the path: the caller has made sure that it may. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  inFolder(dirname(path), (draft) => moveIn(draft, path, content));
}

export function moveIn(draft: string, path: string, content: string | Uint8Array): void {
  // No file of a stage or a reporter starts with a dot, so this name is free in the draft.
  const aside = join(draft, '.next');
  writeFileSync(aside, content);
  renameSync(aside, path);
}
