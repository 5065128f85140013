// Node sets aside 10 GB of addresses for each WebAssembly memory, which a cap such as `ulimit -v` does not allow.
// The flags that prevent this work only when Node starts, so under a cap designs run in a worker that has them.
import { readFileSync } from 'node:fs';

const NO_GUARD_PAGES = '--disable-wasm-trap-handler';
const PAGE_BYTES = 2 ** 16;
const MOST_PAGES = 2 ** 16;
/** The zones, the solver and the pictures have a memory each, and JavaScript needs as much again. */
const SHARES = 4;

/** In bytes, or Infinity. Only Linux enforces one. */
export function addressCap(): number {
  try {
    return Number(/^Max address space +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}

/** The flags with which Node keeps within a cap. */
export function flagsWithin(cap: number): string[] {
  if (cap === Infinity || !process.allowedNodeEnvironmentFlags.has(NO_GUARD_PAGES)) return [];
  // Each memory sets aside the most that it may grow to, and the first would leave nothing for the others.
  const pages = Math.min(MOST_PAGES, Math.floor(cap / SHARES / PAGE_BYTES));
  return [NO_GUARD_PAGES, `--wasm-max-mem-pages=${pages}`];
}

/** How many threads fit within a cap. They share it, and each has memories of its own. */
export function threadsWithin(cap: number): number {
  return Math.max(1, Math.floor(cap / (SHARES * MOST_PAGES * PAGE_BYTES)));
}
