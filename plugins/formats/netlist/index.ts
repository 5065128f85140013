import { definePlugin, type NetlistFormat } from 'rubato-eda';

const FORMATS: readonly [string[], string, () => Promise<NetlistFormat>][] = [
  [
    ['v', 'sv'],
    'Structural and assign Verilog',
    async () => ({ read: (await import('./verilog/read.ts')).readVerilog }),
  ],
  [['prs'], 'Production rules', async () => ({ read: (await import('./rules.ts')).readRules })],
  [['acc'], 'Netlists of ATACS', async () => ({ read: (await import('./acc.ts')).readAcc })],
  [
    ['json'],
    "Rubato's netlist.json",
    async () => ({
      read: async (source, setting) => (await import('./read-json.ts')).readNetlistJson(source, setting),
      write: (await import('./write-json.ts')).writeNetlistJson,
    }),
  ],
];

export default definePlugin({
  name: 'netlist-formats',
  apiVersion: 1,
  codes: {
    'netlist.syntax': 'The netlist cannot be read.',
    'netlist.invalid': 'A net, a port or a delay of the netlist is not well defined.',
    'netlist.unsupported': 'The netlist uses behavioural Verilog.',
    'netlist.too-big': 'The netlist nests too deeply, or expands to too many gates.',
    'netlist.unknown-cell': 'An instance names neither a module of the file nor a cell of the library.',
    'netlist.ports': 'The ports of the netlist, or their directions, are not those of the specification.',
    'netlist.width': 'A value is cut or extended to fit where it goes, or a vector shares one delay.',
    'netlist.timescale': 'Delays were scaled or rounded by their timescale.',
    'netlist.pin-expression': 'An expression on a pin is a gate of its own.',
    'netlist.alias': 'Plain assignments of one net to another were taken as wires.',
    'netlist.remark': 'Comments of the netlist state assumptions.',
    'netlist.initial-state': 'An initial value is not settled, or contradicts the specification.',
    'netlist.ignored': 'Part of the netlist has no effect on verification.',
  },
  apply(hooks) {
    hooks.register.tap('netlist-formats', (registry) => {
      for (const [names, summary, load] of FORMATS)
        for (const name of names) registry.extension('netlistFormat', { name, summary, load });
    });
  },
});
