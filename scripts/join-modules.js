// Node takes longer to load some hundred modules than Rubato takes for a small design. So the packages that every
// command needs are each joined into one file, with their licences, and so are our own entry points.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { build } from 'esbuild';

const ENTRIES = {
  zod: "export { z } from 'zod';",
  yaml: "export * from './node_modules/yaml/browser/index.js';",
  tapable: "export { SyncHook, SyncWaterfallHook } from 'tapable';",
};

for (const [name, contents] of Object.entries(ENTRIES)) {
  const licence = readFileSync(`node_modules/${name}/LICENSE`, 'utf8');
  const prelude = "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";
  await build({
    stdin: { contents, resolveDir: '.' },
    outfile: `dist/vendor/${name}.js`,
    banner: { js: `/*\n${licence}*/\n${prelude}` },
    bundle: true,
    format: 'esm',
    platform: 'node',
    minifyWhitespace: true,
  });
}

const compiled = readdirSync('dist', { recursive: true }).filter((name) => /^(core|plugins).*\.js$/.test(name));
for (const path of compiled.map((name) => join('dist', name))) {
  const vendor = relative(dirname(path), 'dist/vendor').replaceAll('\\', '/');
  const point = (whole, name) => (Object.hasOwn(ENTRIES, name) ? `from '${vendor}/${name}.js'` : whole);
  writeFileSync(path, readFileSync(path, 'utf8').replace(/from '(\w+)'/g, point));
}

/** Joins what an entry point imports from its own folder, unless that would load a heavy package early. */
async function joinEntry(folder) {
  const entry = `dist/${folder}/index.js`;
  const outside = ({ path }) =>
    path.startsWith('./') || path.startsWith('../') ? undefined : { path, external: true };
  const confine = (args) => {
    const path = relative(`dist/${folder}`, join(args.resolveDir, args.path)).replaceAll('\\', '/');
    return outside(args) ?? (path.startsWith('..') ? { path, external: true } : undefined);
  };
  const plugins = [{ name: 'confine', setup: (hooks) => hooks.onResolve({ filter: /./ }, confine) }];
  const { outputFiles, metafile } = await build({
    entryPoints: [`./${entry}`],
    bundle: true,
    format: 'esm',
    plugins,
    write: false,
    metafile: true,
  });
  const heavy = Object.values(metafile.outputs)[0].imports.some(
    ({ path, kind }) => kind === 'import-statement' && !/^(\.|node:|rubato-eda)/.test(path),
  );
  if (!heavy) writeFileSync(entry, outputFiles[0].text);
}

const plugins = readdirSync('dist/plugins').flatMap((group) =>
  readdirSync(`dist/plugins/${group}`).map((name) => `plugins/${group}/${name}`),
);
await Promise.all(['core/kernel', 'core/model', ...plugins].map(joinEntry));
