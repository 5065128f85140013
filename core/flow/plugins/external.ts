import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { InputError } from '../diagnostic.ts';
import { hashOf } from '../hash.ts';
import { entryPoint } from '../own-files.ts';
import type { Plugin } from '../plugin.ts';
import { importPlugin } from './apply.ts';

const OWN_PACKAGE = 'rubato-eda';
const SPECIFIER = /\b(?:from|import|require|URL)\s*\(?\s*(['"`])([^'"`\n]+)\1/g;

/** A plugin from a project's file or from an installed package. */
export interface OutsidePlugin {
  readonly specifier: string;
  readonly plugin: Plugin;
  readonly digest: string;
  readonly version?: string;
  /** Its own code and data. */
  readonly files: readonly string[];
  /** The folders of the packages that it is or imports. */
  readonly packages: readonly string[];
}

export const isPath = (name: string): boolean => /^\.\.?([\\/]|$)/.test(name) || isAbsolute(name);
export const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

const packageName = (specifier: string) => specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');

export function readManifest(folder: string) {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
}

/** The folder of the package that a specifier such as `name/file` starts with, as Node looks for it. */
export function findPackage(specifier: string, from: string): string | undefined {
  for (let folder = from; ; folder = dirname(folder)) {
    const candidate = join(folder, 'node_modules', packageName(specifier));
    if (existsSync(join(candidate, 'package.json'))) return candidate;
    if (folder === dirname(folder)) return undefined;
  }
}

/** Node 20 resolves `import` conditions only from the calling module, so `exports` is read here. */
function exported(target: unknown): string | undefined {
  if (typeof target === 'string') return target;
  if (typeof target !== 'object' || target === null) return undefined;
  const usable = Object.entries(target).filter(([key]) => /^(\.|node|import|require|default|\d+)$/.test(key));
  return usable.map(([, value]) => exported(value)).find(Boolean);
}

export function fileInPackage(folder: string, specifier: string): string {
  const subpath = `.${specifier.slice(packageName(specifier).length)}`;
  const { exports, main = 'index.js' } = readManifest(folder);
  if (subpath !== '.') return join(folder, exported(exports?.[subpath]) ?? subpath);
  return join(folder, exported(exports) ?? main);
}

export function packageFiles(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => name !== 'node_modules' && !name.startsWith('.'))
    .flatMap((entry) => (entry.isDirectory() ? packageFiles(join(folder, entry.name)) : [join(folder, entry.name)]))
    .filter(isFile)
    .sort();
}

const withExtension = (path: string) => [path, `${path}.js`, `${path}.json`, join(path, 'index.js')].find(isFile);

/** Every file and package that a module names in a literal, directly or through those files. */
function traceImports(entry: string): { files: string[]; packages: string[] } {
  const files = new Set([entry]);
  const packages = new Set<string>();
  for (const file of files) {
    if (!/\.[cm]?js$/.test(file)) continue;
    for (const [, , specifier] of readFileSync(file, 'utf8').matchAll(SPECIFIER)) {
      const beside = withExtension(resolve(dirname(file), specifier));
      const folder = packageName(specifier) !== OWN_PACKAGE && findPackage(specifier, dirname(realpathSync(file)));
      if (folder && !isPath(specifier)) packages.add(folder);
      else if (beside) files.add(beside);
    }
  }
  return { files: [...files], packages: [...packages] };
}

/** An installed package is known by its version. A linked one is being edited, and is known by its files. */
function hashPackage(folder: string): string {
  const { name, version } = readManifest(folder);
  if (realpathSync(folder).split(/[\\/]/).includes('node_modules')) return `${name}@${version}`;
  return hashOf(packageFiles(folder).map((file) => hashOf(readFileSync(file))));
}

let lending = false;

/** Lets a plugin import this package where it is not installed beside the plugin, as with a global install. */
async function lendOwnPackage(): Promise<void> {
  if (lending) return;
  lending = true;
  const { register } = await import('node:module');
  register(entryPoint('core/flow/plugins/resolve-hook'));
}

/** `path` is where the specifier leads, if it is a path and not the name of a package. */
export async function loadOutsidePlugin(
  specifier: string,
  path: string | undefined,
  from: string,
): Promise<OutsidePlugin> {
  const named = path ?? findPackage(specifier, from);
  const folder = named && existsSync(join(named, 'package.json')) ? named : undefined;
  const entry = named && withExtension(folder ? fileInPackage(folder, isPath(specifier) ? '' : specifier) : named);
  if (!entry) {
    throw new InputError({
      code: 'plugin.not-found',
      message: `cannot find the plugin ${specifier}`,
      hint: isPath(specifier)
        ? 'The path is relative to the file that names it.'
        : `Run "npm install ${packageName(specifier)}", or write ./${specifier} for a file.`,
    });
  }
  if (!findPackage(OWN_PACKAGE, dirname(realpathSync(entry)))) await lendOwnPackage();
  const plugin = await importPlugin(entry, specifier);
  const traced = traceImports(entry);
  const own = folder && !isPath(specifier) ? packageFiles(folder) : folder ? [join(folder, 'package.json')] : [];
  const files = [...new Set([...traced.files, ...own])];
  const hashes = files.map((file) => [relative(dirname(entry), file), hashOf(readFileSync(file))]);
  return {
    specifier,
    plugin,
    digest: hashOf([hashes, traced.packages.map(hashPackage)]),
    version: folder && readManifest(folder).version,
    files,
    packages: folder && !isPath(specifier) ? [folder, ...traced.packages] : traced.packages,
  };
}
