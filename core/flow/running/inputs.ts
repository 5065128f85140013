import { basename, dirname, isAbsolute, relative, sep } from 'node:path';
import { decodeSource } from '../decode.ts';
import { InputError } from '../diagnostic.ts';
import { hashOf } from '../hash.ts';
import type { Outcome } from '../outcome.ts';
import { readBytes } from '../read-file.ts';
import type { SourceFile } from '../source-file.ts';

/** A path as results may show it: relative within the working folder, and otherwise without its folders. */
export function portableName(cwd: string, path: string): string {
  const within = relative(cwd, path);
  return within === '' || within.split(sep)[0] === '..' || isAbsolute(within)
    ? basename(path)
    : within.replaceAll(sep, '/');
}

export interface Input {
  readonly name: string;
  readonly path: string;
  readonly hash: string;
  readonly bytes: Uint8Array;
}

/** The files that one design reads. Each is read once, so that what is hashed is what was used. */
export class Inputs {
  /** The environment variables that stages asked for. */
  readonly variables = new Set<string>();
  /** Whether a stage named one of the files by an absolute path. */
  readsAbsolutePath = false;
  private readonly cwd: string;
  private readonly byPath = new Map<string, Input>();
  private readonly byName = new Map<string, Input>();

  constructor(cwd: string) {
    this.cwd = cwd;
  }

  find(path: string): Input | undefined {
    const known = this.byPath.get(path);
    if (known) return known;
    let name = portableName(this.cwd, path);
    while (this.byName.has(name)) name = `../${name}`;
    const bytes = readBytes(path, name);
    if (!bytes) return undefined;
    const input = { name, path, hash: hashOf(bytes), bytes };
    this.byPath.set(path, input);
    this.byName.set(name, input);
    return input;
  }

  source(path: string): SourceFile {
    const input = this.find(path);
    if (input) return decodeSource(input.name, input.bytes);
    const file = portableName(this.cwd, path);
    throw new InputError({ code: 'file.not-found', message: `there is no file ${file}`, file });
  }

  folderOf(name: string): string {
    const input = this.byName.get(name);
    return input ? dirname(input.path) : this.cwd;
  }

  list(): Outcome['inputs'] {
    return [...this.byPath.values()].map(({ name, path, hash }) => ({ name, path, hash }));
  }
}
