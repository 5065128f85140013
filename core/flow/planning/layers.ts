import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { decodeSource } from '../decode.ts';
import { InputError, type Problem, Refusal } from '../diagnostic.ts';
import { hashOf } from '../hash.ts';
import { suggest } from '../nearest.ts';
import { PACKAGE_ROOT } from '../own-files.ts';
import { fileInPackage, findPackage, isFile, isPath, readManifest } from '../plugins/packages.ts';
import { readBytes } from '../read-file.ts';
import { type Request, resolvePath } from '../request.ts';
import { portableName } from '../running/inputs.ts';
import { type FlowData, flowSchema } from './flow-schema.ts';
import { type Place, validate } from './validate.ts';
import { readYaml, type YamlFile } from './yaml-file.ts';

const FLOWS = join(PACKAGE_ROOT, 'flows');
const MAX_DEPTH = 32;

/** One flow file. A flow is the file that was named, on top of those that it extends. */
export interface Layer {
  readonly name: string;
  readonly path: string;
  readonly builtIn: boolean;
  readonly hash: string;
  readonly data: FlowData;
  readonly placeOf: YamlFile['placeOf'];
}

export function builtInFlows(): string[] {
  return readdirSync(FLOWS)
    .filter((file) => file.endsWith('.yaml'))
    .map((file) => basename(file, '.yaml'))
    .sort();
}

function findFlow(name: string, folder: string, request: Request): string | undefined {
  if (builtInFlows().includes(name)) return join(FLOWS, `${name}.yaml`);
  const path = resolvePath(request, folder, name);
  if (isFile(path)) return path;
  const home = isPath(name) || name === '' ? undefined : findPackage(name, folder);
  if (!home) return undefined;
  const named = name === readManifest(home).name ? join(home, 'flow.yaml') : fileInPackage(home, name);
  return existsSync(named) ? named : undefined;
}

/** The files of a flow, the most basic first. */
export function readLayers(name: string, folder: string, request: Request, place: Place = {}): Layer[] {
  const layers: Layer[] = [];
  for (let next = { name, folder, place }; ; ) {
    const path = findFlow(next.name, next.folder, request);
    const bytes = path && readBytes(path, next.name);
    if (!path || !bytes) {
      const hint = /[./\\]/.test(next.name) ? 'No such file or package.' : suggest(next.name, builtInFlows());
      throw new InputError({ code: 'flow.not-found', message: `there is no flow "${next.name}"`, hint, ...next.place });
    }
    if (layers.some((layer) => layer.path === path) || layers.length === MAX_DEPTH) {
      const message = `${next.name} extends itself, or more than ${MAX_DEPTH} flows in a chain`;
      throw new InputError({ code: 'flow.cycle', message, ...next.place });
    }
    const builtIn = dirname(path) === FLOWS;
    const { data: written, placeOf } = readYaml(
      decodeSource(builtIn ? basename(path) : portableName(request.cwd, path), bytes),
    );
    const problems: Problem[] = [];
    const data = validate(flowSchema, written ?? {}, { code: 'flow.invalid', placeOf }, problems);
    if (!data) throw new Refusal(problems);
    layers.unshift({ name: basename(path).replace(/\.\w+$/, ''), path, builtIn, hash: hashOf(bytes), data, placeOf });
    if (data.extends === undefined) return layers;
    next = { name: data.extends, folder: dirname(path), place: placeOf(['extends']) };
  }
}
