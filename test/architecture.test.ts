import { readFileSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path';
import { expect, test } from 'vitest';
import { declaredCodes } from '../scripts/reference.js';
import { ROOT, readTree } from './support/project.js';

const sourcesIn = (folder) =>
  Object.entries(readTree(join(ROOT, folder)))
    .filter(([path]) => /\.[jt]s$/.test(path) && !path.endsWith('.generated.ts'))
    .map(([path, text]) => ({ path: `${folder}/${path}`, text }));

/** Each import, with the path in the repository if it is a relative one. */
const importsIn = (folder) =>
  sourcesIn(folder).flatMap(({ path, text }) =>
    [...text.matchAll(/(?:from |import\(|^import )'([^']+)'/gm)].map(([, name]) => ({
      from: path,
      to: name.startsWith('.') ? normalize(join(dirname(path), name)) : name,
    })),
  );

test('imports in core run one way', () => {
  const below = {
    kernel: [],
    model: ['kernel'],
    algorithms: ['model', 'kernel'],
    flow: [],
    contracts: ['flow', 'algorithms', 'model', 'kernel'],
    reading: ['contracts', 'flow', 'algorithms', 'model', 'kernel'],
    cli: ['flow'],
  };
  const imports = importsIn('core');
  const wrong = imports.filter(({ from, to }) => {
    const [ours, theirs] = [from, to].map((path) => path.split('/')[1]);
    if (/^(plugins|rubato-eda)/.test(to)) return true;
    return to.startsWith('core/') && ours in below && ours !== theirs && !below[ours].includes(theirs);
  });
  expect([imports.length > 100, wrong]).toEqual([true, []]);
});

test('a bundled plugin reaches core through the package alone, and no other plugin at all', () => {
  const imports = importsIn('plugins');
  const folderOf = (path) => path.split('/').slice(0, 3).join('/');
  const wrong = imports.filter(({ from, to }) => /^(core|plugins|dist)\//.test(to) && folderOf(from) !== folderOf(to));
  expect([imports.length > 100, wrong]).toEqual([true, []]);
});

test('the oracle shares no code with the product', () => {
  const wrong = importsIn('test/oracle').filter(
    ({ from, to }) => !from.endsWith('.test.ts') && !to.startsWith('test/oracle/'),
  );
  expect(wrong).toEqual([]);
});

test('every dependency is used', () => {
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const text = ['core', 'plugins']
    .flatMap(sourcesIn)
    .map((source) => source.text)
    .join('');
  expect(Object.keys(dependencies).filter((name) => !new RegExp(`'${name}['/]`).test(text))).toEqual([]);
});

test('every code that is raised is declared', async () => {
  const declared = await declaredCodes();
  const raised = ['core', 'plugins']
    .flatMap(sourcesIn)
    .flatMap(({ text }) => [...text.matchAll(/code: '([a-z-]+\.[a-z-]+)'/g)]);
  expect(raised.map(([, code]) => code).filter((code) => !declared.has(code))).toEqual([]);
});
