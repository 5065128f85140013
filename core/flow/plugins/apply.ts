import { pathToFileURL } from 'node:url';
import { SyncHook, SyncWaterfallHook } from 'tapable';
import { InputError, messageOf } from '../diagnostic.ts';
import type { EngineProvider, Hooks, Plugin, Provider, Registry } from '../plugin.ts';
import type { Stage, Task } from '../stage.ts';
import { blame } from './fault.ts';

const API_VERSION = 1;

export interface Registered {
  stage: Stage;
  engine: EngineProvider<unknown>;
  extension: Provider<unknown>;
  task: Task<unknown, unknown>;
}

export type Kind = keyof Registered;

/** All that is known of a registered thing without loading its plugin. */
export interface Entry {
  readonly kind: Kind;
  /** An engine's role or an extension's kind; otherwise empty. */
  readonly group: string;
  readonly name: string;
  readonly summary?: string;
  readonly default?: boolean;
  readonly certifies?: readonly string[];
}

export interface AppliedPlugin {
  readonly plugin: Plugin;
  readonly hooks: Hooks;
  readonly registrations: readonly (Entry & { readonly value: unknown })[];
}

export async function importPlugin(file: string, label: string): Promise<Plugin> {
  const module = await import(pathToFileURL(file).href).catch((error) => {
    throw new InputError({ code: 'plugin.cannot-load', message: `cannot load plugin ${label}: ${messageOf(error)}` });
  });
  return checkPlugin(module.default, label);
}

export function checkPlugin(plugin: Plugin | undefined, label: string): Plugin {
  if (typeof plugin?.name !== 'string' || typeof plugin.apply !== 'function' || typeof plugin === 'function') {
    throw new InputError({
      code: 'plugin.not-a-plugin',
      message: `${label} does not export a plugin`,
      hint: 'Its default export must be definePlugin({ name, apiVersion: 1, apply(hooks) { … } }).',
    });
  }
  if (plugin.apiVersion !== API_VERSION) {
    throw new InputError({
      code: 'plugin.api-version',
      message: `plugin "${plugin.name}" is written for API version ${plugin.apiVersion}, and this is version ${API_VERSION}`,
      hint: 'Use a release of the plugin and of Rubato that agree.',
    });
  }
  return plugin;
}

/** Plugins in plain JavaScript have no compiler to tell them what a stage lacks. */
export function checkStage(stage: Stage): Stage {
  const lacking = [
    typeof stage?.name !== 'string' && 'a name',
    !Array.isArray(stage?.needs) && 'a list `needs`',
    !Array.isArray(stage?.gives) && 'a list `gives`',
    !stage?.options?.shape && '`options`, made with z.object',
    typeof stage?.run !== 'function' && 'a function `run`',
  ].filter(Boolean);
  if (lacking.length > 0) throw new TypeError(`the stage ${stage?.name ?? ''} lacks ${lacking.join(' and ')}`);
  return stage;
}

/** Each plugin taps hooks of its own, so that it can be loaded late and an exception has an owner. */
export function applyPlugin(plugin: Plugin): AppliedPlugin {
  const registrations: (Entry & { value: unknown })[] = [];
  const add = (kind: Kind, group: string, value: { name: string; summary?: string }, more?: Partial<Entry>) => {
    if (typeof value?.name !== 'string') throw new TypeError(`the ${kind} that it registers has no name`);
    registrations.push({ kind, group, name: value.name, summary: value.summary, ...more, value });
  };
  const registry: Registry = {
    // The runner checks at run time what the type parameters state, so it keeps stages without them.
    stage: (stage) => add('stage', '', checkStage(stage as unknown as Stage), { certifies: stage.certifies }),
    engine: (role, provider) => add('engine', role, provider, { default: provider.default }),
    extension: (kind, provider) => add('extension', kind, provider),
    task: (task) => add('task', '', task),
  };
  const hooks: Hooks = { register: new SyncHook(['registry']), stage: new SyncWaterfallHook(['stage']) };
  let hook = 'apply';
  try {
    plugin.apply(hooks);
    hook = 'the hook "register"';
    hooks.register.call(registry);
  } catch (error) {
    throw blame(plugin.name, hook, error);
  }
  return { plugin, hooks, registrations };
}
