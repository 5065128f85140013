// The libraries that model no real process.
import { definePlugin } from 'rubato-eda';

const cells = () => import('./cells.ts');

export default definePlugin({
  name: 'generic',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('generic', (registry) => {
      registry.extension('library', {
        name: 'gc',
        summary: 'Gates, C-elements, mutexes, WAITs and generalized C-elements up to 4 high; models no real process',
        load: async () => (await cells()).gcLibrary(4),
      });
      for (const height of [2, 3]) {
        registry.extension('library', {
          name: `gc${height}`,
          summary: `The cells of gc with stacks up to ${height} high`,
          load: async () => (await cells()).gcLibrary(height),
        });
      }
      registry.extension('library', {
        name: 'gates',
        summary: 'The combinational cells of gc',
        load: async () => (await cells()).gateLibrary(4),
      });
    });
  },
});
