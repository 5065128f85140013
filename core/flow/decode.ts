import { createRequire } from 'node:module';
import { InputError } from './diagnostic.ts';
import { errorAt, type SourceFile } from './source-file.ts';

/** Of a file, and of what a gzipped one holds. */
export const MAX_BYTES = 256 << 20;

function unzip(name: string, bytes: Uint8Array): Uint8Array {
  const zlib: typeof import('node:zlib') = createRequire(import.meta.url)('node:zlib');
  try {
    return zlib.gunzipSync(bytes, { maxOutputLength: MAX_BYTES });
  } catch (error) {
    const reason = error instanceof RangeError ? `unpacks to more than ${MAX_BYTES} bytes` : 'is damaged';
    throw new InputError({ code: 'file.unreadable', message: `the gzipped file ${reason}`, file: name });
  }
}

/** UTF-16 shows by its mark, or else by the zeros in every other byte of text that is mostly ASCII. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const head = bytes.subarray(0, 256);
  const zeros = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  if (zeros(1) > head.length / 4 && zeros(0) === 0) return 'utf-16le';
  return zeros(0) > head.length / 4 && zeros(1) === 0 ? 'utf-16be' : undefined;
}

function decodeText(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return Buffer.from(bytes)
      .toString('latin1')
      .replace(/^\xef\xbb\xbf/, '');
  }
}

/** The one way in for every file that Rubato reads: gzipped or not, in UTF-8, UTF-16 or Latin-1, with any line ends. */
export function decodeSource(name: string, bytes: Uint8Array): SourceFile {
  const plain = bytes[0] === 0x1f && bytes[1] === 0x8b ? unzip(name, bytes) : bytes;
  const decoded = decodeText(plain)
    .replace(/\r+\n|\r/g, '\n')
    .replaceAll('\ufeff', '');
  // Old DOS editors end a file with Ctrl-Z.
  const source = { name, text: decoded.endsWith('\x1a') ? decoded.slice(0, -1) : decoded };
  const zero = source.text.indexOf('\0');
  if (zero < 0) return source;
  const hint = 'Save it as plain text, in UTF-8.';
  throw errorAt({ name, text: source.text.slice(0, zero) }, zero, {
    code: 'file.binary',
    message: 'the file is not text',
    hint,
  });
}
