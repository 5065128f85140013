import { InputError, reportHiddenTriggers, type StageRun, specText } from 'rubato-eda';
import { countLiterals, withoutDelays } from 'rubato-eda/model';
import type { directStage } from './declaration.ts';
import { outputTask } from './task.ts';

export const runDirect: StageRun<typeof directStage> = async ({ net: given }, { timing, style }, context) => {
  const net = timing === 'untimed' ? withoutDelays(given) : given;
  const refuse = (reason: string, where = {}) =>
    new InputError({
      code: 'direct.outside-class',
      message: `direct synthesis cannot take this net: ${reason}`,
      hint: 'Use the flow "modular" or "synth"; "map" if outputs arbitrate.',
      ...where,
    });
  const guarded = net.transitions.find(({ rules }) => rules.some(({ guard }) => guard));
  if (guarded) throw refuse(`${guarded.name} has a guard`, guarded.origin);
  const outputs = [...net.signals.keys()].filter((signal) => net.signals[signal].kind !== 'input');
  const results = await context.parallel(
    outputTask,
    outputs.map((signal) => ({ net, signal, style })),
  );
  const equations = results.map((result) => {
    if (typeof result === 'string') throw refuse(result);
    return result;
  });
  return {
    artifacts: { net, logic: { style, equations, minimal: false } },
    metrics: { 'synthesis.literals': countLiterals(equations) },
    files: { 'spec.g': await specText(net, context) },
    diagnostics: reportHiddenTriggers(net),
  };
};
