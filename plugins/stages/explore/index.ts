import { definePlugin, findingCodes } from 'rubato-eda';
import { exploreStage } from './declaration.ts';

export default definePlugin({
  name: 'explore',
  apiVersion: 1,
  codes: {
    ...findingCodes('explore', ['unsafe', 'inconsistent', 'deadlock', 'not-persistent', 'too-early', 'too-late']),
    'explore.conflict': 'Two states share a code and disagree on an output. State coding can mend it.',
    'explore.hidden-trigger': 'An input waits for an internal signal, which no environment can see.',
    'explore.symbolic': 'The states were counted by decision diagrams, and not listed.',
    'explore.empty': 'The specification has no transition.',
    'explore.limit': 'The state graph is larger than the limits allow.',
  },
  apply(hooks) {
    hooks.register.tap('explore', (registry) =>
      registry.stage({ ...exploreStage, run: async (...given) => (await import('./stage.ts')).runExplore(...given) }),
    );
  },
});
