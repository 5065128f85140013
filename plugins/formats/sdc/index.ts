import { definePlugin } from 'rubato-eda';

export default definePlugin({
  name: 'sdc',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('sdc', (registry) => {
      registry.extension('constraintsFormat', {
        name: 'sdc',
        summary: 'Synopsys Design Constraints, for place and route',
        load: async () => ({ write: (await import('./sdc.ts')).writeSdc }),
      });
      registry.extension('constraintsFormat', {
        name: 'opensta',
        summary: 'signoff.tcl, with which OpenSTA checks the orderings, forks and bounds',
        load: async () => ({ file: 'signoff.tcl', write: (await import('./signoff.ts')).writeSignoff }),
      });
    });
  },
});
