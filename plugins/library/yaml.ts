import { InputError, type LibraryTiming, type ReadLibrary, readYaml, type SourceFile, splitFileName } from 'rubato-eda';
import { type Blame, defineLibrary } from './definition.ts';

export function readYamlLibrary(source: SourceFile, timing: LibraryTiming): ReadLibrary {
  const { data, placeOf } = readYaml(source, 'library');
  const blame: Blame = (path, message) => new InputError({ code: 'library.invalid', message, ...placeOf(path) });
  return defineLibrary(data, splitFileName(source.name).stem, timing, blame);
}
