// Makes the catalogue of core/flow/plugins/catalogue.ts, by applying each bundled plugin.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hashOf } from '../core/flow/hash.ts';
import { applyPlugin, importPlugin } from '../core/flow/plugins/apply.ts';
import { MANIFEST, pluginFolders, ROOT, sourcesIn } from './layout.js';

const digestOf = (files) => hashOf(files.toSorted().map((file) => [file, hashOf(readFileSync(join(ROOT, file)))]));

async function describePlugin(folder, files) {
  const plugin = await importPlugin(join(ROOT, folder, 'index.ts'), folder);
  const { registrations, hooks } = applyPlugin(plugin);
  const entries = registrations.map(({ value, ...entry }) => entry);
  return { name: plugin.name, folder, files, digest: digestOf(files), eager: hooks.stage.isUsed(), entries };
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
