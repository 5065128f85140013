import { declareStage, limitOptions, z } from 'rubato-eda';

const { maxStates, maxMegabytes } = limitOptions;

export const orderingsStage = declareStage({
  name: 'orderings',
  summary: 'Find the races and forks under which a verified netlist is right for any delays',
  needs: ['spec', 'netlist', 'verdict'],
  uses: ['library', 'release'],
  gives: ['constraints'],
  engines: ['orderingVerifier', 'timer'],
  ships: ['netlist'],
  companions: ['constraints.json', 'constraints.sdc'],
  options: z.object({
    forks: z.boolean().default(true).describe('Also find the branches of nets that must not be slow.'),
    response: z
      .number()
      .min(0)
      .optional()
      .describe(
        'For a fork that races an input with no lower bound: the least time that the input takes. By default that of the fastest gate.',
      ),
    maxOrderings: z.int().positive().default(500).describe('Give bounds in their place beyond this many orderings.'),
    // The states are searched again for each few orderings, so each search must take no more than seconds.
    maxStates: maxStates.unwrap().default(1_000_000).describe('Give bounds in their place beyond this many states.'),
    // About half a minute of searching.
    maxTotalStates: z
      .int()
      .positive()
      .default(5_000_000)
      .describe('Start no further search beyond this many states in all. Without a proof by then, give bounds.'),
    maxMegabytes,
    nanoseconds: z
      .number()
      .positive()
      .optional()
      .describe("The time unit of the specification, for the SDC file. By default a Liberty library's, or else 0.01."),
  }),
  metrics: {
    'orderings.count': { summary: 'Races that the gates must win', unit: 'orderings', better: 'lower' },
    'orderings.slack': { summary: 'The least slack among them, at any corner', unit: 'time units', better: 'higher' },
    'orderings.forks': { summary: 'Races that branches of nets must win', unit: 'orderings', better: 'lower' },
    'orderings.states': { summary: 'States of the proof under the orderings', unit: 'states', better: 'neither' },
  },
});

export const independenceStage = declareStage({
  name: 'independence',
  summary: 'Tell whether the netlist is speed-independent',
  needs: ['spec', 'netlist'],
  uses: ['verdict'],
  gives: [],
  engines: ['orderingVerifier'],
  options: z.object({
    // This many take a fraction of a second, which a remark beside the proof is worth.
    maxStates: maxStates.unwrap().default(100_000).describe('Leave the question open beyond this many states.'),
  }),
  metrics: {
    'independence.holds': {
      summary: '1 if the netlist is right for any delays of its gates, and 0 if not',
      unit: 'flag',
      better: 'higher',
    },
  },
});
