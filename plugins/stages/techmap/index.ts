import { definePlugin } from 'rubato-eda';
import { releaseStage, techmapStage } from './declaration.ts';

const STRATEGY_SUMMARIES = [
  ['settling', 'For many wide gates: delays every signal until the inner nets have settled'],
  ['covers', 'Takes other cells for a signal with a hazard, or delays the signal that races it'],
  ['specified-delays', 'Pads each signal up to the lower bound that the specification gives it'],
  ['real-delays', 'Reruns synthesis with the delays that the cells really have'],
  ['speed-independent', 'Reruns synthesis with outputs of any delay'],
  ['single-cells', 'Builds each signal from one cell, as the model speed-independent does'],
  ['inserted-signals', 'Reruns decomposition, splitting wide gates by new signals'],
] as const;

export default definePlugin({
  name: 'techmap',
  apiVersion: 1,
  codes: {
    'techmap.not-independent': 'No circuit was found that is right for any delays of its cells.',
    'techmap.no-cover': 'The cells of the library cannot build a signal.',
    'techmap.fastest': 'The mappings that were compared for their period, and the one that was taken.',
    'techmap.margin': 'No mapping was found that verifies with the margin that the flow asks for.',
    'techmap.units': "The specification's delays and the library's seem to be in different units.",
    'techmap.repaired': 'What was tried against hazards, and what it cost.',
    'techmap.output-bounds': 'The real delay of an output leaves the bounds that the specification gives it.',
    'techmap.no-mutex':
      'Two outputs arbitrate and the library has no mutex, so a built-in one stands in, or `asic` fails.',
    'techmap.no-wait':
      'An input may withdraw an output and the library has no such WAIT, so a built-in one stands in, or `asic` fails.',
    'techmap.free-choice': 'Nothing decides between two outputs, so a mutex gets both requests at once.',
    'techmap.not-a-cell': 'A gate of the last netlist is no instance of a library cell, which `asic` asks for.',
    'techmap.no-reset': 'The circuit has no reset, and its inputs alone do not bring it to its initial state.',
    'techmap.reset': 'The reset does not bring a net to its initial value, is missing, or its name is taken.',
  },
  apply(hooks) {
    hooks.register.tap('techmap', (registry) => {
      registry.stage({ ...techmapStage, run: async (...given) => (await import('./stage.ts')).runTechmap(...given) });
      registry.stage({
        ...releaseStage,
        run: async (...given) => (await import('./release-stage.ts')).runRelease(...given),
      });
      registry.extension('codingCost', {
        name: 'critical-edges',
        summary: 'Few edges on the critical cycle, whatever their delays, and few literals',
        load: async () => (await import('./period/coding-cost.ts')).criticalEdges,
      });
      for (const [name, summary] of STRATEGY_SUMMARIES) {
        const load = async () => (await import('./strategies.ts')).STRATEGIES[name];
        registry.extension('repairStrategy', { name, summary, load });
      }
    });
  },
});
