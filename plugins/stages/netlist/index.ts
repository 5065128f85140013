import { definePlugin } from 'rubato-eda';
import { netlistStage } from './declaration.ts';

export default definePlugin({
  name: 'netlist',
  apiVersion: 1,
  codes: {
    'netlist.annotated': 'What was taken from a SPEF or SDF file.',
    'netlist.annotation': 'A SPEF or SDF file does not fit the netlist, or leaves part of it out.',
    'netlist.cell': 'A gate is not what its cell is in the library, or cannot be compared with it.',
    'netlist.no-match': 'An option names no gate or wire of the netlist.',
  },
  apply(hooks) {
    hooks.register.tap('netlist', (registry) => {
      registry.stage({ ...netlistStage, run: async (...given) => (await import('./stage.ts')).readNetlist(...given) });
    });
  },
});
