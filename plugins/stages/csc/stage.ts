// The stage `csc`: asks the coder engine for complete state coding, and reports what it inserted or why it could not.
import {
  type CodingCost,
  type CodingOptions,
  type CodingScope,
  type ConflictWitness,
  type Diagnostic,
  reportConflict,
  type StageResult,
  type StageRun,
  specText,
} from 'rubato-eda';
import { analyseCoding, countLiterals, fingerprint, type Link, type Net, type Refinement } from 'rubato-eda/model';
import type { cscStage } from './declaration.ts';

const describeLinks = (links: readonly Link[]): string =>
  links.map(({ transitions }) => transitions.join(' or ')).join(' and ');

function reportRefinement(refinement: Refinement): Diagnostic {
  const inserted = { severity: 'info', code: 'csc.inserted' } as const;
  if (!('signal' in refinement))
    return { ...inserted, message: `${refinement.second} now waits for ${refinement.first}` };
  const { signal, points } = refinement;
  const notes = points.map(({ edge, starts, ends }) => {
    const until = ends.length > 0 ? `before ${describeLinks(ends)}` : 'ordered by timing alone';
    return `${signal}${edge} after ${describeLinks(starts)}, ${until}`;
  });
  return { ...inserted, message: `the state signal ${signal} is inserted`, notes };
}

const FAILURES = {
  irreducible: {
    why: '; only inputs tell them apart',
    hint: 'Let the environment wait for an output between them, or give the inputs delays.',
  },
  unsolved: {
    why: '; no insertion was found',
    hint: 'Raise csc.effort or csc.maxSignals, or set csc.reduceConcurrency.',
  },
};

function reportFailure(status: keyof typeof FAILURES, conflict: ConflictWitness): Diagnostic {
  const { why, hint } = FAILURES[status];
  return { ...reportConflict('error', `csc.${status}`, conflict, why), hint };
}

function withinScope(options: CodingOptions & { maxSignals: number }, scope?: CodingScope): CodingOptions {
  if (!scope) return options;
  const { timed, inserted, ...names } = scope;
  const maxSignals = Math.max(0, options.maxSignals - inserted);
  return { ...options, ...names, hanging: options.hanging && timed, maxSignals };
}

const mixedCost = (periodShare: number): CodingCost => ({
  cost: ({ logic, period }) => (1 - periodShare) * countLiterals(logic.equations) + periodShare * period(),
});

function isPartOf({ signals, transitions }: Net, refinement: Refinement): boolean {
  if ('signal' in refinement) return signals.some(({ name }) => name === refinement.signal);
  const [first, second] = [refinement.first, refinement.second].map((name) =>
    transitions.find((each) => each.name === name),
  );
  return second?.rules.some(({ place }) => first?.post.includes(place)) ?? false;
}

const countSignals = (refinements: readonly Refinement[]): number =>
  refinements.filter((each) => 'signal' in each).length;

function describe(
  refinements: readonly Refinement[],
  signals = countSignals(refinements),
): Pick<StageResult, 'metrics' | 'diagnostics'> {
  const metrics = { 'csc.signals': signals, 'csc.orderings': refinements.length - countSignals(refinements) };
  return { metrics, diagnostics: refinements.map(reportRefinement) };
}

export const runCsc: StageRun<typeof cscStage> = async (inputs, { cost: name, mix, ...options }, context) => {
  const { net, graph, codingScope: scope } = inputs;
  // In a repeat, the net may have been coded already, and those signals are part of the design too.
  const earlier = scope ? [] : (inputs.refinements ?? []).filter((each) => isPartOf(net, each));
  const cost = name === 'mix' ? mixedCost(mix) : await context.extension('codingCost', name);
  if (graph.net === fingerprint(net) && analyseCoding(net, graph).conflicts.length === 0) {
    return { artifacts: { net, graph, refinements: earlier }, ...describe(earlier) };
  }
  const coder = await context.engine('coder');
  const onProgress = (count: number): void => context.progress({ count, unit: 'candidates' });
  const result = coder.solve(net, { ...withinScope(options, scope), cost, onProgress });
  if ('reason' in result) {
    return {
      diagnostics: [{ severity: 'error', code: 'csc.limit', message: result.reason }],
      ...(result.status === 'limit' && { status: 'limit' }),
    };
  }
  if ('conflict' in result) return { diagnostics: [reportFailure(result.status, result.conflict)] };
  const refinements = [...earlier, ...result.refinements];
  return {
    artifacts: {
      net: result.net,
      graph: { ...result.graph, net: fingerprint(result.net) },
      refinements,
    },
    ...describe(refinements, result.net.signals.length - net.signals.length + countSignals(earlier)),
    files: { 'spec.g': await specText(result.net, context) },
  };
};
