import { type Diagnostic, defineStage, literalsMetric, styleOption, z } from 'rubato-eda';
import {
  analyseCoding,
  countLiterals,
  DEFAULT_COVER_BUDGET,
  type Logic,
  type Net,
  type StateGraph,
} from 'rubato-eda/model';

export function reportConflicts(net: Net, graph: StateGraph): Diagnostic[] {
  const signals = new Set(analyseCoding(net, graph).conflicts.map(({ signal }) => net.signals[signal]));
  return [...signals].map(({ name, origin }) => ({
    severity: 'error',
    code: 'synthesis.coding-conflict',
    message: `two states have the same signal values, but ${name} changes in only one of them`,
    hint: 'Run the csc stage before synthesis, or add a state signal to the specification.',
    ...origin,
  }));
}

const HEURISTIC: Diagnostic = {
  severity: 'info',
  code: 'synthesis.heuristic',
  message: 'the equations are right, but not proven to have the fewest literals',
  hint: 'Raise synthesis.budget to search for longer.',
};

const NOTHING: Diagnostic = {
  severity: 'warning',
  code: 'synthesis.nothing',
  message: 'the specification has no output, so there is nothing to synthesise',
};

export const synthesisStage = defineStage({
  name: 'synthesis',
  summary: 'Derive the equation of each output and state signal',
  needs: ['net', 'graph'],
  gives: ['logic'],
  engines: ['synthesiser'],
  options: z.object({
    style: styleOption,
    budget: z
      .int()
      .nonnegative()
      .default(DEFAULT_COVER_BUDGET)
      .describe('The steps that the exact search may take for each cover, after which the best one found is kept.'),
  }),
  metrics: literalsMetric,
  async run({ net, graph }, { style, budget }, context) {
    const synthesiser = await context.engine('synthesiser');
    const onProgress = (count: number): void => context.progress({ count, unit: 'signals' });
    let logic: Logic;
    try {
      logic = synthesiser.synthesise(net, graph, { style, budget, onProgress });
    } catch (error) {
      const diagnostics = reportConflicts(net, graph);
      if (diagnostics.length === 0) throw error;
      return { diagnostics };
    }
    return {
      artifacts: { logic },
      metrics: { 'synthesis.literals': countLiterals(logic.equations) },
      diagnostics: logic.equations.length === 0 ? [NOTHING] : logic.minimal ? [] : [HEURISTIC],
    };
  },
});
