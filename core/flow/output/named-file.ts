import { resolve } from 'node:path';
import { InputError } from '../diagnostic.ts';
import { writeAtomically } from './atomic.ts';
import { entryAt } from './ledger.ts';
import type { ReadFiles } from './read-files.ts';

/** A file that a flag names for Rubato to write. It replaces only another of its kind, or an empty one. */
export interface NamedFile {
  /** As the user wrote it. */
  readonly name: string;
  readonly flag: string;
  /** Such as "a lock file". */
  readonly kind: string;
  isOfKind(path: string): boolean;
}

export function checkReplaceable({ name, flag, kind, isOfKind }: NamedFile, read: ReadFiles): void {
  const path = resolve(name);
  const entry = entryAt(path);
  if (!entry) return;
  const replaceable = entry.isFile() && (entry.size === 0 || isOfKind(path));
  if (replaceable && !read.has(path)) return;
  const reason = read.has(path) ? 'this run reads it' : `it is ${entry.isSymbolicLink() ? 'a link' : `not ${kind}`}`;
  throw new InputError({
    code: 'output.in-the-way',
    message: `will not replace ${name}: ${reason}`,
    hint: `${flag} takes the next word as the file to write. Name another.`,
  });
}

export function writeNamed(file: NamedFile, content: string | Uint8Array, read: ReadFiles): void {
  checkReplaceable(file, read);
  writeAtomically(resolve(file.name), content);
}
