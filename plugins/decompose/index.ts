import { definePlugin, defineStage, z } from 'rubato-eda';
import { fingerprint } from 'rubato-eda/model';

const decomposeStage = defineStage({
  name: 'decompose',
  summary: 'Find ways to split each equation into gates that the library can hold',
  needs: ['net', 'logic', 'library'],
  uses: ['graph'],
  gives: ['subject'],
  engines: ['decomposer'],
  options: z.object({
    method: z
      .string()
      .optional()
      .describe(
        '`structural`, or `resynthesis` to insert signals until every product fits. By default the engine of the flow.',
      ),
    fanIn: z.int().min(2).optional().describe("The most inputs in one stack or gate. By default the library's most."),
    alternatives: z.int().min(0).max(200).default(10).describe('How many other equations of each signal to offer.'),
  }),
  metrics: {
    'decompose.signals': { summary: 'Signals inserted to split wide gates', unit: 'signals', better: 'lower' },
  },
  async run({ net, logic, library, graph }, { method, fanIn, alternatives }, context) {
    const { widestGate } = await import('./forms.ts');
    const design = { net, logic, ...(graph?.net === fingerprint(net) && { graph }) };
    const subject = (await context.engine('decomposer', method)).decompose(design, {
      fanIn: fanIn ?? widestGate(library),
      alternatives,
    });
    return {
      artifacts: { subject },
      metrics: { 'decompose.signals': subject.net.signals.length - net.signals.length },
    };
  },
});

export default definePlugin({
  name: 'decompose',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('decompose', (registry) => {
      registry.stage(decomposeStage);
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
