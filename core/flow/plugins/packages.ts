// Finds installed packages and their files, for the plugins and flows that a project names.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, isAbsolute, join } from 'node:path';

export const isPath = (name: string): boolean => /^\.\.?([\\/]|$)/.test(name) || isAbsolute(name);
export const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

export function packageName(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

export function readManifest(folder: string) {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
}

/** The nearest folder with a package.json, from this one upwards. */
export function packageAround(folder: string): string | undefined {
  if (existsSync(join(folder, 'package.json'))) return folder;
  return folder === dirname(folder) ? undefined : packageAround(dirname(folder));
}

/**
 * The folder of the package that a specifier such as `name/file` starts with, as Node looks for it. Unlike Node's
 * resolvers it follows no link, since a bundle must put the package where it was found.
 */
export function findPackage(specifier: string, from: string): string | undefined {
  for (let folder = from; ; folder = dirname(folder)) {
    const candidate = join(folder, 'node_modules', packageName(specifier));
    if (existsSync(join(candidate, 'package.json'))) return candidate;
    if (folder === dirname(folder)) return undefined;
  }
}

/** Where a package's `exports` lead a subpath such as `./flow`, or its `imports` a name such as `#table`. */
export function mappedBy(folder: string, name: string): string | undefined {
  const { resolve }: typeof import('resolve.exports') = createRequire(import.meta.url)('resolve.exports');
  const manifest = readManifest(folder);
  try {
    // A plugin may be either kind of module, so `require` counts beside `import` and `node`.
    return resolve(manifest, name, { conditions: ['require'] })?.[0];
  } catch {
    // It throws for a name that the package does not map.
    return undefined;
  }
}

/** A file that the package does not export is found all the same, since few packages think to export a flow. */
export function fileInPackage(folder: string, specifier: string): string {
  const subpath = `.${specifier.slice(packageName(specifier).length)}`;
  const unmapped = subpath === '.' ? (readManifest(folder).main ?? 'index.js') : subpath;
  return join(folder, mappedBy(folder, subpath) ?? unmapped);
}

export function packageFiles(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => name !== 'node_modules' && !name.startsWith('.'))
    .flatMap((entry) => (entry.isDirectory() ? packageFiles(join(folder, entry.name)) : [join(folder, entry.name)]))
    .filter(isFile)
    .sort();
}
