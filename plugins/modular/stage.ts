import {
  type Diagnostic,
  reportConflict,
  reportFinding,
  reportHiddenTriggers,
  type StateCoder,
  specText,
} from 'rubato-eda';
import { countLiterals, type Net, namesInUse, Projector, refineNet, withoutDelays } from 'rubato-eda/model';
import { type modularStage, outputTask } from './index.ts';

const MOST_ROUNDS = 64;
const REACH = 200;

/** Solves real conflicts on the small nets in which they show, and carries the new signals back into the whole. */
function insertSignals(
  whole: Net,
  conflicts: readonly (readonly [signal: number, signals: readonly number[]])[],
  coder: StateCoder,
  maxStates: number,
): Net | Diagnostic {
  const projector = new Projector(whole);
  const touched = new Set<number>();
  let net = whole;
  for (const [signal, signals] of conflicts) {
    if (signals.some((each) => touched.has(each))) continue;
    for (const each of signals) touched.add(each);
    const all = signals.length === whole.signals.length;
    const seen = projector.project({ signals, own: [signal], reach: all ? Infinity : REACH }).net;
    const kinds = new Map(signals.map((each) => [whole.signals[each].name, whole.signals[each]]));
    const local = all ? whole : { ...seen, signals: seen.signals.map((each) => kinds.get(each.name) ?? each) };
    const transitions = local.transitions.flatMap((each) => (all || each.signal >= 0 ? each.name : []));
    const only = conflicts.flatMap(([each]) =>
      signals.includes(each) && projector.triggersOf(each).every((trigger) => signals.includes(trigger))
        ? whole.signals[each].name
        : [],
    );
    const options = { transitions, reserved: namesInUse(net), hanging: all, maxStates };
    const attempts = all ? [undefined] : [only, [whole.signals[signal].name]];
    let result = coder.solve(local, { ...options, signals: attempts[0] });
    if (result.status !== 'solved' && attempts.length > 1)
      result = coder.solve(local, { ...options, signals: attempts[1] });
    if ('conflict' in result)
      return reportConflict('error', 'modular.conflict', result.conflict, '; no insertion was found');
    if ('reason' in result) return { severity: 'error', code: 'modular.limit', message: result.reason };
    net = result.refinements.reduce(refineNet, net);
  }
  return net;
}

export const runModular: (typeof modularStage)['run'] = async ({ net: given }, { timing, ...options }, context) => {
  let net = timing === 'untimed' ? withoutDelays(given) : given;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const outputs = [...net.signals.keys()].filter((signal) => net.signals[signal].kind !== 'input');
    const results = await context.parallel(
      outputTask,
      outputs.map((signal) => ({ ...options, net, signal })),
    );
    const [failed, limit] = [
      results.find((each) => each.status === 'failed'),
      results.find((each) => each.status === 'limit'),
    ];
    if (failed)
      return {
        diagnostics: failed.findings
          .filter(({ kind }) => kind === 'unsafe' || kind === 'inconsistent')
          .map((finding) => reportFinding('modular', finding)),
      };
    if (limit) {
      const message = `for ${net.signals[outputs[results.indexOf(limit)]].name}, ${limit.reason}`;
      return {
        status: 'limit',
        diagnostics: [
          {
            severity: 'error',
            code: 'modular.limit',
            message,
            hint: 'Raise maxLocalStates, or try the method "partial-order".',
          },
        ],
      };
    }
    const done = results.filter((each) => each.status === 'done');
    if (done.length === results.length) {
      const equations = done.map(({ equation }) => equation);
      const metrics = {
        'synthesis.literals': countLiterals(equations),
        'csc.signals': net.signals.length - given.signals.length,
        'modular.signals': Math.max(0, ...done.map(({ signals }) => signals)),
        'modular.states': Math.max(0, ...done.map(({ states }) => states)),
      };
      return {
        artifacts: { net, logic: { style: options.style, equations, minimal: false } },
        metrics,
        files: { 'spec.g': await specText(net, context) },
        diagnostics: reportHiddenTriggers(given),
      };
    }
    const conflicts = results.flatMap((each, at) =>
      each.status === 'conflict' ? [[outputs[at], each.signals] as const] : [],
    );
    const next = insertSignals(net, conflicts, await context.engine('coder'), options.maxLocalStates);
    if ('severity' in next) return { diagnostics: [next], ...(next.code === 'modular.limit' && { status: 'limit' }) };
    if (next.signals.length === net.signals.length) break;
    net = next;
  }
  return {
    status: 'limit',
    diagnostics: [
      {
        severity: 'error',
        code: 'modular.limit',
        message: 'conflicts are left that the small nets do not resolve',
        hint: 'Try the flow "synth".',
      },
    ],
  };
};
