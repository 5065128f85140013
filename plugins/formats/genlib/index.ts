import { definePlugin } from 'rubato-eda';

export default definePlugin({
  name: 'genlib',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('genlib', (registry) => {
      registry.extension('libraryFormat', {
        name: 'genlib',
        summary: 'SIS genlib, with latches',
        load: async () => ({ read: (await import('./read.ts')).readGenlib }),
      });
    });
  },
});
