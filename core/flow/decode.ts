import type { SourceFile } from './source-file.ts';

/** The one way in for every file that Rubato reads. */
export function decodeSource(name: string, bytes: Uint8Array): SourceFile {
  return { name, text: new TextDecoder().decode(bytes).replace(/\r\n?/g, '\n') };
}
