import { isAbsolute } from 'node:path';
import { decodeSource } from '../decode.ts';
import { hashOf } from '../hash.ts';
import type { PlannedStep } from '../planning/plan.ts';
import type { Session } from '../planning/session.ts';
import { resolvePath, variableOf } from '../request.ts';
import type { Rerun, RerunRequest, StageContext, Task } from '../stage.ts';
import type { Inputs } from './inputs.ts';
import type { Watch } from './progress.ts';
import type { Answered, DoneStep, Query } from './step-result.ts';

/** Runs a task on some inputs elsewhere, and gives the results with all that the task asked. */
export type TaskPool = (
  task: string,
  inputs: readonly unknown[],
) => Promise<{ results: unknown[]; asked: readonly Answered[] }>;

/** The steps that a stage may have done again. */
export interface Reruns {
  readonly steps: readonly PlannedStep[];
  /** The same for as long as the steps, and all that they start from, are the same. */
  identity(): string;
  run(request: RerunRequest): Promise<(Omit<Rerun, 'adopt'> & { done: DoneStep[]; asked: Answered[] }) | undefined>;
}

export interface Surroundings {
  readonly session: Session;
  readonly engines: ReadonlyMap<string, string>;
  readonly folders: ReadonlyMap<string, string>;
  readonly inputs: Inputs;
  readonly watch: Watch;
  readonly taskPool?: TaskPool;
  readonly reruns?: Reruns;
}

/** Starting workers takes about this long, so less work is not worth sharing. */
const SHARE_AFTER_MS = 700;

/** What a stage can ask of the run, with a record of all that it asked. */
export class Context {
  /** The steps of the rerun that the stage adopted last. */
  adopted: readonly DoneStep[] | undefined;
  private readonly around: Surroundings;
  private readonly cached: boolean;
  private readonly record = new Map<string, Answered>();
  private readonly loaded = new Map<string, Promise<unknown>>();

  /** Without a cache, nothing needs the hashes that identify a rerun. */
  constructor(around: Surroundings, cached = false) {
    this.cached = cached;
    this.around = around;
  }

  get asked(): Answered[] {
    return [...this.record.values()];
  }

  answer(query: Query): string {
    const { host, request } = this.around.session;
    if (query.kind === 'rerun') return this.around.reruns?.identity() ?? '';
    if (query.kind === 'names') return host.names('extension', query.group).join();
    if (query.kind === 'environment') {
      this.around.inputs.variables.add(query.name);
      return hashOf(variableOf(request, query.name));
    }
    if (query.kind === 'file') {
      const input = this.findFile(query);
      return input ? `${input.name} ${input.hash}` : '';
    }
    const { kind, group, name = this.around.engines.get(group) ?? '' } = query;
    return `${name} ${host.find(kind, group, name)?.digests.join()}`;
  }

  /** The view that a stage gets. Its methods need no `this`. */
  readonly forStage: StageContext = {
    engine: (role, name) => this.provide('engine', role, name),
    extension: (kind, name) => this.provide('extension', kind, name),
    extensionNames: (group) => {
      this.note({ kind: 'names', group });
      return this.around.session.host.names('extension', group);
    },
    read: async (path, from = { option: '' }) => {
      const query = { kind: 'file', path, ...('beside' in from ? { beside: from.beside.name } : from) } as const;
      this.note(query);
      const input = this.findFile(query);
      return input && decodeSource(input.name, input.bytes);
    },
    environment: (name) => {
      this.note({ kind: 'environment', name });
      return variableOf(this.around.session.request, name) || undefined;
    },
    folderOf: (option) => this.around.folders.get(option) ?? this.around.session.request.cwd,
    parallel: (task, inputs) => this.parallel(task, inputs),
    rerun: (request) => this.rerun(request),
    progress: (progress) => this.around.watch.tick(progress),
  };

  private async rerun(request: RerunRequest): Promise<Rerun | undefined> {
    if (this.cached) this.note({ kind: 'rerun' });
    const outcome = await this.around.reruns?.run(request);
    if (!outcome) return undefined;
    const { done, asked, ...rerun } = outcome;
    // What those steps rerun in their turn lies among the same steps, which the query above covers.
    for (const answered of asked.filter(([{ kind }]) => kind !== 'rerun')) {
      this.record.set(JSON.stringify(answered[0]), answered);
    }
    const adopt = (): void => {
      if (rerun.status !== 'pass') throw new Error('it adopts a rerun that did not pass');
      if (request.only !== undefined) throw new Error('it adopts a rerun of only one of its stages');
      this.adopted = done;
    };
    return { ...rerun, adopt };
  }

  private note(query: Query): void {
    this.record.set(JSON.stringify(query), [query, this.answer(query)]);
  }

  private findFile({ path, option = '', beside, step }: Query & { kind: 'file' }) {
    const { inputs, session, reruns } = this.around;
    const { folders } = reruns?.steps.find(({ id }) => id === step) ?? this.around;
    const folder = beside === undefined ? (folders.get(option) ?? session.request.cwd) : inputs.folderOf(beside);
    const input = inputs.find(resolvePath(session.request, folder, path));
    if (input && isAbsolute(path)) inputs.readsAbsolutePath = true;
    return input;
  }

  private provide<Value>(kind: 'engine' | 'extension', group: string, asked?: string): Promise<Value> {
    const { session, engines } = this.around;
    const name = asked ?? engines.get(group) ?? '';
    const key = `${kind} ${group} ${name}`;
    this.note({ kind, group, name: asked });
    const load = async (): Promise<unknown> => {
      const provider = await session.host.load(kind, group, name);
      try {
        return await provider.load(this.forStage);
      } catch (error) {
        throw session.host.attributeFault(
          session.host.get(kind, group, name).owner.name,
          `loading the ${group} "${name}"`,
          error,
        );
      }
    };
    if (!this.loaded.has(key)) this.loaded.set(key, load());
    // The registry lets only a provider of this type be registered under the role or kind.
    return this.loaded.get(key) as Promise<Value>;
  }

  private async parallel<Input, Result>(task: Task<Input, Result>, inputs: readonly Input[]): Promise<Result[]> {
    const { taskPool, session } = this.around;
    this.note({ kind: 'task', group: '', name: task.name });
    const results: Result[] = [];
    const started = performance.now();
    for (const [done, input] of inputs.entries()) {
      this.around.watch.checkTime();
      const spent = performance.now() - started;
      const ahead = (spent * (inputs.length - done)) / done;
      if (
        taskPool &&
        spent > SHARE_AFTER_MS / 3 &&
        ahead > 2 * SHARE_AFTER_MS &&
        inputs.length - done > 1 &&
        session.host.find('task', '', task.name)
      ) {
        const shared = await taskPool(task.name, inputs.slice(done));
        for (const answered of shared.asked) this.record.set(JSON.stringify(answered[0]), answered);
        // The worker ran the same task.
        return [...results, ...(shared.results as Result[])];
      }
      results.push(await task.run(input, this.forStage));
    }
    return results;
  }
}
