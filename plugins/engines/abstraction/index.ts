import { definePlugin } from 'rubato-eda';
import { blockTask } from './task.ts';

export default definePlugin({
  name: 'abstraction',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('abstraction', (registry) => {
      registry.task(blockTask);
      registry.engine('verifier', {
        name: 'abstraction',
        summary:
          'Block by block, each against its contracted surroundings. What that cannot prove goes to the exact engine.',
        load: async (context) => (await import('./engines.ts')).loadVerifier(context, 'exact'),
      });
      registry.engine('verifier', {
        name: 'abstraction-only',
        summary: 'Block by block, like abstraction, but what that cannot prove ends as a limit.',
        load: async (context) => (await import('./engines.ts')).loadVerifier(context, 'limit'),
      });
    });
  },
});
