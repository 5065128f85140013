// Loads an external plugin, and finds all that it is made of, for the cache, lock files and bundles.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { register } from 'node:module';
import { dirname, join, relative, resolve } from 'node:path';
import { InputError } from '../diagnostic.ts';
import { hashOf } from '../hash.ts';
import { entryPoint } from '../own-files.ts';
import type { Plugin } from '../plugin.ts';
import { importPlugin } from './checks.ts';
import {
  fileInPackage,
  findPackage,
  isFile,
  isPath,
  mappedBy,
  packageAround,
  packageFiles,
  packageName,
  readManifest,
} from './packages.ts';
import { specifiersIn } from './specifiers.ts';

const OWN_PACKAGE = 'rubato-eda';

/** A plugin from a project's file or from an installed package. */
export interface ExternalPlugin {
  readonly specifier: string;
  readonly plugin: Plugin;
  readonly digest: string;
  readonly version?: string;
  /** Its own code and data. */
  readonly files: readonly string[];
  /** The folders of the packages that it is or imports. */
  readonly packages: readonly string[];
}

const withExtension = (path: string) => [path, `${path}.js`, `${path}.json`, join(path, 'index.js')].find(isFile);

/** Every file and package that a module names in a literal, directly or through those files. */
function traceImports(entry: string): { files: string[]; packages: string[] } {
  const files = new Set([entry]);
  const packages = new Set<string>();
  const follow = (specifier: string, file: string): void => {
    const realFolder = dirname(realpathSync(file));
    const scope = specifier.startsWith('#') && packageAround(dirname(file));
    const target = scope && mappedBy(scope, specifier);
    if (scope && target && !target.startsWith('#')) {
      const manifest = join(scope, 'package.json');
      files.add(manifest);
      follow(target, manifest);
      return;
    }
    const isForeign = !isPath(specifier) && packageName(specifier) !== OWN_PACKAGE;
    const folder = isForeign && findPackage(specifier, realFolder);
    if (folder) {
      packages.add(folder);
      return;
    }
    // A module that is a link finds its neighbours where it really lies.
    const beside = withExtension(resolve(dirname(file), specifier)) ?? withExtension(resolve(realFolder, specifier));
    if (beside) files.add(beside);
  };
  for (const file of files) {
    if (!/\.[cm]?js$/.test(file)) continue;
    for (const specifier of specifiersIn(readFileSync(file, 'utf8'))) follow(specifier, file);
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
function lendOwnPackage(): void {
  if (lending) return;
  lending = true;
  register(entryPoint('core/flow/plugins/resolve-hook'));
}

/** `path` is where the specifier leads, if it is a path and not the name of a package. */
export async function loadExternalPlugin(
  specifier: string,
  path: string | undefined,
  from: string,
): Promise<ExternalPlugin> {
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
  if (!findPackage(OWN_PACKAGE, dirname(realpathSync(entry)))) lendOwnPackage();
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
