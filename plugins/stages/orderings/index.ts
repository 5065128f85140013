import { definePlugin } from 'rubato-eda';
import { independenceStage, orderingsStage } from './declaration.ts';

export default definePlugin({
  name: 'orderings',
  apiVersion: 1,
  codes: {
    'orderings.proven': 'The orderings under which the circuit is right for any delays of its gates.',
    'orderings.forks': 'The branches of nets that must not be slow.',
    'orderings.isochronic': 'The wires could not be analysed, so every fork must be isochronic.',
    'orderings.bounds': 'No orderings could be proven, so the bounds of each gate stand in their place.',
    'orderings.unproven': 'The netlist has no proof that orderings could stand for.',
    'orderings.independence': 'Whether the circuit is speed-independent.',
  },
  apply(hooks) {
    hooks.register.tap('orderings', (registry) => {
      registry.stage({
        ...orderingsStage,
        run: async (...given) => (await import('./stage.ts')).runOrderings(...given),
      });
      registry.stage({
        ...independenceStage,
        run: async (...given) => (await import('./independence.ts')).runIndependence(...given),
      });
    });
  },
});
