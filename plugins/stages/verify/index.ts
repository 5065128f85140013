import { definePlugin, findingCodes } from 'rubato-eda';
import { verifyLogicStage, verifyStage } from './declaration.ts';

export default definePlugin({
  name: 'verify',
  apiVersion: 1,
  codes: {
    // In a circuit, an output that is withdrawn is a hazard, so `not-persistent` is no finding of verification.
    ...findingCodes('verify', ['unsafe', 'inconsistent', 'deadlock', 'too-early', 'too-late', 'environment']),
    ...findingCodes('verify', ['hazard', 'short', 'unexpected-output', 'missing-output', 'interface']),
    'verify.limit': 'The verifier reached a limit, or cannot judge this design.',
    'verify.overload': "A net's slew or load is beyond the library's limit, where its tables no longer hold.",
    'verify.method': 'How the circuit was verified.',
    'verify.separation': 'The least and the greatest time between two edges.',
    'verify.bad-block': 'A block names no instance of the netlist, or its specification does not fit it.',
    'verify.glitches-allowed': 'Glitches on inner nets were not looked for.',
  },
  apply(hooks) {
    hooks.register.tap('verify', (registry) => {
      registry.stage({
        ...verifyStage,
        run: async (...given) => (await import('./netlist.ts')).verifyNetlist(...given),
      });
      registry.stage({
        ...verifyLogicStage,
        run: async (...given) => (await import('./logic.ts')).verifyLogic(...given),
      });
    });
  },
});
