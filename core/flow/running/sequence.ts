// Walks a list of planned steps, with their conditions, stand-ins and repeats. The run and its reruns both use it.
import { type Diagnostic, InputError, isStop, LimitError } from '../diagnostic.ts';
import type { PlannedStep } from '../planning/plan.ts';
import { Products } from './products.ts';
import { OutOfTime } from './progress.ts';
import type { DoneStep, StepResult } from './step-result.ts';
import { describeThreshold, isMet } from './thresholds.ts';

export const isError = ({ severity }: Diagnostic): boolean => severity === 'error';

/** The steps that a step may rerun, and what the run had when it reached the first of them. */
export interface Earlier {
  readonly steps: readonly PlannedStep[];
  readonly before: Products;
}

export interface Walker {
  run(step: PlannedStep, earlier?: Earlier): Promise<StepResult>;
  /** Hears of a result that is among the products by now, and says whether to go on. */
  accept(step: PlannedStep, result: StepResult, adopted: boolean): boolean;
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
    const message = `stage "${step.id}" needs the artifact "${missing}", which no stage has given`;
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

/**
 * Lets a rerun take the place of the first run of its steps: the products go back to what they were before those, and
 * then take the artifacts that the rerun started from and all that it gave. Gives a way to take that back.
 */
function adopt(done: readonly DoneStep[], { steps, before }: Earlier, products: Products, walker: Walker): () => void {
  const first = new Products(products);
  products.resetTo(before);
  for (const { id, result } of done) {
    products.add(id, result);
    const step = steps.find((each) => each.id === id);
    if (step) walker.accept(step, result, true);
  }
  const declared = steps.flatMap(({ stage }) => Object.entries(stage.metrics ?? {}));
  for (const [key, { ofInput }] of declared) {
    const value = first.metrics.get(key);
    if (ofInput && value !== undefined) products.metrics.set(key, value);
  }
  const second = new Products(products);
  return () => products.revert(first, second);
}

export async function walkSteps(steps: readonly PlannedStep[], products: Products, walker: Walker): Promise<void> {
  let round = 0;
  let standIn: PlannedStep | undefined;
  let adoptions: (() => void)[] = [];
  const snapshots = new Map<number, Products>();
  for (let index = 0; index < steps.length; index++) {
    const planned = steps[index];
    if (steps.some(({ rerunsFrom }) => rerunsFrom === planned.id)) snapshots.set(index, new Products(products));
    if (steps.some(({ repeat }) => repeat?.from === planned.id)) adoptions = [];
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
      } else {
        if (result.adopted && earlier) adoptions.push(adopt(result.adopted, earlier, products, walker));
        products.add(step.id, result);
        if (!walker.accept(step, result, false)) return;
      }
    }
    const { repeat } = planned;
    if (!repeat) continue;
    const unmet = repeat.until.find((check) => !isMet(check, products.metrics));
    round = unmet ? round + 1 : 0;
    if (unmet && round === repeat.max) {
      const message = `after ${round} rounds, ${unmet.metric} is not ${describeThreshold(unmet)}`;
      throw new LimitError({ code: 'flow.repeat-limit', message, ...unmet.place });
    }
    if (!unmet) continue;
    // What a round adopted suited that round's options, so the next one starts from the flow's own results.
    for (const takeBack of adoptions.toReversed()) takeBack();
    index = steps.findIndex(({ id }) => id === repeat.from) - 1;
  }
}
