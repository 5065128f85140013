import {
  type CodingCost,
  type CodingOptions,
  type CodingScope,
  type Diagnostic,
  reportConflict,
  type StageContext,
  type StageRun,
  type StateCoder,
  specText,
} from 'rubato-eda';
import { analyseCoding, countLiterals, fingerprint, type Refinement } from 'rubato-eda/model';
import type { cscStage } from './declaration.ts';
import { solveCoding } from './search.ts';
import { splitGates } from './split.ts';

export async function loadCoder(context: StageContext): Promise<StateCoder> {
  const engines = {
    explorer: await context.engine('explorer'),
    synthesiser: await context.engine('synthesiser'),
    analyser: await context.engine('analyser'),
    proposers: await Promise.all(
      context.extensionNames('codingCandidates').map((name) => context.extension('codingCandidates', name)),
    ),
  };
  return {
    solve: (net, options) => solveCoding(net, engines, options),
    split: (net, fanIn) => splitGates(net, engines, fanIn),
  };
}

function describe(refinement: Refinement): Diagnostic {
  if (!('signal' in refinement))
    return {
      severity: 'info',
      code: 'csc.inserted',
      message: `${refinement.second} now waits for ${refinement.first}`,
    };
  const list = (links: readonly { transitions: readonly string[] }[]): string =>
    links.map(({ transitions }) => transitions.join(' or ')).join(' and ');
  const notes = refinement.points.map(
    ({ edge, starts, ends }) =>
      `${refinement.signal}${edge} after ${list(starts)}, ${ends.length ? `before ${list(ends)}` : 'ordered by timing alone'}`,
  );
  return {
    severity: 'info',
    code: 'csc.inserted',
    message: `the state signal ${refinement.signal} is inserted`,
    notes,
  };
}

function withinScope(options: CodingOptions & { maxSignals: number }, scope?: CodingScope): CodingOptions {
  if (!scope) return options;
  const { timed, inserted, ...names } = scope;
  const maxSignals = Math.max(0, options.maxSignals - inserted);
  return { ...options, ...names, hanging: options.hanging && timed, maxSignals };
}

export const runCsc: StageRun<typeof cscStage> = async (inputs, { cost: name, mix, ...options }, context) => {
  const { net, graph, codingScope: scope } = inputs;
  const mixed: CodingCost = {
    cost: ({ logic, period }) => (1 - mix) * countLiterals(logic.equations) + mix * period(),
  };
  const cost = name === 'mix' ? mixed : await context.extension('codingCost', name);
  if (graph.net === fingerprint(net) && analyseCoding(net, graph).conflicts.length === 0) {
    return { artifacts: { net, graph, refinements: [] }, metrics: { 'csc.signals': 0, 'csc.orderings': 0 } };
  }
  const onProgress = (count: number): void => context.progress({ count, unit: 'candidates' });
  const result = (await context.engine('coder')).solve(net, { ...withinScope(options, scope), cost, onProgress });
  if ('reason' in result) {
    return {
      diagnostics: [{ severity: 'error', code: 'csc.limit', message: result.reason }],
      ...(result.status === 'limit' && { status: 'limit' }),
    };
  }
  if ('conflict' in result) {
    const [why, hint] =
      result.status === 'irreducible'
        ? [
            '; only inputs tell them apart',
            'Let the environment wait for an output between them, or give the inputs delays.',
          ]
        : ['; no insertion was found', 'Raise csc.effort or csc.maxSignals, or set csc.reduceConcurrency.'];
    return { diagnostics: [{ ...reportConflict('error', `csc.${result.status}`, result.conflict, why), hint }] };
  }
  const signals = result.net.signals.length - net.signals.length;
  return {
    artifacts: {
      net: result.net,
      graph: { ...result.graph, net: fingerprint(result.net) },
      refinements: result.refinements,
    },
    metrics: { 'csc.signals': signals, 'csc.orderings': result.refinements.length - signals },
    diagnostics: result.refinements.map(describe),
    files: { 'spec.g': await specText(result.net, context) },
  };
};
