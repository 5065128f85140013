import { definePlugin } from 'rubato-eda';

export default definePlugin({
  name: 'liberty',
  apiVersion: 1,
  codes: {
    'library.incomplete': 'A state table has no row for some values.',
  },
  apply(hooks) {
    hooks.register.tap('liberty', (registry) => {
      for (const name of ['lib', 'liberty']) {
        registry.extension('libraryFormat', {
          name,
          summary: 'Liberty, with latches and state tables',
          load: async () => (await import('./read.ts')).libertyFormat,
        });
      }
    });
  },
});
