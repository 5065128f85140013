import { definePlugin } from 'rubato-eda';

export default definePlugin({
  name: 'pool',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('pool', (registry) => {
      registry.extension('executor', {
        name: 'local',
        summary: 'A pool of worker processes on this machine',
        load: async () => ({ run: (await import('./pool.ts')).runInPool }),
      });
    });
  },
});
