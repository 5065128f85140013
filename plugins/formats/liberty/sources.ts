// A Liberty file and those that it includes. Their offsets are laid end to end, so that one number says where a group is.
import { type Diagnostic, type FindInclude, type InputError, Locator, type SourceFile } from 'rubato-eda';

/** Far more than any vendor splits a library into, and an end to files that include each other. */
export const MOST_INCLUDES = 5000;

const INCLUDE = /\binclude_file\s*\(\s*"?([^")]*?)"?\s*\)/gi;

/** For each file, what each of its `include_file` statements names. */
export type Includes = ReadonlyMap<SourceFile, ReadonlyMap<string, SourceFile>>;

/** Fetches what the files seem to include. One that is missing is an error only if the parser meets its statement. */
export async function findIncludes(source: SourceFile, include: FindInclude | undefined): Promise<Includes> {
  const byName = new Map([[source.name, source]]);
  const includes = new Map<SourceFile, Map<string, SourceFile>>();
  for (const file of byName.values()) {
    const own = new Map<string, SourceFile>();
    for (const [, path] of file.text.matchAll(INCLUDE)) {
      const found = byName.size < MOST_INCLUDES ? await include?.(path, file) : undefined;
      if (!found) continue;
      if (!byName.has(found.name)) byName.set(found.name, found);
      own.set(path, byName.get(found.name) ?? found);
    }
    includes.set(file, own);
  }
  return includes;
}

export class Sources {
  private readonly files: { readonly locator: Locator; readonly start: number }[] = [];

  get diagnostics(): Diagnostic[] {
    return this.files.flatMap(({ locator }) => locator.diagnostics);
  }

  get count(): number {
    return this.files.length;
  }

  /** Takes in one more file, and gives the offset at which it starts. */
  add(source: SourceFile): { locator: Locator; start: number } {
    const last = this.files.at(-1);
    const file = { locator: new Locator(source), start: last ? last.start + last.locator.source.text.length + 1 : 0 };
    this.files.push(file);
    return file;
  }

  warn(at: number, code: string, message: string, hint?: string): void {
    const { locator, start } = this.fileAt(at);
    locator.warn(at - start, code, message, hint);
  }

  error(at: number, code: string, message: string, hint?: string): InputError {
    const { locator, start } = this.fileAt(at);
    return locator.error(at - start, code, message, hint);
  }

  private fileAt(at: number) {
    return this.files.findLast(({ start }) => start <= at) ?? this.files[0];
  }
}
