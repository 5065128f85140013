import { boundsOption, declareStage, z } from 'rubato-eda';

export const netlistStage = declareStage({
  name: 'netlist',
  summary: 'Read the circuit of --netlist, in the format that its extension names',
  needs: ['netlistSource', 'spec', 'library'],
  gives: ['netlist'],
  engines: ['timer'],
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
});
