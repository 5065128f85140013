import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { declaredCodes } from '../scripts/reference.js';
import { circlesIn, importsOf, leavingPlugin } from './support/imports.js';
import { ROOT, readTree } from './support/project.js';

const sourcesIn = (folder) =>
  Object.entries(readTree(join(ROOT, folder)))
    .filter(([path]) => /\.[jt]s$/.test(path) && !path.endsWith('.generated.ts'))
    .map(([path, text]) => ({ path: `${folder}/${path}`, text }));

const importsIn = (folder) => importsOf(sourcesIn(folder));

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
  expect([imports.length > 100, leavingPlugin(imports)]).toEqual([true, []]);
});

test('no imports run in a circle', () => {
  expect(circlesIn(['core', 'plugins'].flatMap(importsIn))).toEqual([]);
});

test('a test reaches what is built through the command alone', () => {
  expect(importsIn('test').filter(({ to }) => to.startsWith('dist/'))).toEqual([]);
});

describe('on made-up imports, the rules', () => {
  const FORMS = [
    "import { a } from 'PATH';",
    "import {\n  a,\n} from 'PATH';",
    "import type { A } from 'PATH';",
    "import 'PATH';",
    "export * from 'PATH';",
    "const load = () => import('PATH');",
    "const load = () => import(\n  'PATH'\n);",
    "type A = import('PATH').A;",
  ];
  const importsAmong = (form, targets) =>
    importsOf(Object.entries(targets).map(([path, target]) => ({ path, text: form.replace('PATH', target) })));

  test.each(FORMS)('catch a plugin that reaches its neighbour by %j', (form) => {
    const imports = importsAmong(form, {
      'plugins/stages/one/index.ts': '../two/index.ts',
      'plugins/stages/one/deep/a.ts': '../../one-more/a.ts',
      'plugins/stages/one/deep/b.ts': '../index.ts',
      'plugins/stages/one/c.ts': '../../engines/one/index.ts',
      'plugins/stages/one/d.ts': '../../../core/index.ts',
      'plugins/stages/one/e.ts': 'rubato-eda/model',
    });
    expect(leavingPlugin(imports).map(({ to }) => to)).toEqual([
      'plugins/stages/two/index.ts',
      'plugins/stages/one-more/a.ts',
      'plugins/engines/one/index.ts',
      'core/index.ts',
    ]);
  });

  test.each(FORMS)('catch a circle that is closed by %j', (form) => {
    const open = importsAmong(FORMS[0], {
      'core/top.ts': './a.ts',
      'core/a.ts': './in/b.ts',
      'core/in/b.ts': '../c.ts',
    });
    const shortCut = importsAmong(form, { 'core/a.ts': './c.ts' });
    const closing = importsAmong(form, { 'core/c.ts': './a.ts' });
    expect(circlesIn([...open, ...shortCut])).toEqual([]);
    expect(circlesIn([...open, ...closing])).toEqual(['core/a.ts → core/in/b.ts → core/c.ts → core/a.ts']);
  });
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
