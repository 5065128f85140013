// The bundled engines of the role `decomposer`.
import type { StageContext } from 'rubato-eda';
import type { Decomposer } from 'rubato-eda/model';
import { decomposeStructurally } from './structural.ts';

export async function loadStructural(context: StageContext): Promise<Decomposer> {
  const proposerNames = context.extensionNames('decompositionCandidates');
  const tools = {
    synthesiser: await context.engine('synthesiser'),
    proposers: await Promise.all(proposerNames.map((name) => context.extension('decompositionCandidates', name))),
    onProgress: (count: number) => context.progress({ count, unit: 'signals' }),
  };
  return { decompose: (design, options) => decomposeStructurally(design, options, tools) };
}

/** The coder inserts the signals that the splitter chooses. What is still too wide is split structurally. */
export async function loadResynthesis(context: StageContext): Promise<Decomposer> {
  const structural = await loadStructural(context);
  const coder = await context.engine('coder');
  return {
    decompose(design, options) {
      const narrowed = design.graph && coder.split?.(design.net, options.splitAbove ?? options.fanIn);
      return structural.decompose(narrowed ?? design, options);
    },
  };
}
