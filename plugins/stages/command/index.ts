import { definePlugin } from 'rubato-eda';
import { commandStage } from './declaration.ts';

export default definePlugin({
  name: 'command',
  apiVersion: 1,
  codes: {
    'command.cannot-run': 'The program cannot be started, or a file that it should get does not exist yet.',
    'command.failed': 'The program ended with an error, or did not write what it should.',
    'command.time-limit': 'The program was stopped at its time limit.',
  },
  apply(hooks) {
    hooks.register.tap('command', (registry) =>
      registry.stage({ ...commandStage, run: async (...given) => (await import('./run.ts')).runCommand(...given) }),
    );
  },
});
