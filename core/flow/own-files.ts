// Where the files of this package lie. Bundling moves code between files, so no module can go by its own place.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

function packageAround(path: string): string {
  const folder = dirname(path);
  return folder === path || existsSync(join(folder, 'package.json')) ? folder : packageAround(folder);
}

export const PACKAGE_ROOT = packageAround(fileURLToPath(import.meta.url));

/**
 * The URL of a module that is loaded by its file name, such as `core/flow/processes/serve`: the built one, or its
 * source where that is what runs. It must be among the entry points in scripts/bundle.js.
 */
export function entryPoint(name: string): URL {
  const path = import.meta.url.endsWith('.ts') ? `${name}.ts` : `dist/${name}.js`;
  return pathToFileURL(join(PACKAGE_ROOT, path));
}
