import { realpathSync } from 'node:fs';
import type { Session } from '../planning/session.ts';
import { type Override, type Request, resolvePath } from '../request.ts';

function realPath(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(textsIn) : [];
}

/** The files that a run has read or was told to read, known whatever links lead to them. It changes none of them. */
export class ReadFiles {
  private readonly real = new Set<string>();

  add(paths: readonly (string | undefined)[]): void {
    for (const path of paths) {
      const real = path && realPath(path);
      if (real) this.real.add(real);
    }
  }

  has(path: string): boolean {
    return this.real.has(realPath(path) ?? '');
  }

  addRequest(request: Request): void {
    const { cwd, flow, netlist, plugins, overrides } = request;
    this.add([flow, netlist].map((path) => path && resolvePath(request, cwd, path)));
    this.add(plugins.map(({ specifier, folder }) => resolvePath(request, folder, specifier)));
    this.addOptions(request, overrides);
  }

  addSession({ request, flow, external }: Session): void {
    this.addRequest(request);
    this.add(flow.layers.map(({ path }) => path));
    this.add(external.flatMap(({ files }) => files));
    this.addOptions(request, [...flow.settings, ...[...flow.matrix.values()].flat()]);
  }

  /**
   * One design may be written before another comes to read an option's file, so every value that looks like a path
   * counts from the start. A bare word is more often a name, and counts once it is read.
   */
  private addOptions(request: Request, options: readonly Pick<Override, 'value' | 'folder'>[]): void {
    for (const { value, folder } of options) {
      const paths = textsIn(value).filter((text) => /[\\/]/.test(text));
      this.add(paths.map((path) => resolvePath(request, folder, path)));
    }
  }
}
