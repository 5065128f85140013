import { definePlugin } from 'rubato-eda';
import { directStage } from './declaration.ts';
import { outputTask } from './task.ts';

export default definePlugin({
  name: 'direct',
  apiVersion: 1,
  codes: { 'direct.outside-class': 'The net has guards, arbitration or a coding conflict, or does not run for ever.' },
  apply(hooks) {
    hooks.register.tap('direct', (registry) => {
      registry.stage({ ...directStage, run: async (...given) => (await import('./stage.ts')).runDirect(...given) });
      registry.task(outputTask);
    });
  },
});
