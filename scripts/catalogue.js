// Makes the catalogue of core/flow/plugins/catalogue.ts, by applying each bundled plugin.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hashOf } from '../core/flow/hash.ts';
import { importPlugin } from '../core/flow/plugins/checks.ts';
import { applyAlone } from '../core/flow/plugins/hooks.ts';
import { MANIFEST, pluginFolders, ROOT, sourcesIn } from './layout.js';

const digestOf = (files) => hashOf(files.toSorted().map((file) => [file, hashOf(readFileSync(join(ROOT, file)))]));

export function standInFor(plugin) {
  const { shared, registrations } = applyAlone(plugin);
  const { register, stage } = shared.hooks;
  if (register.taps.length !== 1 || stage.taps.length > 0 || shared.interceptors.length > 0) return undefined;
  const [{ type, fn, ...tap }] = register.taps;
  return { tap, entries: registrations.map(({ entry }) => entry) };
}

async function describePlugin(folder, files) {
  const plugin = await importPlugin(join(ROOT, folder, 'index.ts'), folder);
  return { name: plugin.name, folder, files, digest: digestOf(files), standIn: standInFor(plugin) };
}

/** `modulesIn` maps each file that runs to the source modules in it. */
export async function makeCatalogue(modulesIn) {
  const unowned = new Set(modulesIn.keys());
  const filesOf = (folder) => {
    const files = [...modulesIn.keys()].filter((file) =>
      modulesIn.get(file).some((path) => path.startsWith(`${folder}/`)),
    );
    // A fault is blamed on the plugin whose file the stack names.
    for (const file of files)
      if (!unowned.delete(file)) throw new Error(`${folder} shares ${file} with another plugin`);
    return files;
  };
  const plugins = await Promise.all(pluginFolders().map((folder) => describePlugin(folder, filesOf(folder))));
  return { version: MANIFEST.version, digest: digestOf([...unowned]), plugins };
}

export function sourceCatalogue() {
  return makeCatalogue(new Map(['core', 'plugins'].flatMap(sourcesIn).map((path) => [path, [path]])));
}
