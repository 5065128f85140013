import { definePlugin, defineStage, z } from 'rubato-eda';

const emitStage = defineStage({
  name: 'emit',
  summary: 'Write the netlist as JSON, Verilog and production rules, with cell models and a testbench',
  needs: ['spec', 'netlist'],
  uses: ['library', 'net', 'logic'],
  gives: [],
  ships: ['netlist'],
  options: z.object({}),
  async run({ spec, netlist, library, net, logic }, _, context) {
    const { emitLogic, emitNetlist } = await import('./emit.ts');
    const json = await context.extension('netlistFormat', 'json');
    if (!net || !logic) return emitNetlist(spec, netlist, library, 'circuit.prs', json);
    // Synthesised equations keep circuit.prs, since it is they that spec.g describes.
    const { files, diagnostics } = emitNetlist(spec, netlist, library, 'netlist.prs', json);
    return { files: { ...emitLogic(net, logic).files, ...files }, diagnostics };
  },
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
    'emit.mixed-delays': 'Only some arcs of an input transition have default delays, which netlist.json cannot state.',
  },
  apply(hooks) {
    hooks.register.tap('emit', (registry) => {
      registry.stage(emitStage);
      registry.stage(emitLogicStage);
    });
  },
});
