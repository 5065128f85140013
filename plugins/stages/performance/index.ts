import { definePlugin } from 'rubato-eda';
import { performanceStage } from './declaration.ts';

export default definePlugin({
  name: 'performance',
  apiVersion: 1,
  codes: {
    'performance.unbounded': 'A delay has no upper bound and no distribution, so it has no mean.',
    'performance.no-cycle': 'The net stops, or the reference transition does not recur.',
    'performance.mixed-delays':
      'The arcs into a transition differ in their delays, which the analytic methods average.',
    'performance.critical': 'The arcs on which a shorter delay pays most.',
    'performance.corner': 'The cycle period at a further corner of the library.',
    'performance.limit': 'The state graph is larger than the limits allow.',
  },
  apply(hooks) {
    hooks.register.tap('performance', (registry) => {
      registry.stage({
        ...performanceStage,
        run: async (...given) => (await import('./stage.ts')).runPerformance(...given),
      });
      registry.engine('analyser', {
        name: 'simulation',
        summary: 'The mean cycle period, by seeded simulation',
        default: true,
        load: async () => ({
          period: (await import('./simulate.ts')).quickPeriod,
          cycle: (await import('./cycle.ts')).quickCycle,
        }),
      });
    });
  },
});
