import { definePlugin } from 'rubato-eda';

export default definePlugin({
  name: 'pnml',
  apiVersion: 1,
  codes: {
    'pnml.syntax': 'The file is not well-formed XML, or holds no place/transition net.',
    'pnml.invalid': 'An arc, a marking or an annotation does not fit a 1-safe net of signal edges.',
    'pnml.ignored': 'An element of the file has no effect in Rubato.',
    'pnml.kinds-assumed': 'The file does not say which signals are inputs.',
  },
  apply(hooks) {
    hooks.register.tap('pnml', (registry) => {
      registry.extension('specFormat', {
        name: 'pnml',
        summary: 'Place/transition nets in PNML, with signals and delays as tool-specific elements.',
        load: async () => ({
          read: (await import('./read.ts')).readPnml,
          write: (await import('./write.ts')).writePnml,
        }),
      });
    });
  },
});
