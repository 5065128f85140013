import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { gzipSync } from 'node:zlib';
import { create, extract, list } from 'tar';
import { z } from 'zod';
import { InputError, messageOf } from '../diagnostic.ts';
import type { NamedFile } from '../output/named-file.ts';
import type { Session } from '../planning/session.ts';
import { findPackage, isFile, packageFiles, readManifest } from '../plugins/packages.ts';
import { type Request, resolvePath, variableOf } from '../request.ts';
import type { Batch } from '../running/batch.ts';
import { type Lock, lockOf, lockSchema, readRecord } from './lock.ts';

const MANIFEST = 'bundle.json';
const MAX_UNPACKED_BYTES = 2 ** 31;

const inside = z
  .string()
  .refine((path) => !isAbsolute(path) && !path.split(/[\\/]/).includes('..'), 'it must lie inside the bundle');

const manifestSchema = z.object({
  format: z.literal(1),
  cwd: inside,
  flow: z.string(),
  specs: z.array(z.string()),
  netlist: z.string().optional(),
  overrides: z.array(
    z.object({
      key: z.string(),
      value: z.unknown(),
      text: z.string().optional(),
      folder: inside,
      projectDefault: z.boolean().optional(),
    }),
  ),
  plugins: z.array(z.object({ specifier: z.string(), folder: inside })),
  skip: z.array(z.string()),
  to: z.string().optional(),
  without: z.array(z.string()),
  /** Where the files lay, if anything names one of them by an absolute path. */
  root: z.string().optional(),
  /** The variables that the run read, if they were unset or named a folder. */
  environment: z.record(z.string(), z.string()).optional(),
  lock: lockSchema,
});

function commonFolder(paths: readonly string[]): string {
  let root = paths[0];
  for (const path of paths) while (relative(root, path).split(sep)[0] === '..') root = dirname(root);
  return root;
}

/** The files of packages and of all that they depend on, each with the place where Node will look for it. */
function installedFiles(folders: readonly string[]): [source: string, target: string][] {
  const placed = new Map(folders.map((folder) => [folder, folder]));
  for (const [target, folder] of placed) {
    const real = realpathSync(folder);
    for (const name of Object.keys(readManifest(folder).dependencies ?? {})) {
      const found = name === 'rubato-eda' ? undefined : findPackage(name, real);
      // A linked package finds its dependencies from where it really lies.
      if (found) placed.set(real === target ? found : join(target, 'node_modules', name), found);
    }
    if (placed.size > 5000) break;
  }
  return [...placed].flatMap(([target, folder]) =>
    packageFiles(folder).map((file): [string, string] => [file, join(target, relative(folder, file))]),
  );
}

/** The nearest package.json tells Node whether a plugin's `.js` files are modules. */
function moduleMarker(file: string): [folder: string, type: string] {
  for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, 'package.json'))) return [dirname(file), readManifest(folder).type];
  }
  return [dirname(file), ''];
}

