import { definePlugin } from 'rubato-eda';

export default definePlugin({
  name: 'sdc',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('sdc', (registry) =>
      registry.extension('constraintsFormat', {
        name: 'sdc',
        summary: 'Synopsys Design Constraints, for place and route',
        load: async () => ({ write: (await import('./write.ts')).writeSdc }),
      }),
    );
  },
});
