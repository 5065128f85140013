import { boundsOption, definePlugin, defineStage, type NetlistFormat, type StageResult, z } from 'rubato-eda';

export const netlistStage = defineStage({
  name: 'netlist',
  summary: 'Read the circuit of --netlist, in the format that its extension names',
  needs: ['netlistSource', 'spec', 'library'],
  gives: ['netlist'],
  options: z.object({
    top: z.string().optional().describe('The top module. By default, the one that no other instantiates.'),
    nanoseconds: z
      .number()
      .positive()
      .optional()
      .describe(
        "The specification's time unit, for Verilog with a `timescale`. Unset: that of a Liberty library, or else 1.",
      ),
    delays: z
      .record(z.string(), z.union([boundsOption, z.strictObject({ rise: boundsOption, fall: boundsOption })]))
      .default({})
      .describe('Delays by the name of a net, an instance or a cell, where `*` matches any text. Later entries win.'),
    forks: z
      .array(z.strictObject({ net: z.string(), to: z.string(), delay: boundsOption.default([0, Infinity]) }))
      .default([])
      .describe(
        'Branches of wires that have a delay, as `{ net, to, delay }`, where `to` is the output of the gate that reads it.',
      ),
    assumptions: z.string().optional().describe('A netlist.json whose environment and gate delays to take over.'),
  }),
  metrics: { 'netlist.gates': { summary: 'Gates of the circuit', unit: 'gates', better: 'neither' } },
  run: async (inputs, options, context): Promise<StageResult> =>
    (await import('./stage.ts')).readNetlist(inputs, options, context),
});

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
  name: 'netlist',
  apiVersion: 1,
  codes: {
    'netlist.syntax': 'The netlist cannot be read.',
    'netlist.invalid': 'A net, a port or a delay of the netlist is not well defined.',
    'netlist.unsupported': 'The netlist uses behavioural Verilog.',
    'netlist.too-big': 'The netlist nests too deeply, or expands to too many gates.',
    'netlist.unknown-cell': 'An instance names neither a module of the file nor a cell of the library.',
    'netlist.cell': 'A gate is not what its cell is in the library, or cannot be compared with it.',
    'netlist.ports': 'The ports of the netlist, or their directions, are not those of the specification.',
    'netlist.width': 'A value is cut or extended to fit where it goes, or a vector shares one delay.',
    'netlist.timescale': 'Delays were scaled or rounded by their timescale.',
    'netlist.pin-expression': 'An expression on a pin is a gate of its own.',
    'netlist.alias': 'Plain assignments of one net to another were taken as wires.',
    'netlist.remark': 'Comments of the netlist state assumptions.',
    'netlist.initial-state': 'An initial value is not settled, or contradicts the specification.',
    'netlist.ignored': 'Part of the netlist has no effect on verification.',
    'netlist.no-match': 'An option names no gate or wire of the netlist.',
  },
  apply(hooks) {
    hooks.register.tap('netlist', (registry) => {
      registry.stage(netlistStage);
      for (const [names, summary, load] of FORMATS)
        for (const name of names) registry.extension('netlistFormat', { name, summary, load });
    });
  },
});
