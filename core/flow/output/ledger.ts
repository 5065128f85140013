// The record, in each output folder, of what Rubato wrote there. It may replace or remove nothing else.
import { lstatSync, readFileSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import type { Problem } from '../diagnostic.ts';
import { hashOf } from '../hash.ts';
import type { ReadFiles } from './read-files.ts';

/** A record may come from anywhere, so a name in it must not lead out of its folder. */
export const plainName = z.string().regex(/^\w[^/\\\0]*$/);

const entrySchema = z.object({
  /** One, or while the file is being replaced, also that of what it held before. */
  hashes: z.array(z.string()),
  /** A `shipped` file holds the circuit. A `companion` was made with it, and stays or goes with it. */
  role: z.enum(['shipped', 'companion']).optional(),
});

const ledgerSchema = z.object({
  format: z.literal(1),
  files: z.record(plainName, entrySchema),
  /** The status of the run that made the circuit. */
  circuit: z.string().optional(),
  /** The folders of the points of a matrix. */
  points: z.array(plainName).default([]),
});

export type Entry = z.output<typeof entrySchema>;

export interface Ledger {
  readonly files: ReadonlyMap<string, Entry>;
  readonly circuit?: string;
  readonly points: readonly string[];
}

export const EMPTY_LEDGER: Ledger = { files: new Map(), points: [] };

/** Of the entry itself, and not of what a link leads to. Undefined if there is none. */
export function entryAt(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Undefined for all but a plain file that can be read. */
export function bytesAt(path: string): Buffer | undefined {
  try {
    return entryAt(path)?.isFile() ? readFileSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** The JSON in a file, if it fits the schema. */
export function jsonAt<Schema extends z.ZodType>(path: string, schema: Schema): z.output<Schema> | undefined {
  const bytes = bytesAt(path);
  try {
    return bytes && schema.parse(JSON.parse(String(bytes).trimStart()));
  } catch {
    return undefined;
  }
}

export function readLedger(path: string): Ledger | undefined {
  const stored = jsonAt(path, ledgerSchema);
  return stored && { ...stored, files: new Map(Object.entries(stored.files)) };
}

export function ledgerText({ files, circuit, points }: Ledger): string {
  const sorted = Object.fromEntries([...files].sort(([a], [b]) => (a < b ? -1 : 1)));
  return `${JSON.stringify({ format: 1, files: sorted, circuit, points }, null, 2)}\n`;
}

/** The entries that hold at every moment while the files of one ledger give way to those of the next. */
export function entriesBetween(before: Ledger, after: Ledger): Map<string, Entry> {
  const names = new Set([...before.files.keys(), ...after.files.keys()]);
  const hashesOf = (name: string): string[] => [before, after].flatMap(({ files }) => files.get(name)?.hashes ?? []);
  return new Map([...names].map((name) => [name, { hashes: [...new Set(hashesOf(name))] }]));
}

const OBSTACLES = {
  read: 'this run reads it',
  changed: 'it has been changed since Rubato wrote it',
  foreign: 'Rubato has no record of writing it',
};

export type Obstacle = keyof typeof OBSTACLES;

export function inTheWay(path: string, obstacle: Obstacle): Problem {
  return {
    code: 'output.in-the-way',
    message: `will not replace ${path}: ${OBSTACLES[obstacle]}`,
    hint: obstacle === 'read' ? 'Choose another --out.' : 'Move it away, or choose another --out.',
  };
}

/** What a folder holds now, beside what its ledger says. Each file is read once. */
export class Survey {
  readonly folder: string;
  readonly ledger: Ledger;
  private readonly read: ReadFiles;
  private readonly hashes = new Map<string, string>();

  constructor(folder: string, ledger: Ledger, read: ReadFiles) {
    this.folder = folder;
    this.ledger = ledger;
    this.read = read;
  }

  has(name: string): boolean {
    return entryAt(join(this.folder, name)) !== undefined;
  }

  holds(name: string, text: string): boolean {
    return this.hashAt(name) === hashOf(text);
  }

  /** Whether the file is as Rubato wrote it. */
  isOwn(name: string): boolean {
    return this.ledger.files.get(name)?.hashes.includes(this.hashAt(name)) ?? false;
  }

  /** Why nothing else may take this name, if there is a reason. */
  obstacle(name: string): Obstacle | undefined {
    if (!this.has(name)) return undefined;
    if (this.read.has(join(this.folder, name))) return 'read';
    if (this.isOwn(name)) return undefined;
    return this.ledger.files.has(name) ? 'changed' : 'foreign';
  }

  /** The hashes to record for a file. One that a user made stays theirs, even if Rubato would write the same. */
  claim(name: string, text: string): string[] {
    return this.has(name) && !this.isOwn(name) ? (this.ledger.files.get(name)?.hashes ?? []) : [hashOf(text)];
  }

  private hashAt(name: string): string {
    let hash = this.hashes.get(name);
    if (hash === undefined) {
      const bytes = bytesAt(join(this.folder, name));
      hash = bytes ? hashOf(bytes) : '';
      this.hashes.set(name, hash);
    }
    return hash;
  }
}
