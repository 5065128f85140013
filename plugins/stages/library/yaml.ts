import {
  errorAt,
  InputError,
  type LibraryTiming,
  type ReadLibrary,
  readYaml,
  type SourceFile,
  splitFileName,
} from 'rubato-eda';
import { parseDocument, visit } from 'yaml';
import { defineLibrary, type ErrorAtPath } from './definition.ts';

/** In `function: ! A`, YAML takes the `!` for a tag and drops it, which would make a buffer of an inverter. */
function refuseBareTags(source: SourceFile): void {
  visit(parseDocument(source.text, { logLevel: 'silent' }), {
    Scalar(_key, { tag, range }) {
      if (tag !== '!') return;
      const problem = {
        code: 'library.syntax',
        message: 'YAML drops the "!" before this',
        hint: 'Put the formula in quotes.',
      };
      throw errorAt(source, range?.[0] ?? 0, problem);
    },
  });
}

export function readYamlLibrary(source: SourceFile, timing: LibraryTiming): ReadLibrary {
  const { data, placeOf } = readYaml(source, 'library');
  if (/!\s/.test(source.text)) refuseBareTags(source);
  const invalidAt: ErrorAtPath = (path, message) =>
    new InputError({ code: 'library.invalid', message, ...placeOf(path) });
  return defineLibrary(data, splitFileName(source.name).stem, timing, invalidAt);
}
