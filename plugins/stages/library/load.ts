// Loads a library by its name or its file, with those that it extends.
import {
  type Diagnostic,
  formatOf,
  InputError,
  type LibraryTiming,
  type ReadLibrary,
  type SourceFile,
  type StageContext,
  suggest,
} from 'rubato-eda';
import { matchWildcards } from 'rubato-eda/model';
import { defineLibrary } from './definition.ts';
import { reviewLibrary } from './gaps.ts';

/** Ends a circle of `extends`. */
const LONGEST_CHAIN = 16;

interface LoadOptions extends LibraryTiming {
  readonly use: string;
  readonly dontUse: readonly string[];
}

async function readOne(
  use: string,
  beside: SourceFile | undefined,
  timing: LibraryTiming,
  context: StageContext,
): Promise<ReadLibrary & { source?: SourceFile }> {
  const registered = context.extensionNames('library');
  if (registered.includes(use)) {
    const invalidAt = (_: unknown, message: string) =>
      new InputError({ code: 'library.invalid', message: `the library ${use}: ${message}` });
    return defineLibrary(await context.extension('library', use), use, timing, invalidAt);
  }
  const source = await context.read(use, beside ? { beside } : { option: 'use' });
  if (!source) {
    const message = `"${use}" is no registered library and no file`;
    throw new InputError({ code: 'library.not-found', message, file: beside?.name, hint: suggest(use, registered) });
  }
  const format = await formatOf('libraryFormat', source, context);
  return { ...(await format.read(source, timing)), source };
}

/** The library with all that it extends, and what its user should know about it. */
export async function loadLibrary(
  { use, dontUse, ...timing }: LoadOptions,
  context: StageContext,
): Promise<ReadLibrary> {
  const chain = [await readOne(use, undefined, timing, context)];
  const [{ library: top, source }] = chain;
  const invalid = (message: string) => new InputError({ code: 'library.invalid', message, file: source?.name });
  for (const link of chain) {
    if (link.extends === undefined) break;
    if (chain.length > LONGEST_CHAIN) throw invalid(`"extends" goes in a circle, or more than ${LONGEST_CHAIN} deep`);
    chain.push(await readOne(link.extends, link.source, timing, context));
  }
  const parts = chain.map(({ library }) => library).reverse();
  const cells = new Map(parts.flatMap((part) => part.cells.map((cell) => [cell.name, cell])));
  const omitted = parts.flatMap((part) => part.omitted ?? []).filter(({ name }) => !cells.has(name));
  if (cells.size === 0) {
    throw invalid(`the library ${top.name} has no cell${omitted.length ? ` to use (${omitted[0].reason})` : ''}`);
  }

  const diagnostics: Diagnostic[] = chain.flatMap((link) => link.diagnostics);
  for (const pattern of dontUse) {
    const matched = [...cells.values()].filter(({ name }) => matchWildcards(pattern, name));
    for (const cell of matched) cells.set(cell.name, { ...cell, dontUse: true });
    if (matched.length > 0) continue;
    const message = `library.dontUse names "${pattern}", which matches no cell`;
    diagnostics.push({
      severity: 'warning',
      code: 'library.unused-pattern',
      message,
      hint: suggest(pattern, cells.keys()),
    });
  }
  const { nanoseconds } = parts.find((part) => part.nanoseconds) ?? {};
  const library = {
    name: top.name,
    cells: [...cells.values()],
    ...(omitted.length > 0 && { omitted }),
    ...(nanoseconds && { nanoseconds }),
  };
  return { library, diagnostics: [...diagnostics, ...reviewLibrary(library)] };
}
