import { definePlugin } from 'rubato-eda';
import { constraintsStage } from './declaration.ts';

export default definePlugin({
  name: 'constraints',
  apiVersion: 1,
  codes: {
    'constraints.assumed': 'The netlist is verified only under these bounds.',
    'constraints.none-found': 'The search found no bounds that verify. Some may still exist.',
    'constraints.bad-limit': 'A pattern matches no delay, or a limit cannot be read or met.',
  },
  apply(hooks) {
    hooks.register.tap('constraints', (registry) =>
      registry.stage({
        ...constraintsStage,
        run: async (...given) => (await import('./stage.ts')).runConstraints(...given),
      }),
    );
  },
});
