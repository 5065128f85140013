// Synthesises each output from a projection of the net, and inserts state signals until no projection has a conflict.
import {
  reportFinding,
  reportHiddenTriggers,
  type StageContext,
  type StageResult,
  type StageRun,
  specText,
} from 'rubato-eda';
import { countLiterals, fingerprint, type Net, type Style, withoutDelays } from 'rubato-eda/model';
import { ProjectionCoder } from './coding.ts';
import type { modularStage } from './declaration.ts';
import type { OutputResult } from './output.ts';
import { outputTask } from './task.ts';
import { TUNING } from './tuning.ts';

function limitReached(message: string, hint: string): StageResult<never> {
  return { status: 'limit', diagnostics: [{ severity: 'error', code: 'modular.limit', message, hint }] };
}

/** The end of the stage, if some output shows a fault of the net or a graph that is too large. */
function findStop(results: readonly OutputResult[], names: readonly string[]): StageResult<never> | undefined {
  const failed = results.find((each) => each.status === 'failed');
  if (failed) {
    const faults = failed.findings.filter(({ kind }) => kind === 'unsafe' || kind === 'inconsistent');
    return { diagnostics: faults.map((finding) => reportFinding('modular', finding)) };
  }
  const limit = results.find((each) => each.status === 'limit');
  const hint = 'Raise maxLocalStates, or try the method "partial-order".';
  return limit && limitReached(`for ${names[results.indexOf(limit)]}, ${limit.reason}`, hint);
}

async function conclude(
  given: Net,
  net: Net,
  done: readonly (OutputResult & { status: 'done' })[],
  style: Style,
  context: StageContext,
): Promise<StageResult<'net' | 'logic'>> {
  const equations = done.map(({ equation }) => equation);
  return {
    artifacts: { net, logic: { style, equations, minimal: false } },
    metrics: {
      'synthesis.literals': countLiterals(equations),
      'csc.signals': net.signals.length - given.signals.length,
      'modular.signals': Math.max(0, ...done.map(({ signals }) => signals)),
      'modular.states': Math.max(0, ...done.map(({ states }) => states)),
    },
    files: { 'spec.g': await specText(net, context) },
  };
}

export const runModular: StageRun<typeof modularStage> = async ({ net: given }, { timing, ...options }, context) => {
  let net = timing === 'untimed' ? withoutDelays(given) : given;
  const coder = new ProjectionCoder(given, options.maxLocalStates, context);
  for (let round = 0; round < TUNING.mostRounds; round++) {
    const outputs = [...net.signals.keys()].filter((signal) => net.signals[signal].kind !== 'input');
    const jobs = outputs.map((signal) => ({ ...options, net, signal }));
    const results = await context.parallel(outputTask, jobs);
    const names = outputs.map((signal) => net.signals[signal].name);
    const stop = findStop(results, names);
    if (stop) return stop;
    const done = results.filter((each) => each.status === 'done');
    if (done.length === results.length) {
      const diagnostics = [...reportHiddenTriggers(given), ...coder.warnings];
      return { ...(await conclude(given, net, done, options.style, context)), diagnostics };
    }
    const conflicts = results.flatMap((each, at) =>
      each.status === 'conflict' ? { signal: outputs[at], signals: each.signals } : [],
    );
    const next = await coder.insertSignals(net, conflicts);
    if (!('signals' in next)) return next;
    if (fingerprint(next) === fingerprint(net)) break;
    net = next;
  }
  return limitReached('conflicts are left that the small nets do not resolve', 'Try the flow "synth".');
};
