import type { SyncHook, SyncWaterfallHook } from 'tapable';
import type { z } from 'zod';
import type { ArtifactName, Engines, Extensions, Stage, StageContext, Task } from './stage.ts';

/** Something registered by name and built only when a stage asks for it. */
export interface Provider<Value> {
  readonly name: string;
  readonly summary: string;
  load(context: StageContext): Value | Promise<Value>;
}

export interface EngineProvider<Value> extends Provider<Value> {
  /** Serves its role unless the flow names another. */
  readonly default?: boolean;
}

export interface Registry {
  stage<Needs extends ArtifactName, Uses extends ArtifactName, Gives extends ArtifactName, Options extends z.ZodObject>(
    stage: Stage<Needs, Uses, Gives, Options>,
  ): void;
  engine<Role extends keyof Engines>(role: Role, provider: EngineProvider<Engines[Role]>): void;
  extension<Kind extends keyof Extensions>(kind: Kind, provider: Provider<Extensions[Kind]>): void;
  task<Input, Result>(task: Task<Input, Result>): void;
}

/** All plugins tap the same two. Taps run in the order of the plugins, unless their `stage` or `before` says otherwise. */
export interface Hooks {
  /** Called once, before a flow is planned. */
  readonly register: SyncHook<[Registry]>;
  /**
   * Called with each stage of a flow as it is planned. Return another stage to replace it, one that calls its
   * `run` to work before, after or around it, or the same one to leave it be.
   */
  readonly stage: SyncWaterfallHook<[Stage]>;
}

export interface Plugin {
  readonly name: string;
  readonly apiVersion: 1;
  /** The diagnostic codes that it raises, each with its meaning, for the reference. */
  readonly codes?: Readonly<Record<string, string>>;
  apply(hooks: Hooks): void;
}

export function definePlugin(plugin: Plugin): Plugin {
  return plugin;
}
