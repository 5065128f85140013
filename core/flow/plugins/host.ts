// Knows what every plugin of a run registers, and loads a bundled one when something of it is first asked for.
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { InputError, Refusal } from '../diagnostic.ts';
import { suggest } from '../nearest.ts';
import { entryPoint, PACKAGE_ROOT } from '../own-files.ts';
import type { Plugin } from '../plugin.ts';
import type { Stage } from '../stage.ts';
import { type BundledPlugin, readCatalogue } from './catalogue.ts';
import { importPlugin } from './checks.ts';
import { attributeFault } from './fault.ts';
import { applyAlone, type Owner, type Registration, SharedHooks } from './hooks.ts';
import { type Entry, type Kind, keyOf, type Registered } from './registry.ts';

export interface KnownPlugin extends Owner {
  /** Of its code. */
  readonly digest: string;
  /** The files, or folders, of its code. */
  readonly paths: readonly string[];
  load(): Promise<Plugin>;
}

/** A plugin that is not bundled, and so is loaded already. */
export interface GivenPlugin extends Pick<KnownPlugin, 'digest' | 'place'> {
  readonly plugin: Plugin;
  readonly files: readonly string[];
}

export interface Owned extends Entry {
  readonly owner: KnownPlugin;
  /** Of its owner, and of any plugin that intercepts the hook `register`. */
  readonly digests: readonly string[];
  load(): Promise<unknown>;
}

/** A stage as the `stage` hook left it, with the digests of all the plugins that shaped it. */
export interface HookedStage {
  readonly stage: Stage;
  readonly plugin: string;
  readonly digests: readonly string[];
}

const digestOf = ({ digest }: KnownPlugin): string => digest;

export class Host {
  /** The bundled ones first. */
  readonly plugins: KnownPlugin[] = [];
  private readonly entries = new Map<string, Owned>();
  private readonly shared = new SharedHooks<KnownPlugin>();

  private constructor() {}

  /** Applies the bundled plugins and then the given ones, and calls the hook `register`. */
  static async open(given: readonly GivenPlugin[] = []): Promise<Host> {
    const host = new Host();
    for (const bundled of readCatalogue().plugins) await host.applyBundled(bundled);
    for (const { plugin, digest, files, place } of given) {
      const known = { name: plugin.name, digest, paths: files, place, load: async () => plugin };
      host.plugins.push(known);
      host.shared.apply(known, plugin);
    }
    for (const registration of host.blamingInterceptors('register', () => host.shared.register()))
      host.admit(registration);
    return host;
  }

  private async applyBundled({ name, folder, files, digest, standIn }: BundledPlugin): Promise<void> {
    // Under --enable-source-maps a stack names the source.
    const paths = [...files, `${folder}/`].map((path) => join(PACKAGE_ROOT, path));
    const load = () => importPlugin(fileURLToPath(entryPoint(`${folder}/index`)), name);
    const known = { name, digest, paths, load };
    this.plugins.push(known);
    if (!standIn) return this.shared.apply(known, await load());

    // By the time it is needed the shared hook has been called, so its tap is run apart.
    let registered: Promise<Registration<Owner>[]> | undefined;
    this.shared.standIn(known, standIn.tap, standIn.entries, async (wanted) => {
      registered ??= load().then((plugin) => applyAlone(plugin).registrations);
      return (await registered).find(({ entry }) => keyOf(entry) === keyOf(wanted))?.load();
    });
  }

  private admit({ owner, entry, load }: Registration<KnownPlugin>): void {
    const { kind, group, name } = entry;
    const rival = this.entries.get(keyOf(entry))?.owner;
    if (rival) {
      // Whichever tap ran first, the name to change is that of the plugin that was added later.
      const [earlier, later] = [rival, owner].sort((a, b) => this.plugins.indexOf(a) - this.plugins.indexOf(b));
      throw new Refusal([
        {
          ...later.place,
          code: 'plugin.name-taken',
          message: `plugin "${later.name}" registers the ${group || kind} "${name}", and so does plugin "${earlier.name}"`,
          hint: `Give it another name${kind === 'stage' ? ', or replace the stage through the hook "stage"' : ''}.`,
        },
      ]);
    }
    const digests = [owner, ...this.interceptorsOf('register')].map(digestOf);
    this.entries.set(keyOf(entry), { ...entry, owner, digests, load });
  }

  private interceptorsOf(name: 'register' | 'stage'): KnownPlugin[] {
    return this.shared.interceptors.filter(({ hook }) => hook === name).map(({ owner }) => owner);
  }

  /** What comes out of a hook with no owner comes from a function that an interceptor put in the place of a tap. */
  private blamingInterceptors<Result>(hook: 'register' | 'stage', call: () => Result): Result {
    try {
      return call();
    } catch (error) {
      const suspect = this.interceptorsOf(hook).at(-1);
      throw suspect ? this.attributeFault(suspect.name, `the hook "${hook}"`, error) : error;
    }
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
    return this.entries.get(keyOf({ kind, group, name }));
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
    // The registry's methods put nothing else under a kind.
    return (await this.get(kind, group, name).load()) as Registered[K];
  }

  async stage(name: string): Promise<HookedStage> {
    const { owner, digests } = this.get('stage', '', name);
    const registered = await this.load('stage', '', name);
    const { stage, shapers } = this.blamingInterceptors('stage', () => this.shared.shape(registered));
    return {
      stage,
      plugin: (shapers.at(-1) ?? owner).name,
      digests: [...digests, ...[...shapers, ...this.interceptorsOf('stage')].map(digestOf)],
    };
  }

  /** A stage calls engines and extensions of other plugins, so the stack decides whose exception it is. */
  attributeFault(suspect: string, hook: string, error: unknown): Error {
    const owns = (frame: string) => (known: KnownPlugin) =>
      known.paths.some((path) => frame.includes(path) || frame.includes(pathToFileURL(path).href));
    const frames = error instanceof Error ? (error.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line)) : [];
    const culprit = frames.map((frame) => this.plugins.find(owns(frame))).find(Boolean);
    return attributeFault(culprit?.name ?? suspect, hook, error);
  }
}
