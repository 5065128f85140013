import { definePlugin } from 'rubato-eda';

export default definePlugin({
  name: 'highs',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('highs', (registry) => {
      registry.engine('solver', {
        name: 'highs',
        summary: 'Integer programs, by HiGHS',
        default: true,
        load: async () => (await import('./solver.ts')).loadSolver(),
      });
    });
  },
});
