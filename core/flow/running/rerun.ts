// Does some of a flow's own steps again for a later stage, on other artifacts, apart from the run's own results.
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Diagnostic } from '../diagnostic.ts';
import { hashOf } from '../hash.ts';
import type { PlannedStep } from '../planning/plan.ts';
import type { Rerun, RerunRequest } from '../stage.ts';
import type { Reruns } from './context.ts';
import { Products } from './products.ts';
import { type Earlier, isError, walkSteps } from './sequence.ts';
import { hold, readsOf, valuesOf } from './step.ts';
import type { Answered, DoneStep, StepResult, Store } from './step-result.ts';

type Execute = (step: PlannedStep, store: Store, earlier?: Earlier) => Promise<StepResult>;

/** Stands for the change with which a rerun starts. No step can have this id. */
const START = '';

/** The step with those of the defaults that are its own, and that nobody has set. */
function withDefaults(step: PlannedStep, defaults: RerunRequest['defaults'] = {}): PlannedStep {
  const { shape } = step.stage.options;
  const added = Object.entries(defaults[step.stage.name] ?? {}).filter(
    ([option, value]) =>
      Object.hasOwn(shape, option) && !Object.hasOwn(step.written, option) && z.safeParse(shape[option], value).success,
  );
  if (added.length === 0) return step;
  const written = { ...step.written, ...Object.fromEntries(added) };
  const rounds = step.rounds.map((each) => withDefaults(each, defaults));
  return { ...step, written, options: step.stage.options.parse(written), rounds };
}

/** One step on its own, even if the run passed over it. */
const alone = (step: PlannedStep): PlannedStep => ({ ...step, condition: [], insteadOf: undefined, repeat: undefined });

export class Rerunner implements Reruns {
  readonly steps: readonly PlannedStep[];
  private readonly before: Products;
  private readonly execute: Execute;
  /** A volatile step may give something else each time, so nothing that rests on it can be reused. */
  private readonly occasion = randomUUID();

  constructor({ steps, before }: Earlier, execute: Execute) {
    this.steps = steps;
    this.before = before;
    this.execute = execute;
  }

  identity(): string {
    const all = this.steps.flatMap((step) => [step, ...step.rounds]);
    if (all.some(({ stage }) => stage.volatile)) return this.occasion;
    const plans = all.map((step) => {
      const { id, stage, digests, written, condition, insteadOf, repeat } = step;
      const reads = [...readsOf(step, this.before.store)].map(([name, held]) => [name, held.hash()]);
      const thresholds = [...condition, ...(repeat?.until ?? [])].map(({ metric, threshold }) => [metric, threshold]);
      return [id, stage.name, digests, written, reads, thresholds, insteadOf, repeat?.from, repeat?.max];
    });
    return hashOf([plans, this.before.metrics]);
  }

  async run({ only, change, defaults }: RerunRequest): ReturnType<Reruns['run']> {
    const chosen = only === undefined ? this.steps : this.steps.filter(({ id }) => id === only).map(alone);
    if (chosen.length === 0) return undefined;
    const steps = chosen.map((step) => withDefaults(step, defaults));
    const products = new Products(this.before);
    const read: Store = new Map(this.steps.flatMap((step) => [...readsOf(step, products.store)]));
    const changed: Store = new Map();
    for (const [name, value] of Object.entries(change?.(await valuesOf(read)) ?? {})) {
      if (value !== undefined) changed.set(name, hold(value));
    }
    // The proofs of a rerun are about what it started from, so that is adopted along with them.
    const start: DoneStep = { id: START, result: { gave: changed, cached: false, asked: [] } };
    products.add(start.id, start.result);

    const done = [start];
    const asked: Answered[] = [];
    const diagnostics: Diagnostic[] = [];
    let status: Rerun['status'] = 'pass';
    await walkSteps(steps, products, {
      run: async (step, earlier) => {
        const result = await this.execute(step, products.store, earlier);
        for (const [query, answer] of result.asked) asked.push([{ step: step.id, ...query }, answer]);
        return result;
      },
      accept: ({ id }, result, adopted) => {
        if (adopted) return true;
        done.push(...(result.adopted ?? []), { id, result: { ...result, adopted: undefined } });
        diagnostics.push(...(result.diagnostics ?? []));
        if (result.status === 'limit') status = 'limit';
        else if (result.diagnostics?.some(isError)) status = 'fail';
        return status === 'pass';
      },
      note: (diagnostic) => diagnostics.push(diagnostic),
    });
    const artifacts = await valuesOf(new Map(done.flatMap(({ id, result }) => (id === START ? [] : [...result.gave]))));
    return { status, artifacts, diagnostics, done, asked };
  }
}
