import { InputError, type Problem } from './diagnostic.ts';

/** A user's file, decoded, with `\n` line ends. */
export interface SourceFile {
  /** For messages and results: relative, with forward slashes. */
  readonly name: string;
  readonly text: string;
}

/** Adds the file, line, column and source line of an offset into the text. Linear in the offset. */
export function locate(source: SourceFile, offset: number, problem: Problem): Problem {
  const { text } = source;
  let line = 1;
  let start = 0;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) {
    line++;
    start = at + 1;
  }
  const end = text.indexOf('\n', start);
  const excerpt = text.slice(start, end < 0 ? text.length : end);
  return { ...problem, file: source.name, line, column: offset - start + 1, excerpt };
}

export function errorAt(source: SourceFile, offset: number, problem: Problem): InputError {
  return new InputError(locate(source, offset, problem));
}
