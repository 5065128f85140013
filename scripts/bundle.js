// Node takes longer to load some hundred modules than Rubato takes for a small design. So one pass of esbuild joins
// the modules that are always loaded together into one file, and puts no module into two.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { MANIFEST, PUBLIC_MODULES, pluginFolders, ROOT } from './layout.js';

/** Modules that are started as a program, or loaded by their file name. Each keeps its path under dist/. */
const PROGRAMS = [
  'core/cli/main.ts',
  'core/flow/plugins/resolve-hook.ts',
  'core/flow/processes/end-tree.ts',
  'core/flow/processes/serve.ts',
  'core/flow/running/worker.ts',
  'plugins/executors/slurm/job.ts',
];

/** The packages that every command needs. The others stay in node_modules, and load with the code that uses them. */
const BUNDLED_PACKAGES = ['commander', 'fastest-levenshtein', 'tapable', 'yaml', 'zod'];

/** Bundled CommonJS packages require Node's own modules. */
const REQUIRE =
  "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);";

function writeLicences(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const texts = [...folders].sort().map((path) => {
    const folder = join(ROOT, path);
    const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    if (!file) throw new Error(`${name} is bundled, and has no licence file`);
    return `${name} ${version}\n\n${readFileSync(join(folder, file), 'utf8').trim()}\n`;
  });
  writeFileSync(join(ROOT, 'dist/THIRD-PARTY-LICENSES.txt'), texts.join('\n---\n\n'));
}

/** Writes the code into dist/, and gives the modules that went into each file. */
export async function bundle() {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [...PUBLIC_MODULES.values(), ...PROGRAMS, ...pluginFolders().map((folder) => `${folder}/index.ts`)],
    outbase: '.',
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    // Bundled plugins import the package by its name, as any plugin does, and so share no file with the core.
    external: [MANIFEST.name, ...Object.keys(MANIFEST.dependencies).filter((name) => !BUNDLED_PACKAGES.includes(name))],
    // For Node, yaml offers only CommonJS, of which nothing could be left out.
    alias: { yaml: './node_modules/yaml/browser/index.js' },
    banner: { js: REQUIRE },
    sourcemap: 'linked',
    sourcesContent: false,
    metafile: true,
    logLevel: 'warning',
  });
  writeLicences(Object.keys(metafile.inputs));
  const code = Object.entries(metafile.outputs).filter(([file]) => file.endsWith('.js'));
  return new Map(code.map(([file, { inputs, entryPoint }]) => [file, [Object.keys(inputs), entryPoint ?? []].flat()]));
}
