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
        load: async (context) => (await import('./engines.ts')).loadVerifier(context, false),
      });
      registry.engine('verifier', {
        name: 'auto',
        summary: 'Fast checks and abstraction where they pay, with every alarm settled by the exact engine.',
        default: true,
        load: async (context) => (await import('./engines.ts')).loadVerifier(context, true),
      });
    });
  },
});
