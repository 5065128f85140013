// The engines that search the timed state space with zones, and two conservative checks that build on them.
import { definePlugin } from 'rubato-eda';

export default definePlugin({
  name: 'zones',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('zones', (registry) => {
      registry.engine('explorer', {
        name: 'exact',
        summary: 'The exact timed state graph, by order-free or ordered zones.',
        default: true,
        load: async () => ({
          explore: (await import('./explore.ts')).explore,
          decide: (await import('./saturation/decide.ts')).decide,
          focus: (await import('./projection.ts')).exploreProjection,
        }),
      });
      registry.engine('verifier', {
        name: 'exact',
        summary: 'The exact timed check of a design that is closed with its specification.',
        load: async () => ({ verify: (await import('./verify.ts')).verify }),
      });
      registry.engine('orderingVerifier', {
        name: 'monitors',
        summary: 'A search with delays ignored, in which one monitor holds each ordering.',
        default: true,
        load: async () => (await import('./orderings/verifier.ts')).orderingVerifier,
      });
      registry.engine('verifier', {
        name: 'stabilisation',
        summary: 'A fast conservative check that keeps inner nets out of the state space.',
        load: async () => ({ verify: (await import('./hazards/stabilisation.ts')).verifyByStabilisation }),
      });
      registry.engine('verifier', {
        name: 'symbolic',
        summary: 'A conservative check with one symbolic state for each state of the specification.',
        load: async () => ({ verify: (await import('./hazards/symbolic.ts')).verifySymbolically }),
      });
    });
  },
});
