import { definePlugin } from 'rubato-eda';

export default definePlugin({
  name: 'slurm',
  apiVersion: 1,
  codes: {
    'slurm.bad-option': 'An option of the Slurm executor is unknown, or has a wrong value.',
    'slurm.cannot-submit': '`sbatch` is missing, or refused the jobs.',
  },
  apply(hooks) {
    hooks.register.tap('slurm', (registry) => {
      registry.extension('executor', {
        name: 'slurm',
        summary: 'Job arrays on a Slurm cluster that shares this file system',
        load: async () => ({ run: (await import('./submit.ts')).runOnSlurm }),
      });
    });
  },
});
