import { cpSync, existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { referencePages } from '../scripts/reference.js';
import { full } from './support/cases.js';
import { makeProject, ROOT, readTree } from './support/project.js';

const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...Object.keys(readTree(join(ROOT, 'docs'))).map((name) => `docs/${name}`),
]
  .filter((path) => path.endsWith('.md'))
  .map((path) => ({ path, text: readFileSync(join(ROOT, path), 'utf8') }));

const SLOW_PAGES = ['docs/own-circuits.md', 'docs/methods/balsa.md'];

// A block marked `file=NAME` is written, and each line of a block marked `sh` is run.
test.for(pages.filter(({ text }) => text.includes('```sh')))(
  'the commands of $path do what it says',
  ({ path, text }, { skip }) => {
    skip(!full && SLOW_PAGES.includes(path));
    const project = makeProject();
    cpSync(join(ROOT, 'examples'), project.path('examples'), { recursive: true });
    for (const [, language, file, body] of text.matchAll(/^```(\w+)(?: file=(\S+))?\n(.*?)^```/gms)) {
      if (file) project.write({ [file]: body });
      for (const line of language === 'sh' ? body.trim().split('\n') : []) {
        const [, command, status = 0] = /^npx rubato (.*?)(?: +# exits with (\d))?$/.exec(line);
        const words = command.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ''));
        const outcome = project.rubato(...words);
        expect(outcome.status, `${line}\n${outcome.output}`).toBe(Number(status));
      }
    }
  },
);

test('every link leads to a file', () => {
  const targets = pages.flatMap(({ path, text }) =>
    [...text.matchAll(/\]\(([^)#:]+)(?:#[^)]*)?\)/g)].map(([, to]) => join(ROOT, dirname(path), to)),
  );
  expect([targets.length > 20, targets.filter((path) => !existsSync(path))]).toEqual([true, []]);
});

test('the reference is what `npm run docs` writes', async () => {
  for (const [path, text] of Object.entries(await referencePages()))
    expect(readFileSync(join(ROOT, path), 'utf8'), path).toBe(text);
});
