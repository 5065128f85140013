import { dirname, relative, resolve } from 'node:path';
import { z } from 'zod';
import { type Problem, Refusal } from '../flow/diagnostic.ts';
import { type Path, type Place, validate } from '../flow/planning/validate.ts';
import type { Override, Request } from '../flow/request.ts';
import { findConfig } from './find-config.ts';

const configSchema = z.strictObject({
  plugins: z.array(z.string()).default([]),
  set: z.record(z.string().regex(/^[^.]+\..+$/, 'write it as STAGE.OPTION'), z.unknown()).default({}),
  out: z.string().optional(),
  jobs: z.int().positive().optional(),
  timeLimit: z.number().positive().optional(),
  executor: z.string().optional(),
  cache: z.strictObject({ folder: z.string().optional(), maxMegabytes: z.number().positive().optional() }).default({}),
});

export interface Config extends Pick<z.output<typeof configSchema>, 'out' | 'jobs' | 'timeLimit' | 'executor'> {
  /** Where it was read from, if there is one. */
  readonly file?: string;
  readonly plugins: Request['plugins'];
  readonly overrides: readonly Override[];
  readonly cache: NonNullable<Request['cache']>;
}

/** The settings of the project that the working folder lies in, with paths resolved. */
export async function loadConfig(cwd: string): Promise<Config> {
  const found = await findConfig(cwd);
  const folder = found ? dirname(found.path) : cwd;
  const located = (path: Path, part?: 'key' | 'value'): Place => ({
    file: found && relative(cwd, found.path),
    ...found?.placeOf?.(path, part),
  });
  const problems: Problem[] = [];
  const config = validate(configSchema, found?.data ?? {}, { code: 'config.invalid', placeOf: located }, problems);
  if (!config) throw new Refusal(problems);
  const { plugins, set, cache, out, ...rest } = config;
  const cacheFolder = process.env.RUBATO_CACHE
    ? resolve(cwd, process.env.RUBATO_CACHE)
    : resolve(folder, cache.folder ?? '.rubato/cache');
  return {
    ...rest,
    file: found?.path,
    out: out && resolve(folder, out),
    plugins: plugins.map((specifier) => ({ specifier, folder })),
    overrides: Object.entries(set).map(([key, value]) => ({
      key,
      value,
      folder,
      projectDefault: true,
      place: located(['set', key], 'key'),
    })),
    cache: { folder: cacheFolder, maxMegabytes: cache.maxMegabytes ?? 2000 },
  };
}