/** Those that say where files lie, as PDK_ROOT does. Any other might be a secret, and stays out of a bundle. */
function folderVariables(request: Request, { results }: Batch): Record<string, string> | undefined {
  const names = new Set(results.flatMap(({ variables = [] }) => variables));
  const kept = [...names]
    .sort()
    .map((name) => [name, variableOf(request, name)])
    .filter(([, value]) => value === '' || existsSync(join(resolve(request.cwd, value), sep)));
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

/** Whether an archive holds a manifest, and nothing that a bundle would not. */
function isBundle(file: string): boolean {
  const chunks: Buffer[] = [];
  let stray = false;
  try {
    list({
      file,
      sync: true,
      strict: true,
      onReadEntry(entry) {
        if (entry.path === `./${MANIFEST}`) entry.on('data', (chunk) => chunks.push(chunk));
        else stray ||= !entry.path.startsWith('./files/');
      },
    });
    return !stray && manifestSchema.safeParse(JSON.parse(String(Buffer.concat(chunks)))).success;
  } catch {
    return false;
  }
}

export function bundleFile(name: string): NamedFile {
  return { name, flag: '--archive', kind: 'a bundle', isOfKind: isBundle };
}

/** Packs all that a finished run read, with its lock. Equal runs give equal archives. */
export async function packBundle(session: Session, specs: readonly string[], batch: Batch): Promise<Uint8Array> {
  const { request, flow, external } = session;
  const code = external.flatMap(({ files }) => files);
  const read = [...flow.layers.filter(({ builtIn }) => !builtIn), ...batch.results.flatMap(({ inputs }) => inputs)];
  // A design whose worker was stopped has no list of inputs.
  const named = [...specs, request.netlist ?? []].flat().map((path) => resolvePath(request, request.cwd, path));
  const own = [...new Set([...read.map(({ path }) => path), ...named.filter(isFile)])];
  const homes = own.flatMap((file) => /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0] ?? []);
  const copies = [
    ...[...own, ...code].map((file) => [file, file]),
    ...installedFiles([...homes, ...external.flatMap(({ packages }) => packages)]),
  ];
  const folders = [request.cwd, ...[...request.overrides, ...request.plugins].map(({ folder }) => folder)];
  const root = commonFolder([...folders, ...copies.map(([, target]) => dirname(target))]);
  const within = (absolute: string): string => relative(root, absolute).replaceAll(sep, '/');
  const fromCwd = (given: string): string => (isAbsolute(given) ? `./${relative(request.cwd, given)}` : given);
  const written = JSON.stringify([
    flow.layers.map(({ data }) => data),
    request.overrides.map(({ value }) => value),
    request.plugins.map(({ specifier }) => specifier),
  ]);
  const namesRoot =
    written.includes(JSON.stringify(root).slice(0, -1)) || batch.results.some((each) => each.readsAbsolutePath);
  const manifest: z.input<typeof manifestSchema> = {
    format: 1,
    cwd: within(request.cwd),
    flow: fromCwd(request.flow),
    specs: specs.map(fromCwd),
    netlist: request.netlist && fromCwd(request.netlist),
    overrides: request.overrides.map(({ key, value, text, folder, projectDefault }) => ({
      key,
      value,
      text,
      folder: within(folder),
      projectDefault,
    })),
    plugins: request.plugins.map(({ specifier, folder }) => ({ specifier, folder: within(folder) })),
    skip: [...request.skip],
    to: request.to,
    without: [...request.without],
    root: namesRoot ? root : undefined,
    environment: folderVariables(request, batch),
    lock: lockOf(session, batch),
  };
  const stage = mkdtempSync(join(tmpdir(), 'rubato-bundle-'));
  try {
    const staged = (absolute: string): string => join(stage, 'files', within(absolute));
    for (const [source, target] of copies) cpSync(source, staged(target), { dereference: true });
    for (const [folder, type] of code.filter((file) => file.endsWith('.js')).map(moduleMarker)) {
      const marker = join(staged(folder), 'package.json');
      if (type && !existsSync(marker)) writeFileSync(marker, JSON.stringify({ type }));
    }
    writeFileSync(join(stage, MANIFEST), `${JSON.stringify(manifest, null, 2)}\n`);
    const names = readdirSync(stage, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => `./${relative(stage, join(entry.parentPath, entry.name))}`);
    await create({ cwd: stage, file: join(stage, 'archive'), portable: true, noMtime: true }, names.sort());
    return gzipSync(readFileSync(join(stage, 'archive')));
  } finally {
    rmSync(stage, { recursive: true, force: true });
  }
}

/** Unpacks a bundle into an empty folder, and gives the run that it records. */
export async function openBundle(
  path: string,
  name: string,
  folder: string,
): Promise<{ request: Request; specs: string[]; lock: Lock }> {
  let bytes = 0;
  try {
    const filter = (_: string, entry: { size: number; type?: string }): boolean => {
      bytes += entry.size;
      return entry.type === 'File' && bytes <= MAX_UNPACKED_BYTES;
    };
    await extract({ file: path, cwd: folder, strict: true, filter });
    if (bytes > MAX_UNPACKED_BYTES || !existsSync(join(folder, MANIFEST))) throw new Error('it is no bundle of Rubato');
  } catch (error) {
    throw new InputError({ code: 'record.invalid', message: `cannot open ${name}: ${messageOf(error)}`, file: name });
  }
  const {
    specs,
    lock,
    root,
    cwd,
    overrides,
    plugins,
    format: _,
    ...rest
  } = readRecord(join(folder, MANIFEST), MANIFEST, manifestSchema, 'bundle');
  const files = join(folder, 'files');
  const placed = <Item extends { folder: string }>(item: Item): Item => ({ ...item, folder: join(files, item.folder) });
  mkdirSync(join(files, cwd), { recursive: true });
  const moved = root === undefined ? undefined : { from: root, to: files };
  return {
    request: { ...rest, cwd: join(files, cwd), overrides: overrides.map(placed), plugins: plugins.map(placed), moved },
    specs,
    lock,
  };
}
