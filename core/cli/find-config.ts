// Only these files are read. Libraries for such a search also read, and run, a `.config/config.*` of another program.
import { basename, dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { decodeSource } from '../flow/decode.ts';
import { InputError, isStop, messageOf } from '../flow/diagnostic.ts';
import { readYaml, type YamlFile } from '../flow/planning/yaml-file.ts';
import { isFile } from '../flow/plugins/packages.ts';
import { readBytes } from '../flow/read-file.ts';

const MANIFEST = 'package.json';

/** In each folder, the first of these that holds any settings counts. */
const NAMES = [
  MANIFEST,
  'rubato.config.yaml',
  'rubato.config.json',
  'rubato.config.js',
  'rubato.config.mjs',
  '.rubatorc',
  '.rubatorc.yaml',
  '.rubatorc.json',
];

type Settings = Pick<YamlFile, 'data'> & Partial<YamlFile>;

async function readSettings(path: string, name: string): Promise<Settings> {
  try {
    const source = decodeSource(name, readBytes(path, name) ?? new Uint8Array());
    if (source.text.trim() === '') return { data: undefined };
    if (basename(path) === MANIFEST) return { data: JSON.parse(source.text)?.rubato };
    if (/\.m?js$/.test(path)) return { data: await (await import(pathToFileURL(path).href)).default };
    return readYaml(source, 'flow');
  } catch (error) {
    throw isStop(error) ? error : new InputError({ code: 'config.invalid', message: messageOf(error), file: name });
  }
}

/** Looks from the working folder up to the root of its package. */
export async function findConfig(cwd: string): Promise<(Settings & { readonly path: string }) | undefined> {
  for (let folder = cwd; ; folder = dirname(folder)) {
    for (const path of NAMES.map((name) => join(folder, name)).filter(isFile)) {
      const settings = await readSettings(path, relative(cwd, path));
      if (settings.data !== undefined && settings.data !== null) return { ...settings, path };
    }
    if (isFile(join(folder, MANIFEST)) || folder === dirname(folder)) return undefined;
  }
}
