// What the build ships, seen through the command and through the files of dist/.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { example, makeProject, ROOT, readTree } from './support/project.js';

const SPEC = example('circuits/bus-reader.g');
const shipped = readTree(join(ROOT, 'dist'));

/** The modules that went into each file of the bundle, by their paths in the repository. */
const modulesIn = new Map(
  Object.entries(shipped)
    .filter(([path]) => path.endsWith('.js.map'))
    .map(([path, text]) => [
      `dist/${path.replace(/\.map$/, '')}`,
      JSON.parse(text).sources.map((source) => join('dist', path, '..', source)),
    ]),
);

test('each module is in one file', () => {
  const modules = [...modulesIn.values()].flat();
  expect(modules).toContain('core/flow/diagnostic.ts');
  expect(modules.filter((path, at) => modules.indexOf(path) !== at)).toEqual([]);
  expect(Object.keys(shipped).filter((path) => path.endsWith('.js') && !modulesIn.has(`dist/${path}`))).toEqual([]);
});

test("a plugin's digest covers all its code, and no other", () => {
  const { plugins } = JSON.parse(shipped['catalogue.json']);
  for (const { folder, files } of plugins) {
    const own = [...modulesIn.values()].flat().filter((path) => path.startsWith(`${folder}/`));
    expect(files.flatMap((file) => modulesIn.get(file)).sort()).toEqual(own.sort());
  }
  expect(new Set(plugins.map(({ digest }) => digest)).size).toBe(plugins.length);
});

test('each bundled package has its licence', () => {
  const names = new Set(
    [...modulesIn.values()].flat().flatMap((path) => /node_modules\/([^/]+)/.exec(path)?.[1] ?? []),
  );
  expect(names).toContain('zod');
  for (const name of names) expect(shipped['THIRD-PARTY-LICENSES.txt']).toMatch(new RegExp(`^${name} \\d`, 'm'));
});

test('a run loads no plugin and no package that it does not need', () => {
  const project = makeProject({
    'a.g': SPEC,
    'spy.mjs': "import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);",
    'hooks.mjs': `import { appendFileSync } from 'node:fs';
      export const load = (url, context, next) => (appendFileSync('loaded', url + '\\n'), next(url, context));`,
  });
  project.env.NODE_OPTIONS = '--import ./spy.mjs';
  expect(project.rubato('run', 'check', 'a.g', '--without', 'html').status).toBe(0);
  const loaded = project.read('loaded');
  const modules = [...modulesIn].flatMap(([file, inside]) => (loaded.includes(file) ? inside : []));
  expect(modules).toContain('plugins/stages/explore/index.ts');
  expect(modules.filter((path) => /^plugins\/.*\/(techmap|balsa|slurm|highs)\//.test(path))).toEqual([]);
  expect(loaded).not.toContain('node_modules');
});

// The stage `explore` gets a net that has nothing in it, and its engine, which is another plugin, trips over that.
const SPOILER = `export default { name: 'spoiler', apiVersion: 1, apply: (hooks) => hooks.stage.tap('spoiler', (stage) =>
  stage.name !== 'explore' ? stage : { ...stage, run: async (_inputs, options, context) =>
    (await context.engine('explorer')).explore({}, options) }) };`;

test.each([
  ['in the command', []],
  ['in a worker', ['--time-limit', '200']],
])('a fault %s is blamed on its plugin, and RUBATO_DEBUG names its line of the source', (_where, flags) => {
  const project = makeProject({ 'a.g': SPEC, 'spoiler.mjs': SPOILER });
  project.env.RUBATO_DEBUG = '1';
  const { status, output } = project.rubato('run', 'check', 'a.g', '--plugin', './spoiler.mjs', ...flags);
  expect([status, output]).toEqual([4, expect.stringContaining('plugin "zones" failed in the stage "explore"')]);
  const [, file, line] = /^ +at .*?(\/.+\.ts):(\d+):\d+/m.exec(output);
  expect(output).toContain('TypeError: Cannot read properties of undefined');
  expect(readFileSync(file, 'utf8').split('\n')[line - 1]).toMatch(/\b(signals|transitions|places|rules)\b/);
  expect(output).not.toContain('/dist/');
});
