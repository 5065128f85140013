import { readdirSync, readFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { InputError } from '../flow/diagnostic.ts';
import { suggest } from '../flow/nearest.ts';
import { writeAtomically } from '../flow/output/atomic.ts';
import { entryAt } from '../flow/output/ledger.ts';
import { PACKAGE_ROOT } from '../flow/own-files.ts';

/** Each is an example that the tests run, with the command that starts it. */
const TEMPLATES = new Map([
  ['project', { example: 'custom-flow', next: 'rubato run flow.yaml controller.g' }],
  ['plugin', { example: 'fanout-stage', next: 'rubato run flow.yaml controller.g' }],
  ['library', { example: 'library-package', next: 'rubato run flow.yaml controller.g' }],
]);

export async function init(kind: string, folder: string): Promise<number> {
  const template = TEMPLATES.get(kind);
  if (!template)
    throw new InputError({
      code: 'usage.invalid',
      message: `there is no template "${kind}"`,
      hint: suggest(kind, TEMPLATES.keys()),
    });
  const source = join(PACKAGE_ROOT, 'examples', template.example);
  const files = readdirSync(source, { withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ name }) => [join(source, name), name]);
  files.push([join(PACKAGE_ROOT, 'examples/circuits/bus-reader.g'), 'controller.g']);
  const taken = files.map(([, name]) => join(folder, name)).find(entryAt);
  if (taken)
    throw new InputError({
      code: 'init.exists',
      message: `${taken} exists already`,
      hint: `Name another folder: rubato init ${kind} FOLDER`,
    });
  for (const [from, name] of files) {
    writeAtomically(resolve(folder, name), readFileSync(from));
    console.log(`wrote ${relative('.', join(folder, name))}`);
  }
  console.log(`Next, in that folder: ${template.next}`);
  return 0;
}
