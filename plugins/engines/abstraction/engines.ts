// The proof by blocks as a verifier, which checks its blocks in this process or in the run's workers.
import type { StageContext } from 'rubato-eda';
import type { Design, Verdict, Verifier, VerifyOptions } from 'rubato-eda/model';
import { type BlockJob, type BlockResult, verifyBlock } from './blocks.ts';
import { proveByBlocks } from './proof.ts';
import { blockTask } from './task.ts';

const UNPROVEN: Verdict = {
  status: 'limit',
  exact: false,
  method: 'abstraction',
  findings: [],
  states: 0,
  reason: 'abstraction cannot judge this design: it cannot be divided, or its blocks prove nothing',
};

/** What the blocks do not prove is left to the exact engine, or else ends as a limit. */
export async function loadVerifier(context: StageContext, unproven: 'exact' | 'limit'): Promise<Verifier> {
  const exact = await context.engine('verifier', 'exact');
  const explorer = await context.engine('explorer');

  /** Yields each batch of blocks, and is given their results. */
  function* judge(design: Design, options: VerifyOptions = {}): Generator<BlockJob[], Verdict, BlockResult[]> {
    // A search of one state checks the wiring and the assumptions, which no block sees whole.
    const atStart = exact.verify(design, { ...options, maxStates: 1, maxMegabytes: 1, reduction: 'none' });
    if (atStart.status !== 'limit') return atStart;
    const proof = yield* proveByBlocks(design, options, explorer);
    return proof ?? (unproven === 'exact' ? exact.verify(design, options) : UNPROVEN);
  }

  /** Stops at the first block that is not proven, after which the others are of no use. */
  const verifyInTurn = (jobs: readonly BlockJob[]): BlockResult[] => {
    const results: BlockResult[] = [];
    for (const job of jobs) {
      context.progress({ count: results.length, unit: 'blocks' });
      const result = verifyBlock(job, exact);
      results.push(result);
      if (!result.proven) break;
    }
    return results;
  };

  return {
    verify(design, options) {
      const batches = judge(design, options);
      let batch = batches.next();
      while (!batch.done) batch = batches.next(verifyInTurn(batch.value));
      return batch.value;
    },
    async verifyInParallel(design, options) {
      const batches = judge(design, options);
      let batch = batches.next();
      while (!batch.done) batch = batches.next(await context.parallel(blockTask, batch.value));
      return batch.value;
    },
  };
}
