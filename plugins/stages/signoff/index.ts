import { definePlugin } from 'rubato-eda';
import { signoffStage } from './declaration.ts';

export default definePlugin({
  name: 'signoff',
  apiVersion: 1,
  codes: {
    'signoff.margin': 'How far all delays may stray before the circuit fails.',
    'signoff.race': 'The tightest race: the failure just beyond the margin.',
    'signoff.limit': 'The verifier reached a limit beyond the margin, so the true margin may be greater.',
    'signoff.start': 'No reset brings some nets to their initial values.',
    'signoff.unproven': 'The netlist has no proof, or one that rests on a guessed initial value or on narrowed delays.',
  },
  apply(hooks) {
    hooks.register.tap('signoff', (registry) => {
      registry.stage({ ...signoffStage, run: async (...given) => (await import('./stage.ts')).signOff(...given) });
    });
  },
});
