// What lies where in the repository. Paths are from its root, with forward slashes.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

export const MANIFEST = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** The source of each module that the package exports, by the name under which it is imported. */
export const PUBLIC_MODULES = new Map(
  Object.entries(MANIFEST.exports)
    .filter(([, target]) => target.default)
    .map(([subpath, target]) => [
      MANIFEST.name + subpath.slice(1),
      target.default.replace(/^\.\/dist\/(.*)\.js$/, '$1.ts'),
    ]),
);

const foldersIn = (folder) =>
  readdirSync(join(ROOT, folder), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => `${folder}/${name}`);

/** In the order of their names, so that moving a plugin to another group changes no default. */
export function pluginFolders() {
  return foldersIn('plugins')
    .flatMap(foldersIn)
    .filter((folder) => existsSync(join(ROOT, folder, 'index.ts')))
    .sort((a, b) => (basename(a) < basename(b) ? -1 : 1));
}

/** The TypeScript modules under a folder. The AssemblyScript of a kernel is not among them. */
export function sourcesIn(folder) {
  return readdirSync(join(ROOT, folder), { recursive: true })
    .map((path) => `${folder}/${path.replaceAll('\\', '/')}`)
    .filter((path) => path.endsWith('.ts') && !path.includes('/assembly/'))
    .sort();
}
