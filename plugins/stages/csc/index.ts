import { type CodingCost, definePlugin } from 'rubato-eda';
import { countLiterals } from 'rubato-eda/model';
import { cscStage } from './declaration.ts';

/** This many literals weigh as much as one time unit of the period, so that they only break ties. */
const LITERALS_PER_TIME_UNIT = 1000;

const COSTS: Record<string, [string, CodingCost]> = {
  literals: ['The fewest literals', { cost: ({ logic }) => countLiterals(logic.equations) }],
  period: [
    'The shortest cycle period, and then the fewest literals',
    { cost: ({ logic, period }) => period() + countLiterals(logic.equations) / LITERALS_PER_TIME_UNIT },
  ],
};

export default definePlugin({
  name: 'csc',
  apiVersion: 1,
  codes: {
    'csc.irreducible': 'Only inputs tell two conflicting states apart, so no state signal can.',
    'csc.unsolved': 'The search found no insertion that ends a conflict.',
    'csc.inserted': 'Where a state signal switches.',
    'csc.limit': 'The net could not be explored.',
  },
  apply(hooks) {
    hooks.register.tap('csc', (registry) => {
      registry.stage({ ...cscStage, run: async (...given) => (await import('./stage.ts')).runCsc(...given) });
      for (const [name, [summary, cost]] of Object.entries(COSTS))
        registry.extension('codingCost', { name, summary, load: () => cost });
      registry.engine('coder', {
        name: 'insertion',
        summary: 'A beam search over signals with any number of transitions',
        default: true,
        load: async (context) => (await import('./coder.ts')).loadCoder(context),
      });
    });
  },
});
