// Remembers the libraries that this process read last, since every design of a batch reads the same ones.
// Invariant: a result is given again only for the same name, text and options, and never for a file that includes others.
import type { LibraryTiming, ReadLibrary, SourceFile } from 'rubato-eda';

/** The texts that are kept. Three corners of a large open library have about 40 million characters. */
const MOST_CHARACTERS = 64e6;

const recent = new Map<string, { readonly text: string; readonly result: ReadLibrary }>();

export function readOnce({ name, text }: SourceFile, timing: LibraryTiming, read: () => ReadLibrary): ReadLibrary {
  const key = JSON.stringify([name, timing]);
  const known = recent.get(key);
  const entry = known?.text === text ? known : { text, result: read() };
  recent.delete(key);
  recent.set(key, entry);
  let characters = 0;
  for (const [each, kept] of [...recent].reverse()) {
    characters += kept.text.length;
    if (characters > MOST_CHARACTERS) recent.delete(each);
  }
  return entry.result;
}
