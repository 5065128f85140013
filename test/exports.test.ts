import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { publicDeclarations } from './support/declarations.js';
import { makeProject, ROOT } from './support/project.js';

test('the exported names are as they were pinned', async () => {
  const modules = await Promise.all([
    import('rubato-eda'),
    import('rubato-eda/model'),
    import('rubato-eda/kernel'),
    import('rubato-eda/testing'),
  ]);
  const lines = ['.', './model', './kernel', './testing'].flatMap((entry, at) =>
    Object.keys(modules[at])
      .sort()
      .map((name) => `${entry} ${name}\n`),
  );
  await expect(lines.join('')).toMatchFileSnapshot('fixtures/exports.txt');
});

test('the exported types are as they were pinned', async () => {
  const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const entries = Object.entries(exports).flatMap(([entry, { types }]) => (types ? [[entry, join(ROOT, types)]] : []));
  expect(entries).toHaveLength(4);
  await expect(publicDeclarations(Object.fromEntries(entries))).toMatchFileSnapshot('fixtures/declarations.txt');
});

describe('the pin of types', () => {
  const pin = (files) => publicDeclarations({ '.': makeProject(files).path('index.d.ts') });
  const WHOLE = `interface Inner { depth: number; }
    export interface Roles { reader: string; writer: Inner; }
    export declare function open(roles: Roles): void;
    export {};`;

  test('is the same after a move to other files', () => {
    const moved = {
      'index.d.ts': "export * from './open.js'; export * from './roles.js';",
      'roles.d.ts': '/** A comment. */ export interface Roles { writer: import("./inner.js").Inner; }',
      'inner.d.ts': 'export interface Inner { depth: number; }',
      'open.d.ts': `import type { Roles } from './roles.js';
        export declare function open(roles: Roles): void;
        declare module './roles.js' { interface Roles { reader: string; } }`,
    };
    expect(pin(moved)).toBe(pin({ 'index.d.ts': WHOLE }));
  });

  test.each([
    ['a signature', '): void', ', mode: string): void'],
    ['a member', 'reader:', 'reader?:'],
    ['a type that is only referred to', 'number', 'string'],
  ])('changes with %s', (_, before, after) => {
    expect(pin({ 'index.d.ts': WHOLE.replace(before, after) })).not.toBe(pin({ 'index.d.ts': WHOLE }));
  });
});
