import { dirname, relative, resolve } from 'node:path';
import { cosmiconfig, defaultLoaders } from 'cosmiconfig';
import { z } from 'zod';
import { decodeSource } from '../flow/decode.ts';
import { InputError, isStop, messageOf, type Problem, Refusal } from '../flow/diagnostic.ts';
import { type Path, type Place, validate } from '../flow/planning/validate.ts';
import { readYaml } from '../flow/planning/yaml-file.ts';
import { readBytes } from '../flow/read-file.ts';
import type { Override, Request } from '../flow/request.ts';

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
  readonly plugins: Request['plugins'];
  readonly overrides: readonly Override[];
  readonly cache: NonNullable<Request['cache']>;
}

const SEARCH_PLACES = [
  'package.json',
  'rubato.config.yaml',
  'rubato.config.json',
  'rubato.config.js',
  'rubato.config.mjs',
  '.rubatorc',
  '.rubatorc.yaml',
  '.rubatorc.json',
];

/** The settings of the project that the working folder lies in, with paths resolved. */
export async function loadConfig(cwd: string): Promise<Config> {
  let placeOf = (_path: Path, _part?: 'key' | 'value'): Place => ({});
  const loadData = (path: string): unknown => {
    const name = relative(cwd, path);
    const file = readYaml(decodeSource(name, readBytes(path, name) ?? new Uint8Array()), 'flow');
    placeOf = file.placeOf;
    return file.data;
  };
  const loadJson = (path: string, text: string): unknown =>
    path.endsWith('package.json') ? defaultLoaders['.json'](path, text.trimStart()) : loadData(path);
  const loaders = { '.yaml': loadData, '.json': loadJson, noExt: loadData };
  const found = await cosmiconfig('rubato', { searchPlaces: SEARCH_PLACES, searchStrategy: 'project', loaders })
    .search(cwd)
    .catch((error) => {
      throw isStop(error) ? error : new InputError({ code: 'config.invalid', message: messageOf(error) });
    });
  const folder = found ? dirname(found.filepath) : cwd;
  const located = (path: Path, part?: 'key' | 'value'): Place => ({
    file: found ? relative(cwd, found.filepath) : undefined,
    ...placeOf(path, part),
  });
  const problems: Problem[] = [];
  const config = validate(configSchema, found?.config ?? {}, { code: 'config.invalid', placeOf: located }, problems);
  if (!config) throw new Refusal(problems);
  const { plugins, set, cache, out, ...rest } = config;
  const cacheFolder = process.env.RUBATO_CACHE
    ? resolve(cwd, process.env.RUBATO_CACHE)
    : resolve(folder, cache.folder ?? '.rubato/cache');
  return {
    ...rest,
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
