import { definePlugin, defineStage, z } from 'rubato-eda';
import { namesRead } from 'rubato-eda/model';

const fanout = defineStage({
  name: 'fanout',
  summary: 'Count the gates that read each net',
  needs: ['netlist'],
  gives: [],
  options: z.object({
    warnAbove: z.int().positive().default(4).describe('Warn of a net with more readers.'),
  }),
  metrics: {
    'fanout.max': { summary: 'The most readers of one net', unit: 'gates', better: 'lower' },
  },
  run({ netlist }, { warnAbove }) {
    const readers = new Map();
    for (const net of netlist.gates.flatMap(namesRead)) readers.set(net, (readers.get(net) ?? 0) + 1);
    const heavy = [...readers].filter(([, count]) => count > warnAbove);
    return {
      metrics: { 'fanout.max': Math.max(0, ...readers.values()) },
      diagnostics: heavy.map(([net, count]) => ({
        severity: 'warning',
        code: 'fanout.heavy',
        message: `${count} gates read ${net}`,
      })),
      files: { 'fanout.json': JSON.stringify([...readers]) },
    };
  },
});

export default definePlugin({
  name: 'fanout',
  apiVersion: 1,
  codes: { 'fanout.heavy': 'A net has many readers.' },
  apply(hooks) {
    hooks.register.tap('fanout', (registry) => registry.stage(fanout));
  },
});
