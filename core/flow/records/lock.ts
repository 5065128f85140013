import { z } from 'zod';
import { decodeSource } from '../decode.ts';
import { InputError, type Problem, Refusal } from '../diagnostic.ts';
import { hashOf } from '../hash.ts';
import { jsonAt } from '../output/ledger.ts';
import type { NamedFile } from '../output/named-file.ts';
import { resultText } from '../output/result-file.ts';
import type { Session } from '../planning/session.ts';
import { validate } from '../planning/validate.ts';
import { readYaml } from '../planning/yaml-file.ts';
import { readCatalogue } from '../plugins/catalogue.ts';
import { readBytes } from '../read-file.ts';
import type { Batch } from '../running/batch.ts';
import { portableName } from '../running/inputs.ts';

const hashes = z.record(z.string(), z.string());

export const lockSchema = z.object({
  format: z.literal(1),
  rubato: z.string(),
  flows: hashes,
  options: hashes,
  plugins: hashes,
  inputs: hashes,
  outputs: hashes,
});

export type Lock = z.output<typeof lockSchema>;

export function lockFile(name: string): NamedFile {
  return { name, flag: '--lock', kind: 'a lock file', isOfKind: (path) => jsonAt(path, lockSchema) !== undefined };
}

const sorted = (entries: readonly (readonly [string, string])[]): Record<string, string> =>
  Object.fromEntries(entries.toSorted(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0)));

export function lockOf({ request, flow, external }: Session, { results }: Batch): Lock {
  const nameOf = (path: string): string => portableName(request.cwd, path);
  // Files outside the working folder are known without their folders, so one name may stand for several.
  const inputs = new Map<string, Set<string>>();
  for (const { name, hash } of results.flatMap((result) => result.inputs))
    inputs.set(name, (inputs.get(name) ?? new Set<string>()).add(hash));
  const slice = { '--to': request.to, '--skip': request.skip.join() || undefined };
  return {
    format: 1,
    rubato: readCatalogue().version,
    flows: sorted(
      flow.layers.map(({ builtIn, name, path, hash }) => [builtIn ? name : nameOf(path), builtIn ? 'built in' : hash]),
    ),
    options: sorted([
      ...request.overrides.map(({ key, value }) => [key, JSON.stringify(value)] as const),
      ...Object.entries(slice).flatMap(([flag, value]) => (value ? [[flag, value] as const] : [])),
    ]),
    plugins: sorted(
      external.map(({ plugin, version, digest }) => [plugin.name, [version, digest].filter(Boolean).join(' ')]),
    ),
    inputs: sorted([...inputs].map(([name, all]) => [name, [...all].sort().join(' ')])),
    // What earlier runs left in the folder is no part of this one.
    outputs: sorted(
      results.flatMap((result) =>
        Object.entries({ ...result.files, 'result.json': resultText({ ...result, kept: undefined }) }).map(
          ([name, text]) => [`${result.folder}/${name}`, hashOf(text)] as const,
        ),
      ),
    ),
  };
}

/** A stored JSON file of Rubato's own, checked against its schema. */
export function readRecord<Schema extends z.ZodType>(
  path: string,
  name: string,
  schema: Schema,
  subject: string,
): z.output<Schema> {
  const bytes = readBytes(path, name);
  if (!bytes)
    throw new InputError({ code: 'file.not-found', message: `there is no ${subject} file ${name}`, file: name });
  const { data, placeOf } = readYaml(decodeSource(name, bytes), 'record');
  const problems: Problem[] = [];
  const record = validate(schema, data, { code: 'record.invalid', placeOf }, problems);
  if (record === undefined)
    throw new Refusal(
      problems.slice(0, 5).map((each) => ({ ...each, hint: `This release reads ${subject} files of format 1.` })),
    );
  return record;
}

const PARTS = { flows: 'flow', options: 'option', plugins: 'plugin', inputs: 'input', outputs: 'output' } as const;

/** What differs between the locked run and this one, causes first. */
export function driftBetween(locked: Lock, now: Lock): string[] {
  const drift = locked.rubato === now.rubato ? [] : [`Rubato is ${now.rubato}, and was ${locked.rubato}`];
  for (const part of ['flows', 'options', 'plugins', 'inputs', 'outputs'] as const) {
    const before = new Map(Object.entries(locked[part]));
    const after = new Map(Object.entries(now[part]));
    for (const name of new Set([...before.keys(), ...after.keys()])) {
      if (before.get(name) === after.get(name)) continue;
      drift.push(
        `the ${PARTS[part]} ${name} ${!before.has(name) ? 'is new' : after.has(name) ? 'has changed' : 'is gone'}`,
      );
    }
  }
  return drift;
}
