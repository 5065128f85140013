import { symlinkSync } from 'node:fs';
import { relative } from 'node:path';
import { expect, test } from 'vitest';
import { loadExternalPlugin } from '../../../core/flow/plugins/external.ts';
import { specifiersIn } from '../../../core/flow/plugins/specifiers.ts';
import { makeProject } from '../../support/project.js';

const named = (name) => `export default { name: '${name}', apiVersion: 1, apply() {} };`;

/** Gives the files and packages by their paths in the project. */
async function load(project, specifier) {
  const path = specifier.startsWith('.') ? project.path(specifier) : undefined;
  const loaded = await loadExternalPlugin(specifier, path, project.folder);
  const inProject = (paths) => paths.map((each) => relative(project.folder, each));
  return { ...loaded, files: inProject(loaded.files), packages: inProject(loaded.packages) };
}

test.each([
  'import a from "x"',
  "import 'x'",
  "import a from 'x' with { type: 'json' }",
  "import a from 'x' assert { type: 'json' }",
  "export * from 'x'",
  "export * as a from 'x'",
  "export { a } from 'x'",
  "const a = async () => await import(/* lazily */ 'x')",
  'import(`x`)',
  "\ufeffimport{a}from'x'\r\n",
  "import('x' + name)",
  "class A { b = require('x') }",
  "module.require('x')",
  "require.resolve('x')",
  "import.meta.resolve('x')",
  "createRequire(import.meta.url)('x')",
  "new URL('x', import.meta.url)",
  "new url.URL('x', import.meta.url)",
  "var package = 010; with (a) { if (b) return require('x') }",
  "#!/usr/bin/env node\nconst quote = /'/; require('x')",
])('the specifier is found in %j', (text) => {
  expect(specifiersIn(text)).toEqual(['x']);
});

test('generated code of any depth is read', () => {
  expect(specifiersIn(`const table = ''${" + 'row'".repeat(10_000)}; require('x');`)).toEqual(['x']);
});

test('comments, texts and other calls name no file', () => {
  const text = `// import 'a'\nconst b = "taken from 'b'"; Buffer.from('c'); path.resolve('d'); require(e); new URL();`;
  expect(specifiersIn(text)).toEqual([]);
});

test('a plugin is all that it names, and its digest changes with each part', async () => {
  const parts = {
    'lib/helper.cjs': "exports.lazy = () => require('./table');",
    'data.txt': 'data',
    'package.json': JSON.stringify({ imports: { '#own/*': './lib/*.mjs' } }),
    'lib/mapped.mjs': '',
    'lib/table.json': '1',
  };
  const project = makeProject({
    ...parts,
    'p.mjs': `import './lib/helper.cjs';
      const later = (name) => [new URL('data.txt', import.meta.url), import('#own/mapped'), import('dep/' + name)];
      ${named('p')}`,
    'node_modules/dep/package.json': JSON.stringify({ name: 'dep', version: '1.0.0' }),
    'unrelated.mjs': '',
  });
  const first = await load(project, './p.mjs');
  expect(first).toMatchObject({ files: ['p.mjs', ...Object.keys(parts)], packages: ['node_modules/dep'] });

  const digests = new Set([first.digest]);
  const edits = Object.entries(parts).map(([name, text]) => ({ [name]: `${text}\n` }));
  edits.push({ 'node_modules/dep/package.json': JSON.stringify({ name: 'dep', version: '1.0.1' }) });
  for (const edit of [...edits, { 'unrelated.mjs': '\n' }]) {
    project.write(edit);
    digests.add((await load(project, './p.mjs')).digest);
  }
  expect(digests.size).toBe(1 + edits.length);
});

test('a plugin that is a link has the neighbours of its target', async () => {
  const project = makeProject({ 'far/p.mjs': `import './helper.mjs'; ${named('p')}`, 'far/helper.mjs': '' });
  symlinkSync(project.path('far/p.mjs'), project.path('p.mjs'));
  expect((await load(project, './p.mjs')).files).toEqual(['p.mjs', 'far/helper.mjs']);
});

test.each([
  ['kit', { exports: './src/right.js' }],
  ['kit', { exports: { types: './a.d.ts', browser: './index.js', node: { import: './src/right.js' } } }],
  ['kit', { exports: { '.': [{ worker: './index.js' }, './src/right.js'] } }],
  ['kit', { exports: { require: './src/right.js' } }],
  ['kit', { main: 'src/right' }],
  ['kit/sub', { exports: { '.': './index.js', './sub': { default: './src/right.js' } } }],
  ['kit/plugins/right', { exports: { './plugins/*': './src/*.js' } }],
  ['kit/src/right.js', { exports: './index.js' }],
  ['./node_modules/kit', { exports: './src/right.js' }],
])('%s is found in a package with %j', async (specifier, manifest) => {
  const project = makeProject({
    'node_modules/kit/package.json': JSON.stringify({ type: 'module', version: '2.0.0', ...manifest }),
    'node_modules/kit/index.js': named('wrong'),
    'node_modules/kit/src/right.js': named('right'),
  });
  expect(await load(project, specifier)).toMatchObject({ plugin: { name: 'right' }, version: '2.0.0' });
});
