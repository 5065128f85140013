// Records what each bundled plugin registers, so that a run loads only those it needs.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { hashOf } from '../dist/core/flow/hash.js';
import { applyPlugin, importPlugin } from '../dist/core/flow/plugins/apply.js';
import { BUNDLED, CATALOGUE, PACKAGE_ROOT } from '../dist/core/flow/plugins/catalogue.js';

function hashFolder(folder) {
  const names = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !entry.name.endsWith('.d.ts'))
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .sort();
  return hashOf(names.map((name) => [name, hashOf(readFileSync(join(folder, name)))]));
}

const { version } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'));
const catalogue = { version, digest: hashFolder(join(PACKAGE_ROOT, 'dist/core')), plugins: [] };
const owners = new Map();
const folders = readdirSync(BUNDLED).flatMap((group) =>
  readdirSync(join(BUNDLED, group)).map((name) => `${group}/${name}`),
);
// By name, so that moving a plugin to another group changes no default.
for (const folder of folders.sort((a, b) => (basename(a) < basename(b) ? -1 : 1))) {
  const file = join(BUNDLED, folder, 'index.js');
  if (!existsSync(file)) continue;
  const plugin = await importPlugin(file, folder);
  const { registrations, hooks } = applyPlugin(plugin);
  for (const { kind, group, name } of registrations) {
    const key = [kind, group, name].filter(Boolean).join(' ');
    if (owners.has(key)) throw new Error(`plugins/${owners.get(key)} and plugins/${folder} both register ${key}`);
    owners.set(key, folder);
  }
  catalogue.plugins.push({
    name: plugin.name,
    folder,
    digest: hashFolder(join(BUNDLED, folder)),
    eager: hooks.stage.isUsed(),
    entries: registrations.map(({ value, ...entry }) => entry),
  });
}
writeFileSync(CATALOGUE, JSON.stringify(catalogue));

const { flowJsonSchema } = await import('../dist/core/cli/describe.js');
const { Host } = await import('../dist/core/flow/plugins/host.js');
writeFileSync(join(PACKAGE_ROOT, 'dist/flow.schema.json'), JSON.stringify(await flowJsonSchema(new Host())));
