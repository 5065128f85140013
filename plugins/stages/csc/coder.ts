// The bundled engine of the role `coder`.
import type { StageContext, StateCoder } from 'rubato-eda';
import { signalInserterFor } from './inserter.ts';
import { solveCoding } from './search.ts';

export async function loadCoder(context: StageContext): Promise<StateCoder> {
  const proposerNames = context.extensionNames('codingCandidates');
  const engines = {
    explorer: await context.engine('explorer'),
    synthesiser: await context.engine('synthesiser'),
    analyser: await context.engine('analyser'),
    proposers: await Promise.all(proposerNames.map((name) => context.extension('codingCandidates', name))),
  };
  // The coder knows where a signal can go. Which one narrows the gates is a matter of decomposition.
  const splitter = await context.engine('splitter');
  return {
    solve: (net, options) => solveCoding(net, engines, options),
    split(net, fanIn) {
      const inserter = signalInserterFor(net, engines.explorer);
      return inserter && splitter.split(inserter, fanIn);
    },
  };
}
