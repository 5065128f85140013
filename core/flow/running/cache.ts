import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { hashOf } from '../hash.ts';

const HASH_LENGTH = 64;
const ABANDONED_AFTER_MS = 3_600_000;
/** The cache only ever removes files that it would have named. */
const OWN_FILE = /^[0-9a-f]{64}(\.[\w-]+\.tmp)?$/;

/**
 * Values by key, one file each. A file appears by a rename and starts with the hash of its key and content, so a
 * killed run, a rival run or a damaged disk can only cause a miss. So can any error: the cache is never needed.
 */
export class Cache {
  private readonly folder: string;
  private readonly maxBytes: number;

  constructor({ folder, maxMegabytes }: { folder: string; maxMegabytes: number }) {
    this.folder = folder;
    this.maxBytes = maxMegabytes * 2 ** 20;
  }

  get<Value>(key: string): Value | undefined {
    try {
      const path = join(this.folder, key);
      const bytes = readFileSync(path);
      const body = bytes.subarray(HASH_LENGTH);
      if (bytes.toString('latin1', 0, HASH_LENGTH) !== hashOf(key + hashOf(body))) return undefined;
      // Node's reader makes typed arrays that share the buffer, and copies those that are not aligned.
      const value = deserialize(body);
      this.touch(path);
      return value;
    } catch {
      return undefined;
    }
  }

  put(key: string, value: unknown): void {
    const draft = join(this.folder, `${key}.${crypto.randomUUID()}.tmp`);
    try {
      const body = serialize(value);
      if (body.length > this.maxBytes / 4) return;
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(draft, Buffer.concat([Buffer.from(hashOf(key + hashOf(body))), body]));
      renameSync(draft, join(this.folder, key));
    } catch {
      this.remove(draft);
    }
  }

  /** Removes the least recently used files until the rest fit the bound. */
  trim(): void {
    let names: string[];
    try {
      names = readdirSync(this.folder).filter((name) => OWN_FILE.test(name));
    } catch {
      return;
    }
    const files = names.flatMap((name) => {
      const stats = statSync(join(this.folder, name), { throwIfNoEntry: false });
      return stats ? [{ name, size: stats.size, used: stats.mtimeMs }] : [];
    });
    let total = 0;
    for (const { name, size, used } of files.sort((a, b) => b.used - a.used)) {
      if (name.endsWith('.tmp')) {
        if (Date.now() - used > ABANDONED_AFTER_MS) this.remove(join(this.folder, name));
        continue;
      }
      total += size;
      if (total > this.maxBytes) this.remove(join(this.folder, name));
    }
  }

  private touch(path: string): void {
    try {
      utimesSync(path, new Date(), new Date());
    } catch {
      // A cache that is only readable still serves.
    }
  }

  private remove(path: string): void {
    try {
      rmSync(path, { force: true });
    } catch {
      // It is removed by a later run, or not ours to remove.
    }
  }
}
