// Finds the files of a technology in the user's process design kit (PDK), and applies what it knows of the cells.
import { posix } from 'node:path';
import { InputError, type StageContext, type Technology } from 'rubato-eda';
import { type Cell, type Library, matchWildcards } from 'rubato-eda/model';

/** A registered library or a file, and what the file's path is relative to. */
export interface Entry {
  readonly use: string;
  readonly base: Parameters<StageContext['read']>[1];
}

/** The entries that make a library at its first corner, and at each further one. */
export interface Sources {
  readonly first: readonly Entry[];
  readonly corners: Readonly<Record<string, readonly Entry[]>>;
  readonly technology?: Technology;
}

const IN_PDK = { option: 'pdk' };

function rootsOf({ installed = [] }: Technology, pdk: string | undefined, context: StageContext): string[] {
  if (pdk !== undefined) return [pdk];
  const root = context.environment('PDK_ROOT');
  return root ? [root, ...installed] : [...installed];
}

/** The first folder that has the typical corner. All corners come from there, so that two PDKs are never mixed. */
async function findFolder(
  name: string,
  technology: Technology,
  pdk: string | undefined,
  context: StageContext,
): Promise<string> {
  const [file] = [technology.typical].flat();
  const within = [...technology.folders, '.'];
  const folders = rootsOf(technology, pdk, context).flatMap((root) => within.map((each) => posix.join(root, each)));
  for (const folder of folders) if (await context.read(posix.join(folder, file), IN_PDK)) return folder;
  throw new InputError({
    code: 'library.no-pdk',
    message: `found no PDK for the technology ${name}`,
    notes: [`its root should hold ${posix.join(within[0], file)}`],
    hint: 'Set PDK_ROOT, or library.pdk, to the folder in which you installed it.',
  });
}

/** Puts a technology's files in place of its name. Whatever stands beside that name is part of every corner. */
export async function findSources(
  entries: readonly Entry[],
  pdk: string | undefined,
  context: StageContext,
): Promise<Sources> {
  const libraries = context.extensionNames('library');
  const technologies = context.extensionNames('technology');
  const [named, second] = entries.filter(({ use }) => technologies.includes(use) && !libraries.includes(use));
  if (!named) return { first: entries, corners: {} };
  if (second) {
    const message = `library.use names two technologies, ${named.use} and ${second.use}`;
    throw new InputError({ code: 'library.invalid', message });
  }
  const technology = await context.extension('technology', named.use);
  const folder = await findFolder(named.use, technology, pdk, context);
  const entriesWith = async (files: Technology['typical']): Promise<Entry[]> => {
    const own = [files].flat().map((file): Entry => ({ use: posix.join(folder, file), base: IN_PDK }));
    for (const { use, base } of own) {
      if (await context.read(use, base)) continue;
      const message = `the PDK for ${named.use} lacks ${posix.basename(use)}`;
      const hint = 'To do with fewer corners, name their files in library.use and library.corners.';
      throw new InputError({ code: 'library.no-pdk', message, hint });
    }
    return entries.flatMap((entry) => (entry === named ? own : entry));
  };
  const corners: [string, Entry[]][] = [];
  for (const [name, files] of Object.entries(technology.corners ?? {})) corners.push([name, await entriesWith(files)]);
  return { first: await entriesWith(technology.typical), corners: Object.fromEntries(corners), technology };
}

/** Bars the cells to avoid. Constants come from the technology's tie cells, even if their file bars them from logic. */
export function withAdvice(library: Library, { dontUse = [], ties }: Technology): Library {
  const advised = (cell: Cell): Cell => {
    if (ties && cell.inputs.length === 0) return { ...cell, dontUse: !ties.includes(cell.name) || undefined };
    return dontUse.some((pattern) => matchWildcards(pattern, cell.name)) ? { ...cell, dontUse: true } : cell;
  };
  return { ...library, cells: library.cells.map(advised) };
}
