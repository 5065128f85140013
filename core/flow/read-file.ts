import { readFileSync, statSync } from 'node:fs';
import { MAX_BYTES } from './decode.ts';
import { InputError, systemCode, systemReason } from './diagnostic.ts';

/** The bytes of a user's file, or undefined if there is none. */
export function readBytes(path: string, name: string): Uint8Array | undefined {
  const refuse = (reason: string) =>
    new InputError({ code: 'file.unreadable', message: `cannot read ${name}: ${reason}`, file: name });
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw refuse('it is a folder');
    if (!stats.isFile() && !stats.isFIFO()) throw refuse('it is not a file');
    if (stats.size > MAX_BYTES) throw refuse(`it has more than ${MAX_BYTES} bytes`);
    return readFileSync(path);
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ERR_INVALID_ARG_VALUE'].includes(systemCode(error) ?? '')) return;
    throw refuse(systemReason(error));
  }
}
