import { definePlugin } from 'rubato-eda';

export default definePlugin({
  name: 'spef',
  apiVersion: 1,
  codes: { 'spef.syntax': 'The SPEF file cannot be read.' },
  apply(hooks) {
    hooks.register.tap('spef', (registry) => {
      registry.extension('parasiticsFormat', {
        name: 'spef',
        summary: 'Standard Parasitic Exchange Format, as one capacitance for each net',
        load: async () => ({ read: (await import('./read.ts')).readSpef }),
      });
    });
  },
});
