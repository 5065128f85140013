import { definePlugin, defineStage, literalsMetric, specText, z } from 'rubato-eda';
import { countLiterals, fingerprint } from 'rubato-eda/model';

const decomposeStage = defineStage({
  name: 'decompose',
  summary: 'Find ways to split each equation into gates that the library can hold',
  needs: ['net', 'logic', 'library'],
  uses: ['graph'],
  gives: ['subject'],
  mayGive: ['net', 'graph', 'logic'],
  engines: ['decomposer'],
  options: z.object({
    method: z
      .string()
      .optional()
      .describe(
        '`structural`, or `resynthesis` to insert signals until every product fits. By default the engine of the flow.',
      ),
    fanIn: z.int().min(2).optional().describe("The most inputs in one stack or gate. By default the library's most."),
    splitAbove: z
      .int()
      .min(2)
      .optional()
      .describe('For `resynthesis`: the widest product to leave whole. By default fanIn.'),
    alternatives: z.int().min(0).max(200).default(10).describe('How many other equations of each signal to offer.'),
  }),
  metrics: {
    'decompose.signals': { summary: 'Signals inserted to split wide gates', unit: 'signals', better: 'lower' },
    ...literalsMetric,
  },
  async run({ net, logic, library, graph }, { method, fanIn: most, splitAbove, alternatives }, context) {
    const { widestGate } = await import('./forms.ts');
    const fanIn = most ?? widestGate(library);
    const design = { net, logic, ...(graph?.net === fingerprint(net) && { graph }) };
    const decomposer = await context.engine('decomposer', method);
    const subject = decomposer.decompose(design, { fanIn, splitAbove, alternatives });
    const metrics = { 'decompose.signals': subject.net.signals.length - net.signals.length };
    if (subject.net === net && subject.logic === logic) return { artifacts: { subject }, metrics };
    // The new signals are part of the design from here on.
    const renewed = subject.graph && { ...subject.graph, net: fingerprint(subject.net) };
    return {
      artifacts: { subject, net: subject.net, logic: subject.logic, graph: renewed },
      metrics: { ...metrics, 'synthesis.literals': countLiterals(subject.logic.equations) },
      files: { 'spec.g': await specText(subject.net, context) },
    };
  },
});

export default definePlugin({
  name: 'decompose',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('decompose', (registry) => {
      registry.stage(decomposeStage);
      registry.engine('splitter', {
        name: 'greedy',
        summary: 'Takes the signal that narrows the gates most, for as long as one does',
        default: true,
        load: async (context) => (await import('./resynthesis.ts')).loadSplitter(context),
      });
      registry.engine('decomposer', {
        name: 'structural',
        summary: 'Factors the equations and orders their operands by arrival',
        default: true,
        load: async (context) => (await import('./decomposers.ts')).loadStructural(context),
      });
      registry.engine('decomposer', {
        name: 'resynthesis',
        summary: 'Inserts signals into the net and synthesises again, until every product fits the fan-in',
        load: async (context) => (await import('./decomposers.ts')).loadResynthesis(context),
      });
    });
  },
});
