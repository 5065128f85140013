// Puts a library together from its files, those that they extend, and its further corners.
import {
  type Diagnostic,
  formatOf,
  InputError,
  type LibraryTiming,
  type OperatingOptions,
  type ReadLibrary,
  type SourceFile,
  type StageContext,
  suggest,
  withConditions,
} from 'rubato-eda';
import { type Cell, type Library, matchWildcards, sameBehaviour } from 'rubato-eda/model';
import { defineLibrary } from './definition.ts';
import { reviewLibrary } from './gaps.ts';
import { type Entry, findSources, withAdvice } from './technology.ts';

/** No library is built on so many others, so a longer chain goes in a circle. */
const LONGEST_CHAIN = 16;

type Files = string | readonly string[];

interface LoadOptions extends LibraryTiming, OperatingOptions {
  readonly use: Files;
  readonly pdk?: string;
  readonly corners: Readonly<Record<string, Files>>;
  readonly dontUse: readonly string[];
}

type Base = Entry['base'];

const entriesOf = (files: Files, option: string): Entry[] => [files].flat().map((use) => ({ use, base: { option } }));

type Part = ReadLibrary & { readonly source?: SourceFile };

async function readPart(use: string, base: Base, timing: LibraryTiming, context: StageContext): Promise<Part> {
  const registered = context.extensionNames('library');
  if (registered.includes(use)) {
    const invalidAt = (_: unknown, message: string) =>
      new InputError({ code: 'library.invalid', message: `the library ${use}: ${message}` });
    return defineLibrary(await context.extension('library', use), use, timing, invalidAt);
  }
  const source = await context.read(use, base);
  if (!source) {
    const message = `"${use}" is no registered library and no file`;
    const file = 'beside' in base ? base.beside.name : undefined;
    throw new InputError({
      code: 'library.not-found',
      message,
      file,
      hint: suggest(
        use,
        [...registered, ...context.extensionNames('technology')].filter((name) => name !== use),
      ),
    });
  }
  const format = await formatOf('libraryFormat', source, context);
  const include = (path: string, beside: SourceFile) => context.read(path, { beside });
  return { ...(await format.read(source, timing, include)), source };
}

/** A part and all that it extends, the most basic first. */
async function readChain(use: string, base: Base, timing: LibraryTiming, context: StageContext): Promise<Part[]> {
  const chain = [await readPart(use, base, timing, context)];
  for (const link of chain) {
    if (link.extends === undefined) break;
    const message = `"extends" goes in a circle, or more than ${LONGEST_CHAIN} deep`;
    if (chain.length > LONGEST_CHAIN)
      throw new InputError({ code: 'library.invalid', message, file: chain[0].source?.name });
    chain.push(await readPart(link.extends, link.source ? { beside: link.source } : base, timing, context));
  }
  return chain.reverse();
}

/** One library from several files. Of two cells with one name, the later one stands. */
async function readFiles(
  entries: readonly Entry[],
  timing: LibraryTiming,
  context: StageContext,
): Promise<ReadLibrary> {
  const chains: Part[][] = [];
  for (const { use, base } of entries) chains.push(await readChain(use, base, timing, context));
  const { library: top, source } = chains[0][chains[0].length - 1];
  const parts = chains.flat().map(({ library }) => library);
  const cells = new Map(parts.flatMap((part) => part.cells.map((cell) => [cell.name, cell])));
  const omitted = parts.flatMap((part) => part.omitted ?? []).filter(({ name }) => !cells.has(name));
  if (cells.size === 0) {
    const message = `the library ${top.name} has no cell${omitted.length ? ` to use (${omitted[0].reason})` : ''}`;
    throw new InputError({ code: 'library.invalid', message, file: source?.name });
  }
  const passive = parts.flatMap((part) => part.passive ?? []);
  const powerPins = [...new Set(parts.flatMap((part) => part.powerPins ?? []))];
  const { nanoseconds, fileUnits, wireLoad } = parts.find((part) => part.nanoseconds) ?? {};
  const library: Library = {
    name: top.name,
    cells: [...cells.values()],
    ...(omitted.length > 0 && { omitted }),
    ...(passive.length > 0 && { passive }),
    ...(powerPins.length > 0 && { powerPins }),
    ...(nanoseconds && { nanoseconds }),
    ...(wireLoad && { wireLoad }),
    ...(fileUnits && { fileUnits }),
  };
  return { library, diagnostics: chains.flatMap((chain) => chain.toReversed().flatMap((link) => link.diagnostics)) };
}

function isSameCell(a: Cell, b: Cell): boolean {
  const sameOutput = (output: Cell['outputs'][number]): boolean =>
    b.outputs.some((each) => each.pin === output.pin && sameBehaviour(output, each, output.pin));
  return a.outputs.length === b.outputs.length && a.outputs.every(sameOutput);
}

/** A corner's version of each cell. Mapping may choose only cells that every corner has. */
function withCorner(library: Library, name: string, corner: Library): Library {
  const theirs = new Map(corner.cells.map((cell) => [cell.name, cell]));
  const shared = library.cells.flatMap((cell) => {
    const twin = theirs.get(cell.name);
    const message = `the cell ${cell.name} has another function at the corner ${name}`;
    if (twin && !isSameCell(cell, twin)) throw new InputError({ code: 'library.invalid', message });
    return twin ?? [];
  });
  if (shared.length === 0) {
    throw new InputError({
      code: 'library.invalid',
      message: `the corner ${name} has none of the cells of ${library.name}`,
    });
  }
  const cells = library.cells.map((cell) => (theirs.has(cell.name) ? cell : { ...cell, dontUse: true }));
  return { ...library, cells, corners: [...(library.corners ?? []), { name, library: corner.name, cells: shared }] };
}

function withoutCells(library: Library, patterns: readonly string[], diagnostics: Diagnostic[]): Library {
  const names = library.cells.map(({ name }) => name);
  for (const pattern of patterns.filter((each) => !names.some((name) => matchWildcards(each, name)))) {
    const message = `library.dontUse names "${pattern}", which matches no cell`;
    diagnostics.push({ severity: 'warning', code: 'library.unused-pattern', message, hint: suggest(pattern, names) });
  }
  const isBarred = ({ name }: Cell): boolean => patterns.some((pattern) => matchWildcards(pattern, name));
  return { ...library, cells: library.cells.map((cell) => (isBarred(cell) ? { ...cell, dontUse: true } : cell)) };
}

/** The library at all its corners, and what its user should know about it. */
export async function loadLibrary(options: LoadOptions, context: StageContext): Promise<ReadLibrary> {
  const { use, corners, dontUse, scale, spread, fanout } = options;
  const timing = { scale, spread, fanout };
  const { first, technology, ...sources } = await findSources(entriesOf(use, 'use'), options.pdk, context);
  const read = await readFiles(first, timing, context);
  const diagnostics = [...read.diagnostics];
  let whole = technology ? withAdvice(read.library, technology) : read.library;
  const own = Object.entries(corners).map(([name, files]) => [name, entriesOf(files, 'corners')] as const);
  for (const [name, entries] of new Map([...Object.entries(sources.corners), ...own])) {
    const corner = await readFiles(entries, timing, context);
    diagnostics.push(...corner.diagnostics.filter(({ severity }) => severity !== 'info'));
    whole = withCorner(whole, name, corner.library);
  }
  const operating = withConditions(withoutCells(whole, dontUse, diagnostics), options);
  const { library } = operating;
  return { library, diagnostics: [...diagnostics, ...operating.diagnostics, ...reviewLibrary(library)] };
}
