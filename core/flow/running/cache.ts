import {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { hashOf } from '../hash.ts';

const HASH_LENGTH = 64;
const ABANDONED_AFTER_MS = 3_600_000;
const OWN_NAME = /^[0-9a-f]{64}(\.[0-9a-f-]{36}\.tmp)?$/;
/** A hash, and the byte that V8 starts a serialised value with. */
const OWN_START = /^[0-9a-f]{64}\xff$/;

/** Other programs name files by their hashes too, so an entry must also start as one does. */
function startsAsEntry(path: string): boolean {
  const start = Buffer.alloc(HASH_LENGTH + 1);
  try {
    const file = openSync(path, 'r');
    try {
      readSync(file, start);
    } finally {
      closeSync(file);
    }
  } catch {
    return false;
  }
  return OWN_START.test(start.toString('latin1'));
}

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
      names = readdirSync(this.folder).filter((name) => OWN_NAME.test(name));
    } catch {
      return;
    }
    const files = names.flatMap((name) => {
      const stats = statSync(join(this.folder, name), { throwIfNoEntry: false });
      return stats?.isFile() ? [{ name, size: stats.size, used: stats.mtimeMs }] : [];
    });
    let total = 0;
    for (const { name, size, used } of files.sort((a, b) => b.used - a.used)) {
      if (name.endsWith('.tmp')) {
        if (Date.now() - used > ABANDONED_AFTER_MS) this.remove(join(this.folder, name));
        continue;
      }
      total += size;
      if (total > this.maxBytes && startsAsEntry(join(this.folder, name))) this.remove(join(this.folder, name));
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
