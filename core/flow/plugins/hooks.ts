// The one pair of tapable hooks that all plugins of a run tap. Tapable orders and calls the taps. Each function that
// a plugin hands to a hook is wrapped to run as that plugin, so that an exception, a registration and a change to a
// stage each have an owner, whatever the tap is named.
import { SyncHook, SyncWaterfallHook } from 'tapable';
import { isStop, Refusal } from '../diagnostic.ts';
import type { Place } from '../planning/validate.ts';
import type { Hooks, Plugin } from '../plugin.ts';
import type { Stage } from '../stage.ts';
import { checkStage } from './checks.ts';
import { attributeFault } from './fault.ts';
import { type Entry, makeRegistry } from './registry.ts';

export interface Owner {
  readonly name: string;
  /** Where a flow names the plugin. */
  readonly place?: Place;
}

export interface Registration<Who> {
  readonly owner: Who;
  readonly entry: Entry;
  load(): Promise<unknown>;
}

/** The options of a tap, which decide its place among the others. */
export interface TapOptions {
  readonly name: string;
  readonly stage?: number;
  readonly before?: string | string[];
}

/** What is used of a hook to wrap the interceptors that plugins add. */
interface Interceptable {
  intercept(interceptor: object): void;
}

function sameMembers(a: object, b: object): boolean {
  const members = Object.entries(a);
  return members.length === Object.keys(b).length && members.every(([key, value]) => Reflect.get(b, key) === value);
}

export class SharedHooks<Who extends Owner> {
  readonly hooks: Hooks = { register: new SyncHook(['registry']), stage: new SyncWaterfallHook(['stage']) };
  /** An interceptor can replace any tap of its hook, so its plugin may have had a part in all that comes of it. */
  readonly interceptors: { readonly owner: Who; readonly hook: keyof Hooks }[] = [];
  private readonly registrations: Registration<Who>[] = [];
  /** Who has altered a stage and not copied it. That lasts, though a later call finds nothing left to alter. */
  private readonly alteredBy = new WeakMap<Stage, Set<Who>>();
  private shapers: Who[] = [];
  private running: Who | undefined;

  constructor() {
    const { register, stage } = this.hooks;
    register.intercept({ register: (tap) => ({ ...tap, fn: this.owned('register', tap.fn.bind(undefined)) }) });
    stage.intercept({ register: (tap) => ({ ...tap, fn: this.owned('stage', this.watched(tap.fn.bind(undefined))) }) });
    this.ownInterceptors('register', register);
    this.ownInterceptors('stage', stage);
  }

  apply(owner: Who, plugin: Plugin): void {
    this.runAs(owner, 'apply', () => plugin.apply(this.hooks));
  }

  /** Taps `register` in the place of a plugin that is not loaded, so that other taps are ordered as if it were. */
  standIn(owner: Who, tap: TapOptions, entries: readonly Entry[], load: (entry: Entry) => Promise<unknown>): void {
    const declare = () => {
      for (const entry of entries) this.registrations.push({ owner, entry, load: () => load(entry) });
    };
    this.runAs(owner, 'apply', () => this.hooks.register.tap(tap, declare));
  }

  /** Calls the hook `register`, once all plugins are applied. */
  register(): Registration<Who>[] {
    const registry = makeRegistry((entry, value) => {
      // With no plugin running, the call of the hook is over and nobody would read the entry.
      if (this.running) this.registrations.push({ owner: this.running, entry, load: async () => value });
    });
    this.hooks.register.call(registry);
    return [...this.registrations];
  }

  /** Calls the hook `stage`. `shapers` has the owner of each tap that changed the stage, in their order. */
  shape(registered: Stage): { stage: Stage; shapers: Who[] } {
    const shapers: Who[] = [];
    this.shapers = shapers;
    try {
      return { stage: checkStage(this.hooks.stage.call(registered)), shapers };
    } finally {
      this.shapers = [];
    }
  }

  private runAs<Result>(owner: Who, where: 'apply' | keyof Hooks, work: () => Result): Result {
    const outer = this.running;
    this.running = owner;
    try {
      return work();
    } catch (error) {
      // A plugin that refuses to start is pointed out in the flow that names it.
      if (owner.place && where !== 'stage' && isStop(error))
        throw new Refusal([{ ...owner.place, ...error.diagnostic }]);
      throw attributeFault(owner.name, where === 'apply' ? where : `the hook "${where}"`, error);
    } finally {
      this.running = outer;
    }
  }

  private caller(): Who {
    if (!this.running) throw new Error('a plugin tapped a hook after its function `apply` had returned');
    return this.running;
  }

  /** Binds a function to the plugin that is handing it over. */
  private owned<Args extends unknown[]>(hook: keyof Hooks, work: (...args: Args) => unknown) {
    const owner = this.caller();
    return (...args: Args) => this.runAs(owner, hook, () => work(...args));
  }

  /** Checks what a tap of `stage` returns, and notes whether it changed the stage. */
  private watched(tap: (...args: Stage[]) => Stage | undefined): (...args: Stage[]) => Stage {
    const owner = this.caller();
    return (...args) => {
      // A tap with the option `context` gets that first.
      const given = args[args.length - 1];
      const before = { ...given };
      const returned = tap(...args);
      const stage = checkStage(returned === undefined ? given : returned);
      if (!sameMembers(before, given)) this.alteredBy.set(given, new Set(this.alteredBy.get(given)).add(owner));
      if (stage !== given || this.alteredBy.get(given)?.has(owner)) this.shapers.push(owner);
      return stage;
    };
  }

  private ownInterceptors(name: keyof Hooks, hook: Interceptable): void {
    const intercept = hook.intercept.bind(hook);
    hook.intercept = (interceptor) => {
      this.interceptors.push({ owner: this.caller(), hook: name });
      const members = Object.entries(interceptor).map(([key, member]) => [
        key,
        typeof member === 'function' ? this.owned(name, member.bind(interceptor)) : member,
      ]);
      intercept(Object.fromEntries(members));
    };
  }
}

/** Applies a plugin to hooks of its own, to learn what it taps and registers. */
export function applyAlone(plugin: Plugin): { shared: SharedHooks<Owner>; registrations: Registration<Owner>[] } {
  const shared = new SharedHooks();
  shared.apply(plugin, plugin);
  return { shared, registrations: shared.register() };
}
