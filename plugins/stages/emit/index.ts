import { definePlugin, defineStage, type StageResult, z } from 'rubato-eda';

export const emitStage = defineStage({
  name: 'emit',
  summary: 'Write the netlist as JSON, Verilog and production rules, with cell models and a testbench',
  needs: ['spec', 'netlist'],
  uses: ['library', 'net', 'graph', 'logic'],
  gives: [],
  engines: ['verifier'],
  ships: ['netlist'],
  companions: ['cells.v', 'testbench.v'],
  options: z.object({}),
  run: async (inputs, options, context): Promise<StageResult> =>
    (await import('./stage.ts')).runEmit(inputs, options, context),
});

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
    'emit.not-a-cell': 'A gate is not the library cell that it names, so the Verilog states its function instead.',
    'emit.unused-input': 'No gate reads an input. Its port stays.',
    'emit.no-rules': 'A gate has too many product terms to be written as production rules.',
    'emit.no-equations': 'The equations from before mapping are not proven on their own, so they are not written.',
    'emit.mixed-delays': 'Only some arcs of an input transition have default delays, which netlist.json cannot state.',
  },
  apply(hooks) {
    hooks.register.tap('emit', (registry) => {
      registry.stage(emitStage);
      registry.stage(emitLogicStage);
    });
  },
});
