import { createHash } from 'node:crypto';

/** JSON with sorted keys, which also keeps apart the numbers that JSON turns into null. */
function canonical(_key: string, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
  if (typeof value === 'bigint' || value instanceof RegExp) return { $text: String(value) };
  if (ArrayBuffer.isView(value)) {
    return { $bytes: hashOf(new Uint8Array(value.buffer, value.byteOffset, value.byteLength)) };
  }
  if (value instanceof Map || value instanceof Set) return { $items: [...value] };
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The SHA-256 of bytes, of text, or of plain data. */
export function hashOf(value: string | Uint8Array | object): string {
  const bytes = typeof value === 'string' || value instanceof Uint8Array ? value : JSON.stringify(value, canonical);
  return createHash('sha256').update(bytes).digest('hex');
}
