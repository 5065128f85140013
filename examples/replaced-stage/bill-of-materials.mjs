import { definePlugin, defineStage, z } from 'rubato-eda';

const bill = defineStage({
  name: 'emit',
  summary: 'Count the cells of each type',
  needs: ['netlist'],
  gives: [],
  options: z.object({}),
  run({ netlist }) {
    const cells = netlist.gates.flatMap(({ cell }) => cell ?? []).sort();
    const counts = [...new Set(cells)].map((name) => [name, cells.filter((cell) => cell === name).length]);
    return { files: { 'bill.json': JSON.stringify(Object.fromEntries(counts), null, 2) } };
  },
});

export default definePlugin({
  name: 'bill-of-materials',
  apiVersion: 1,
  apply(hooks) {
    hooks.stage.tap('bill-of-materials', (stage) => (stage.name === 'emit' ? bill : stage));
  },
});
