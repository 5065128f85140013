// The module hooks of from-source.js.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { transform } from 'esbuild';
import { PUBLIC_MODULES, ROOT } from './layout.js';

export function resolve(specifier, context, next) {
  const source = PUBLIC_MODULES.get(specifier);
  return next(source ? new URL(`../${source}`, import.meta.url).href : specifier, context);
}

/** The JavaScript and the source map of one file. */
export function stripTypes(path, sourcemap = 'inline') {
  return transform(readFileSync(path, 'utf8'), {
    loader: 'ts',
    sourcefile: path,
    sourcemap,
    sourcesContent: false,
    tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
  });
}

export async function load(url, context, next) {
  const path = url.startsWith('file:') ? fileURLToPath(url) : '';
  if (!path.startsWith(ROOT) || !path.endsWith('.ts')) return next(url, context);
  return { format: 'module', source: (await stripTypes(path)).code, shortCircuit: true };
}
