import { definePlugin } from 'rubato-eda';

export default definePlugin({
  name: 'sdf',
  apiVersion: 1,
  codes: {
    'sdf.syntax': 'The SDF file cannot be read.',
    'sdf.unsupported': 'The SDF file states a delay in a way that is not supported.',
    'sdf.ignored': 'The SDF file has timing checks or limits on pulses, which are not verified.',
  },
  apply(hooks) {
    hooks.register.tap('sdf', (registry) => {
      registry.extension('delayFormat', {
        name: 'sdf',
        summary: 'Standard Delay Format: the delays of instances and wires',
        load: async () => ({ read: (await import('./read.ts')).readSdf }),
      });
    });
  },
});
