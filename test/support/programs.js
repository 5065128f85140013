import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The path of a program on PATH. A test that needs an absent one is skipped, unless RUBATO_NO_SKIPS is set. */
export function findProgram(name) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  const path = folders.map((folder) => join(folder, name)).find(existsSync);
  if (!path && process.env.RUBATO_NO_SKIPS) throw new Error(`${name} is not installed, and skipping is forbidden`);
  return path;
}
