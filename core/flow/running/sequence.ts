// Walks a list of planned steps, with their conditions, stand-ins and repeats. The run and its reruns both use it.
import { type Diagnostic, InputError, isStop, LimitError } from '../diagnostic.ts';
import type { PlannedStep } from '../planning/plan.ts';
import { OutOfTime } from './progress.ts';
import { hold } from './step.ts';
import type { StepResult, Store } from './step-result.ts';
import { describeThreshold, isMet } from './thresholds.ts';

export const isError = ({ severity }: Diagnostic): boolean => severity === 'error';

/** What the steps so far have given. */
export class Products {
  readonly store: Store;
  readonly metrics: Map<string, number>;
  readonly files: Map<string, string>;

  /** Empty, or a copy. */
  constructor(from?: Products) {
    this.store = new Map(from?.store);
    this.metrics = new Map(from?.metrics);
    this.files = new Map(from?.files);
  }

  add({ gave, metrics = {}, files = {} }: StepResult): void {
    for (const [name, held] of gave) this.store.set(name, held);
    for (const [key, value] of Object.entries(metrics)) this.metrics.set(key, value);
    for (const [name, text] of Object.entries(files)) this.files.set(name, text);
  }

  /** Brings the artifact `files` up to date. */
  storeFiles(): void {
    this.store.set('files', hold(Object.fromEntries(this.files)));
  }
}

/** The steps that a step may rerun, and what the run had when it reached the first of them. */
export interface Earlier {
  readonly steps: readonly PlannedStep[];
  readonly before: Products;
}

export interface Walker {
  run(step: PlannedStep, earlier?: Earlier): Promise<StepResult>;
  /** Takes in what a step gave, and says whether to go on. */
  accept(step: PlannedStep, result: StepResult): boolean;
  note(diagnostic: Diagnostic): void;
}

/** A step with the options that it has in one round of a repeat. */
function inRound(planned: PlannedStep, round: number): PlannedStep {
  return planned.rounds[Math.min(round, planned.rounds.length - 1)] ?? planned;
}

/** The steps from `start` up to the one at `end`, as they run in the present round. */
function stepsBetween(steps: readonly PlannedStep[], start: number, end: number, round: number): PlannedStep[] {
  const enclosing = steps.slice(end).find(({ repeat }) => repeat)?.repeat;
  const firstRepeated = round > 0 ? steps.findIndex(({ id }) => id === enclosing?.from) : end;
  const range = steps.slice(start, end);
  return range.map((step, at) => {
    if (start + at >= firstRepeated) return inRound(step, round);
    const leavesRange = step.repeat && !range.some(({ id }) => id === step.repeat?.from);
    return leavesRange ? { ...step, repeat: undefined } : step;
  });
}

/** A stage's own limit becomes its result, so that a stand-in can take over. */
async function attempt(step: PlannedStep, products: Products, run: () => Promise<StepResult>): Promise<StepResult> {
  products.storeFiles();
  const missing = step.stage.needs.find((name) => !products.store.has(name));
  if (missing) {
    const message = `stage "${step.id}" needs the artifact "${missing}", and the stage that gives it did not run`;
    throw new InputError({ code: 'flow.missing-input', message, ...step.place });
  }
  try {
    return await run();
  } catch (error) {
    if (!isStop(error) || error.status !== 'limit' || error instanceof OutOfTime) throw error;
    return { status: 'limit', diagnostics: [error.diagnostic], gave: new Map(), cached: false, asked: [] };
  }
}

function describeFallback(step: PlannedStep, standIn: PlannedStep, { diagnostics }: StepResult): Diagnostic {
  const reason = diagnostics?.find(isError)?.message ?? 'no verdict';
  const message = `"${step.id}" reached its limit (${reason}), so "${standIn.id}" runs in its place`;
  return { severity: 'info', code: 'flow.fallback', message };
}

export async function walkSteps(steps: readonly PlannedStep[], products: Products, walker: Walker): Promise<void> {
  let round = 0;
  let standIn: PlannedStep | undefined;
  const snapshots = new Map<number, Products>();
  for (let index = 0; index < steps.length; index++) {
    const planned = steps[index];
    if (steps.some(({ rerunsFrom }) => rerunsFrom === planned.id)) snapshots.set(index, new Products(products));
    const step = inRound(planned, round);
    const passedOver = planned.insteadOf ? planned !== standIn : standIn?.insteadOf?.includes(step.id);
    if (!passedOver && step.condition.every((check) => isMet(check, products.metrics))) {
      const start = steps.findIndex(({ id }) => id === step.rerunsFrom);
      const before = snapshots.get(start);
      const earlier = before && { steps: stepsBetween(steps, start, index, round), before };
      const result = await attempt(step, products, () => walker.run(step, earlier));
      const relief = result.status === 'limit' && steps.find(({ insteadOf }) => insteadOf?.includes(step.id));
      if (relief) {
        standIn = relief;
        walker.note(describeFallback(step, relief, result));
      } else if (!walker.accept(step, result)) return;
    }
    const { repeat } = planned;
    if (!repeat) continue;
    const unmet = repeat.until.find((check) => !isMet(check, products.metrics));
    round = unmet ? round + 1 : 0;
    if (unmet && round === repeat.max) {
      const message = `after ${round} rounds, ${unmet.metric} is not ${describeThreshold(unmet)}`;
      throw new LimitError({ code: 'flow.repeat-limit', message, ...unmet.place });
    }
    if (unmet) index = steps.findIndex(({ id }) => id === repeat.from) - 1;
  }
}
