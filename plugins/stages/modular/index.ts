import { definePlugin, findingCodes } from 'rubato-eda';
import { modularStage } from './declaration.ts';
import { outputTask } from './task.ts';

export default definePlugin({
  name: 'modular',
  apiVersion: 1,
  codes: {
    ...findingCodes('modular', ['unsafe', 'inconsistent']),
    'modular.own-coding': "The flow's state coding cannot work on a part of the net, so the coder engine did.",
    'modular.limit': 'The graph of one output is larger than the limit allows.',
    'modular.conflict': 'An output has a coding conflict that neither more signals nor a new one resolve.',
  },
  apply(hooks) {
    hooks.register.tap('modular', (registry) => {
      registry.stage({ ...modularStage, run: async (...given) => (await import('./stage.ts')).runModular(...given) });
      registry.task(outputTask);
    });
  },
});
