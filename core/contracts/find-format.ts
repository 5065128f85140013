import { InputError } from '../flow/diagnostic.ts';
import type { SourceFile } from '../flow/source-file.ts';
import type { Extensions, StageContext } from '../flow/stage.ts';
import type { Net } from '../model/index.ts';

/** The last part of a path, split at its extension. A `.gz` after the extension does not count. */
export function splitFileName(path: string): { stem: string; extension: string } {
  const name = path.slice(path.lastIndexOf('/') + 1).replace(/\.gz$/i, '');
  const dot = name.lastIndexOf('.');
  return dot <= 0
    ? { stem: name, extension: '' }
    : { stem: name.slice(0, dot), extension: name.slice(dot + 1).toLowerCase() };
}

/** The format that a file's extension names. */
export function formatOf<Kind extends keyof Extensions>(
  kind: Kind,
  source: SourceFile,
  context: StageContext,
): Promise<Extensions[Kind]> {
  const { extension } = splitFileName(source.name);
  const known = context.extensionNames(kind);
  if (known.includes(extension)) return context.extension(kind, extension);
  throw new InputError({
    code: 'file.unknown-format',
    message: extension ? `no format has the extension ".${extension}"` : 'the file has no extension to name its format',
    file: source.name,
    hint: `Name it ${known.map((each) => `.${each}`).join(', ')}.`,
  });
}

/** A net as the text of a `.g` file. */
export async function specText(net: Net, context: StageContext): Promise<string> {
  return (await context.extension('specFormat', 'g')).write?.(net) ?? '';
}
