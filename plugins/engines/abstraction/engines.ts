import type { StageContext } from 'rubato-eda';
import { DEFAULT_LIMITS, type Design, type Verdict, type Verifier, type VerifyOptions } from 'rubato-eda/model';
import { type BlockJob, type BlockResult, verifyBlock } from './blocks.ts';
import { proveByBlocks } from './proof.ts';
import { blockTask } from './task.ts';

/** Most designs are settled by the exact engine within this, sooner than any other could start. */
const GLANCE = { maxStates: 3000, maxMegabytes: 20 };
const FAST_CHECK = { maxStates: 100_000, maxMegabytes: 100 };
const SIGNALS_WORTH_DIVIDING = 20;

/** With `auto`, the cheaper engines are tried first. Only the exact engine ever gives a failure. */
export async function loadVerifier(context: StageContext, auto: boolean): Promise<Verifier> {
  const [exact, fast, explorer] = [
    await context.engine('verifier', 'exact'),
    await context.engine('verifier', 'stabilisation'),
    await context.engine('explorer'),
  ];

  function* judge(design: Design, options: VerifyOptions = {}): Generator<BlockJob[], Verdict, BlockResult[]> {
    const {
      maxStates = DEFAULT_LIMITS.maxStates,
      maxMegabytes = DEFAULT_LIMITS.maxMegabytes,
      reduction = 'auto',
    } = options;
    const within = (limits: typeof GLANCE): VerifyOptions => ({
      ...options,
      maxStates: Math.min(maxStates, limits.maxStates),
      maxMegabytes: Math.min(maxMegabytes, limits.maxMegabytes),
    });
    if (auto && reduction !== 'auto') return exact.verify(design, options);
    // This also checks the wiring and the assumptions, which no block sees whole.
    const glance = exact.verify(design, {
      ...within(auto ? GLANCE : { maxStates: 1, maxMegabytes: 1 }),
      reduction: 'none',
    });
    if (glance.status !== 'limit') return glance;
    const large = design.spec.signals.length >= SIGNALS_WORTH_DIVIDING;
    const divided = !auto || large ? yield* proveByBlocks(design, options, explorer) : undefined;
    if (divided) return divided;
    const hasInnerNets =
      (design.netlist?.gates.length ?? 0) > design.spec.signals.filter(({ kind }) => kind !== 'input').length;
    const quick = auto && hasInnerNets ? fast.verify(design, within(FAST_CHECK)) : undefined;
    return quick?.status === 'pass' ? quick : exact.verify(design, options);
  }

  const here = (job: BlockJob, done: number): BlockResult => {
    context.progress({ count: done, unit: 'blocks' });
    return verifyBlock(job, exact);
  };
  return {
    verify(design, options) {
      const steps = judge(design, options);
      let step = steps.next();
      while (!step.done) {
        const results: BlockResult[] = [];
        for (const job of step.value) if (results.at(-1)?.proven !== false) results.push(here(job, results.length));
        step = steps.next(results);
      }
      return step.value;
    },
    async verifyInParallel(design, options) {
      const steps = judge(design, options);
      let step = steps.next();
      while (!step.done) step = steps.next(await context.parallel(blockTask, step.value));
      return step.value;
    },
  };
}
