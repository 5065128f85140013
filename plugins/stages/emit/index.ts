import { definePlugin, defineStage, z } from 'rubato-eda';
import { emitStage } from './declaration.ts';

const emitLogicStage = defineStage({
  name: 'emit-logic',
  summary: 'Write the equations as production rules, in the style of petrify, and as behavioural Verilog',
  needs: ['net', 'logic'],
  gives: [],
  ships: ['logic'],
  options: z.object({}),
  run: async ({ net, logic }) => (await import('./emit.ts')).emitLogic(net, logic),
});

export default definePlugin({
  name: 'emit',
  apiVersion: 1,
  codes: {
    'emit.datapath': 'A design with a reset has a datapath, which is behavioural Verilog and yours to build.',
    'emit.not-a-cell': 'A gate is not the library cell that it names, so the Verilog states its function instead.',
    'emit.unused-input': 'No gate reads an input. Its port stays.',
    'emit.no-rules': 'A gate has too many product terms to be written as production rules.',
    'emit.no-equations': 'The equations from before mapping are not proven on their own, so they are not written.',
    'emit.mixed-delays': 'Only some arcs of an input transition have default delays, which netlist.json cannot state.',
  },
  apply(hooks) {
    hooks.register.tap('emit', (registry) => {
      registry.stage({ ...emitStage, run: async (...given) => (await import('./stage.ts')).runEmit(...given) });
      registry.stage(emitLogicStage);
    });
  },
});
