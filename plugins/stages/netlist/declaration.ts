import { boundsOption, declareStage, z } from 'rubato-eda';

export const netlistStage = declareStage({
  name: 'netlist',
  summary: 'Read the circuit of --netlist, in the format that its extension names',
  needs: ['netlistSource', 'spec', 'library'],
  uses: ['files'],
  gives: ['netlist'],
  engines: ['timer'],
  options: z.object({
    from: z
      .string()
      .optional()
      .describe(
        'A file that an earlier stage wrote, to read in place of --netlist. `spef`, `sdf` and `assumptions` then name such files too.',
      ),
    top: z.string().optional().describe('The top module. By default, the one that no other instantiates.'),
    nanoseconds: z
      .number()
      .positive()
      .optional()
      .describe(
        "The specification's time unit, for SDF and for Verilog with a `timescale`. Unset: that of a Liberty library, or else 1.",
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
    spef: z.string().optional().describe('A SPEF file, whose wires load the cells at every corner.'),
    sdf: z.string().optional().describe('An SDF file, with the delays of wires, and of cells at the first corner.'),
    reset: z.string().optional().describe('The reset port. The initial state is then the one that it brings about.'),
    resetActive: z
      .enum(['high', 'low'])
      .optional()
      .describe('The level at which that port resets. Unset: as the file says, or else high.'),
    resetWait: z
      .number()
      .min(0)
      .max(1e9)
      .optional()
      .describe(
        'For `signoff`: the least time from its release to the start of the environment; at 0 they coincide. Unset: as `assumptions` says.',
      ),
    tie: z
      .record(z.string(), z.literal([0, 1]))
      .default({})
      .describe('Values for ports that the specification lacks, as `{ NAME: 0 or 1 }`.'),
    assumptions: z.string().optional().describe('A netlist.json whose environment and gate delays to take over.'),
    strict: z
      .boolean()
      .default(false)
      .describe(
        'Check a reset that the file declares as if `reset` named it, and take no gate delays from `assumptions`.',
      ),
  }),
  metrics: { 'netlist.gates': { summary: 'Gates of the circuit', unit: 'gates', better: 'neither' } },
  wire: ({ from }) =>
    from === undefined ? {} : { needs: ['files', 'spec', 'library'], ships: ['netlist'], readsBack: true },
});
