import { hashOf } from '../hash.ts';
import type { PlannedStep } from '../planning/plan.ts';
import { readCatalogue } from '../plugins/catalogue.ts';
import { Fault } from '../plugins/fault.ts';
import type { ArtifactName, Artifacts, StageContext, StageResult } from '../stage.ts';
import type { Cache } from './cache.ts';
import { type Answered, Context, type Surroundings } from './context.ts';

/** An artifact that may still lie in the cache. Without a cache nothing asks for its hash. */
export interface Held {
  hash(): string;
  value(): Promise<unknown>;
}

export type Store = Map<string, Held>;

function once<Value>(compute: () => Value): () => Value {
  let known: [Value] | undefined;
  return () => {
    known ??= [compute()];
    return known[0];
  };
}

export function hold(value: object): Held {
  return { hash: once(() => hashOf({ value })), value: async () => value };
}

export async function valuesOf(held: Store): Promise<Artifacts> {
  const entries = [];
  for (const [name, artifact] of held) entries.push([name, await artifact.value()]);
  return Object.fromEntries(entries);
}

export interface StepResult extends Omit<StageResult, 'artifacts'> {
  readonly gave: Store;
  readonly cached: boolean;
}

/** One key has several entries, so that going back to an earlier engine or included file reruns nothing. */
const ENTRIES_PER_KEY = 4;

interface Entry {
  readonly asked: readonly Answered[];
  readonly result: Omit<StageResult, 'artifacts'>;
  readonly hashes: readonly (readonly [name: string, hash: string])[];
}

/** A computation whose result depends only on its identity, its artifacts and what it asks of its context. */
export interface Computation {
  readonly identity: object;
  readonly reads: Store;
  readonly fresh?: boolean;
  run(inputs: Artifacts, context: StageContext): Promise<StageResult>;
}

export async function compute(computation: Computation, around: Surroundings, cache?: Cache): Promise<StepResult> {
  const context = new Context(around);
  const run = once(async () => computation.run(await valuesOf(computation.reads), context.forStage));
  const reads = cache && [...computation.reads].map(([name, held]) => [name, held.hash()]);
  const key = hashOf([readCatalogue().digest, computation.identity, reads]);
  const entries = cache?.get<Entry[]>(key) ?? [];
  const isCurrent = ({ asked }: Entry): boolean =>
    asked.every(([question, answer]) => context.answer(question) === answer);
  const entry = computation.fresh ? undefined : entries.find(isCurrent);
  if (entry) {
    const recompute = async (name: string): Promise<unknown> =>
      new Map(Object.entries((await run()).artifacts ?? {})).get(name);
    const gave = entry.hashes.map(([name, hash]): [string, Held] => [
      name,
      { hash: () => hash, value: once(async () => cache?.get(hash) ?? recompute(name)) },
    ]);
    return { ...entry.result, gave: new Map(gave), cached: true };
  }
  const { artifacts = {}, ...result } = await run();
  const gave = new Map(
    Object.entries(artifacts).flatMap(([name, value]) => (value === undefined ? [] : [[name, hold(value)]])),
  );
  if (cache) {
    for (const held of gave.values()) cache.put(held.hash(), await held.value());
    const hashes = [...gave].map(([name, held]) => [name, held.hash()] as const);
    const others = entries.filter((each) => !isCurrent(each)).slice(0, ENTRIES_PER_KEY - 1);
    cache.put(key, [{ asked: context.asked, result, hashes }, ...others] satisfies Entry[]);
  }
  return { ...result, gave, cached: false };
}

export function checkFiles(files: Readonly<Record<string, unknown>> = {}): void {
  for (const [name, text] of Object.entries(files)) {
    if (!/^\w[\w.+=,@-]{0,200}$/.test(name) || name === 'result.json')
      throw new Error(`"${name}" cannot be the name of a file that it writes`);
    if (typeof text !== 'string') throw new Error(`the file "${name}" is not text`);
  }
}

function checkResult({ stage }: PlannedStep, result: StageResult = {}): StageResult {
  const gave = Object.entries(result.artifacts ?? {}).flatMap(([name, value]) => (value === undefined ? [] : name));
  const declared: readonly string[] = stage.gives;
  const allowed: readonly string[] = [...declared, ...(stage.mayGive ?? [])];
  const stray = gave.find((name) => !allowed.includes(name));
  if (stray) throw new Error(`it gave the artifact "${stray}", which it does not declare`);
  const erred = result.diagnostics?.some(({ severity }) => severity === 'error');
  const missing = declared.find((name) => !gave.includes(name));
  const stops = result.status === 'limit' || (erred && result.status !== 'deferred');
  if (missing && !stops) throw new Error(`it did not give the artifact "${missing}"`);
  for (const [key, value] of Object.entries(result.metrics ?? {})) {
    if (!Object.hasOwn(stage.metrics ?? {}, key))
      throw new Error(`it reported the metric "${key}", which it does not declare`);
    if (!Number.isFinite(value)) throw new Error(`the metric "${key}" is ${value}, and must be a finite number`);
  }
  const odd = result.diagnostics?.find(({ severity }) => !['error', 'warning', 'info'].includes(severity));
  if (odd) throw new Error(`the diagnostic "${odd.code}" has the severity "${odd.severity}"`);
  checkFiles(result.files);
  return result;
}

/** Freezes plain data all the way down, so that no stage can change what an earlier one verified. */
function freeze(value: unknown): void {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || Object.isFrozen(value)) return;
  Object.freeze(value);
  for (const part of Object.values(value)) freeze(part);
}

export function runStep(step: PlannedStep, store: Store, around: Surroundings, cache?: Cache): Promise<StepResult> {
  const { stage, options, written, digests, plugin, fresh, id } = step;
  const names: ArtifactName[] = [...stage.needs, ...(stage.uses ?? [])];
  const reads: Store = new Map(
    [...store].filter(([name]) => names.some((each) => each === name)).sort(([a], [b]) => (a < b ? -1 : 1)),
  );
  const foreign = !digests.every((digest) => readCatalogue().plugins.some((bundled) => bundled.digest === digest));
  const run = async (inputs: Artifacts, context: StageContext): Promise<StageResult> => {
    try {
      if (foreign) freeze(inputs);
      return checkResult(step, await stage.run(inputs, options, context));
    } catch (error) {
      throw error instanceof Fault ? error : around.session.host.blame(plugin, `the stage "${id}"`, error);
    }
  };
  const computation = { identity: [stage.name, digests, written], reads, fresh, run };
  return compute(computation, { ...around, folders: step.folders }, stage.volatile ? undefined : cache);
}
