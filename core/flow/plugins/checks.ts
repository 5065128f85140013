// Imports a plugin, and checks what plugins hand over.
import { pathToFileURL } from 'node:url';
import { InputError, messageOf } from '../diagnostic.ts';
import type { Plugin } from '../plugin.ts';
import type { Stage } from '../stage.ts';

const API_VERSION = 1;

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
