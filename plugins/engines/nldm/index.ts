import { definePlugin } from 'rubato-eda';

export default definePlugin({
  name: 'nldm',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('nldm', (registry) => {
      registry.engine('timer', {
        name: 'nldm',
        summary: "Each instance's delay from the library's tables, at its own load and slew",
        default: true,
        load: async () => ({ time: (await import('./time.ts')).timeNetlist }),
      });
    });
  },
});
