import { definePlugin } from 'rubato-eda';
import { coversStage } from './covers-stage.ts';
import { synthesisStage } from './stage.ts';

export default definePlugin({
  name: 'synthesis',
  apiVersion: 1,
  codes: {
    'synthesis.coding-conflict': 'The signal values do not tell whether an output must change.',
    'synthesis.bdd-limit': 'A region needs more cubes than a BDD of all its covers can hold.',
    'synthesis.nothing': 'The specification has no output.',
    'synthesis.heuristic': 'The exact search ran out of its budget, so smaller equations may exist.',
  },
  apply(hooks) {
    hooks.register.tap('synthesis', (registry) => {
      registry.stage(synthesisStage);
      registry.stage(coversStage);
      registry.engine('synthesiser', {
        name: 'bdd',
        summary: 'The smallest of all valid covers of each region, which a BDD holds',
        load: async () => (await import('./all-covers.ts')).bddSynthesiser,
      });
      registry.engine('synthesiser', {
        name: 'covering',
        summary: 'The smallest covers, by prime generation and exact covering',
        default: true,
        load: async () => (await import('./synthesiser.ts')).synthesiser,
      });
    });
  },
});
