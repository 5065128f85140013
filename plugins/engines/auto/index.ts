import { definePlugin } from 'rubato-eda';

export default definePlugin({
  name: 'auto',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('auto', (registry) => {
      registry.engine('verifier', {
        name: 'auto',
        summary: 'Fast checks and abstraction where they pay, with every alarm settled by the exact engine.',
        default: true,
        load: async (context) => (await import('./verifier.ts')).loadAutoVerifier(context),
      });
    });
  },
});
