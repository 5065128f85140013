import { hashOf } from '../hash.ts';
import type { PlannedStep } from '../planning/plan.ts';
import { readCatalogue } from '../plugins/catalogue.ts';
import { Fault } from '../plugins/fault.ts';
import type { Artifacts, StageContext, StageResult } from '../stage.ts';
import type { Cache } from './cache.ts';
import { Context, type Surroundings } from './context.ts';
import type { Answered, Held, PlainResult, StepResult, Store } from './step-result.ts';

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

/** One key has several entries, so that going back to an earlier engine or included file reruns nothing. */
const ENTRIES_PER_KEY = 4;

/** A result in the cache, which holds each artifact apart, under its hash. */
interface Entry {
  readonly asked: readonly Answered[];
  readonly result: PlainResult;
  readonly hashes: readonly (readonly [name: string, hash: string])[];
  readonly adopted?: readonly { readonly id: string; readonly entry: Entry }[];
}

async function storeResult({ gave, cached: _, asked, adopted, ...result }: StepResult, cache: Cache): Promise<Entry> {
  for (const held of gave.values()) cache.put(held.hash(), await held.value());
  const hashes = [...gave].map(([name, held]) => [name, held.hash()] as const);
  const inner = [];
  for (const step of adopted ?? []) inner.push({ id: step.id, entry: await storeResult(step.result, cache) });
  return { asked, result, hashes, ...(adopted && { adopted: inner }) };
}

/** `recompute` makes the result anew, for an artifact that has since left the cache. */
function restoreResult(entry: Entry, cache: Cache, recompute: () => Promise<StepResult | undefined>): StepResult {
  const gave: Store = new Map();
  for (const [name, hash] of entry.hashes) {
    const value = once(async () => cache.get(hash) ?? (await recompute())?.gave.get(name)?.value());
    gave.set(name, { hash: () => hash, value });
  }
  const adopted = entry.adopted?.map(({ id, entry: inner }, at) => ({
    id,
    result: restoreResult(inner, cache, async () => (await recompute())?.adopted?.[at].result),
  }));
  return { ...entry.result, gave, cached: true, asked: entry.asked, adopted };
}

/** A computation whose result depends only on its identity, its artifacts and what it asks of its context. */
export interface Computation {
  readonly identity: object;
  readonly reads: Store;
  readonly fresh?: boolean;
  run(inputs: Artifacts, context: StageContext): Promise<StageResult>;
}

export async function compute(computation: Computation, around: Surroundings, cache?: Cache): Promise<StepResult> {
  const context = new Context(around, cache !== undefined);
  const run = once(async (): Promise<StepResult> => {
    const inputs = await valuesOf(computation.reads);
    const { artifacts = {}, ...result } = await computation.run(inputs, context.forStage);
    const gave: Store = new Map();
    for (const [name, value] of Object.entries(artifacts)) if (value !== undefined) gave.set(name, hold(value));
    return { ...result, gave, cached: false, asked: context.asked, adopted: context.adopted };
  });
  if (!cache) return run();

  const reads = [...computation.reads].map(([name, held]) => [name, held.hash()]);
  const key = hashOf([readCatalogue().digest, computation.identity, reads]);
  const entries = cache.get<Entry[]>(key) ?? [];
  const isCurrent = ({ asked }: Entry): boolean => asked.every(([query, answer]) => context.answer(query) === answer);
  const entry = computation.fresh ? undefined : entries.find(isCurrent);
  if (entry) return restoreResult(entry, cache, run);
  const result = await run();
  const others = entries.filter((each) => !isCurrent(each)).slice(0, ENTRIES_PER_KEY - 1);
  cache.put(key, [await storeResult(result, cache), ...others] satisfies Entry[]);
  return result;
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
  const missing = stage.gives.find((name) => !gave.includes(name) && !stage.mayGive?.includes(name));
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

/** The artifacts of a store that a step reads, in the order of their names. */
export function readsOf({ stage }: PlannedStep, store: Store): Store {
  const names: readonly string[] = [...stage.needs, ...(stage.uses ?? [])];
  return new Map([...store].filter(([name]) => names.includes(name)).sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function runStep(step: PlannedStep, store: Store, around: Surroundings, cache?: Cache): Promise<StepResult> {
  const { stage, options, written, digests, plugin, fresh, id } = step;
  const reads = readsOf(step, store);
  const foreign = !digests.every((digest) => readCatalogue().plugins.some((bundled) => bundled.digest === digest));
  const run = async (inputs: Artifacts, context: StageContext): Promise<StageResult> => {
    try {
      if (foreign) freeze(inputs);
      return checkResult(step, await stage.run(inputs, options, context));
    } catch (error) {
      throw error instanceof Fault ? error : around.session.host.attributeFault(plugin, `the stage "${id}"`, error);
    }
  };
  const computation = { identity: [stage.name, digests, written], reads, fresh, run };
  return compute(computation, { ...around, folders: step.folders }, stage.volatile ? undefined : cache);
}
