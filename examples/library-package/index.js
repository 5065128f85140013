import { definePlugin } from 'rubato-eda';

/** @type {import('rubato-eda').LibraryDefinition} */
const tiny = {
  cells: [
    { name: 'INV', area: 2, function: '~A', delay: [1, 2] },
    { name: 'BUF', area: 4, function: 'A', delay: [2, 3] },
    { name: 'NAND2', area: 4, function: '~(A & B)', delay: [1, 3] },
    { name: 'NOR2', area: 4, function: '~(A | B)', rise: [2, 3], fall: [1, 2] },
  ],
  gcFamilies: [
    {
      delays: [
        [2, 3],
        [2, 4],
      ],
      area: { base: 6, perTransistor: 1 },
    },
  ],
};

export default definePlugin({
  name: 'tiny',
  apiVersion: 1,
  apply(hooks) {
    hooks.register.tap('tiny', (registry) =>
      registry.extension('library', {
        name: 'tiny',
        summary: 'Four gates, and gC stacks up to 2 high',
        load: () => tiny,
      }),
    );
  },
});
