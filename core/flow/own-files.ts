// Where the files of this package lie. Bundling moves code between files, so no module can go by its own place.
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { packageAround } from './plugins/packages.ts';

const here = dirname(fileURLToPath(import.meta.url));

export const PACKAGE_ROOT = packageAround(here) ?? here;

/**
 * The URL of a module that is loaded by its file name, such as `core/flow/processes/serve`: the built one, or its
 * source where that is what runs. It must be among the entry points in scripts/bundle.js.
 */
export function entryPoint(name: string): URL {
  const path = import.meta.url.endsWith('.ts') ? `${name}.ts` : `dist/${name}.js`;
  return pathToFileURL(join(PACKAGE_ROOT, path));
}
