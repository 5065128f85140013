import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { InputError } from '../diagnostic.ts';
import { suggest } from '../nearest.ts';
import { entryPoint, PACKAGE_ROOT } from '../own-files.ts';
import type { Plugin } from '../plugin.ts';
import type { Stage } from '../stage.ts';
import {
  type AppliedPlugin,
  applyPlugin,
  checkStage,
  type Entry,
  importPlugin,
  type Kind,
  type Registered,
} from './apply.ts';
import { readCatalogue } from './catalogue.ts';
import { blame } from './fault.ts';

export interface KnownPlugin {
  readonly name: string;
  /** Of its code. */
  readonly digest: string;
  /** The files, or folders, of its code. */
  readonly paths: readonly string[];
  load(): Promise<AppliedPlugin>;
}

export interface Owned extends Entry {
  readonly owner: KnownPlugin;
}

/** A stage as the `stage` hook left it, with the digests of all the plugins that shaped it. */
export interface HookedStage {
  readonly stage: Stage;
  readonly plugin: string;
  readonly digests: readonly string[];
}

const keyOf = (kind: Kind, group: string, name: string) => `${kind}\0${group}\0${name}`;

/** Knows what every plugin registers, and loads a bundled one when something of it is first asked for. */
export class Host {
  readonly plugins: KnownPlugin[] = [];
  private readonly entries = new Map<string, Owned>();
  private readonly eager: KnownPlugin[] = [];

  constructor() {
    for (const { name, folder, files, digest, eager, entries } of readCatalogue().plugins) {
      let applied: Promise<AppliedPlugin> | undefined;
      const load = () => {
        applied ??= importPlugin(fileURLToPath(entryPoint(`${folder}/index`)), name).then(applyPlugin);
        return applied;
      };
      // Under --enable-source-maps a stack names the source.
      const paths = [...files, `${folder}/`].map((path) => join(PACKAGE_ROOT, path));
      this.admit({ name, digest, paths, load }, entries, eager);
    }
  }

  add(plugin: Plugin, digest: string, paths: readonly string[]): void {
    const applied = applyPlugin(plugin);
    const known = { name: plugin.name, digest, paths, load: async () => applied };
    this.admit(known, applied.registrations, applied.hooks.stage.isUsed());
  }

  private admit(owner: KnownPlugin, entries: readonly Entry[], eager: boolean): void {
    for (const entry of entries) {
      const { kind, group, name } = entry;
      const rival = this.entries.get(keyOf(kind, group, name))?.owner.name;
      if (rival !== undefined) {
        throw new InputError({
          code: 'plugin.name-taken',
          message: `plugin "${owner.name}" registers the ${group || kind} "${name}", and so does plugin "${rival}"`,
          hint: `Give it another name${kind === 'stage' ? ', or replace the stage through the hook "stage"' : ''}.`,
        });
      }
      this.entries.set(keyOf(kind, group, name), { ...entry, owner });
    }
    this.plugins.push(owner);
    if (eager) this.eager.push(owner);
  }

  /** In the order of registration. */
  list(kind: Kind, group?: string): Owned[] {
    return [...this.entries.values()].filter((entry) => entry.kind === kind && (group ?? entry.group) === entry.group);
  }

  names(kind: Kind, group = ''): string[] {
    return this.list(kind, group)
      .map((entry) => entry.name)
      .sort();
  }

  find(kind: Kind, group: string, name: string): Owned | undefined {
    return this.entries.get(keyOf(kind, group, name));
  }

  /** Refuses an unknown name, with the nearest one. */
  get(kind: Kind, group: string, name: string): Owned {
    const entry = this.find(kind, group, name);
    if (entry) return entry;
    const noun = kind === 'engine' ? `${group} engine` : (group || kind).replace(/[A-Z]/g, ' $&').toLowerCase();
    const hint = suggest(name, this.names(kind, group));
    throw new InputError({ code: 'plugin.unknown-name', message: `there is no ${noun} "${name}"`, hint });
  }

  /** The last engine registered as the default of its role, so that a project's own wins. */
  defaultEngine(role: string): string | undefined {
    const engines = this.list('engine', role);
    return (engines.findLast((engine) => engine.default) ?? engines[0])?.name;
  }

  async load<K extends Kind>(kind: K, group: string, name: string): Promise<Registered[K]> {
    const { registrations } = await this.get(kind, group, name).owner.load();
    const match = registrations.find((each) => each.kind === kind && each.group === group && each.name === name);
    // The registry's methods put nothing else under a kind.
    return match?.value as Registered[K];
  }

  async stage(name: string): Promise<HookedStage> {
    const { owner } = this.get('stage', '', name);
    let hooked = { stage: await this.load('stage', '', name), plugin: owner.name, digests: [owner.digest] };
    for (const known of this.eager) {
      const { hooks } = await known.load();
      try {
        const stage = checkStage(hooks.stage.call(hooked.stage));
        if (stage !== hooked.stage) hooked = { stage, plugin: known.name, digests: [...hooked.digests, known.digest] };
      } catch (error) {
        throw blame(known.name, 'the hook "stage"', error);
      }
    }
    return hooked;
  }

  /** A stage calls engines and extensions of other plugins, so the stack decides whose exception it is. */
  blame(suspect: string, hook: string, error: unknown): Error {
    const owns = (frame: string) => (known: KnownPlugin) =>
      known.paths.some((path) => frame.includes(path) || frame.includes(pathToFileURL(path).href));
    const frames = error instanceof Error ? (error.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line)) : [];
    const culprit = frames.map((frame) => this.plugins.find(owns(frame))).find(Boolean);
    return blame(culprit?.name ?? suspect, hook, error);
  }
}
