import { declareStage, limitOptions, questionOptions, z } from 'rubato-eda';

export const techmapStage = declareStage({
  name: 'techmap',
  summary: 'Cover the equations with cells, verify with their real delays, and repair what fails',
  needs: ['spec', 'subject', 'library'],
  gives: ['netlist'],
  engines: ['verifier', 'timer', 'analyser', 'solver'],
  rerunsFrom: 'explore',
  optionsFrom: 'verify',
  options: z.object({
    model: z
      .enum(['timed', 'speed-independent'])
      .default('timed')
      .describe(
        "What the netlist must be right for: the library's delays, or any delays of its cells, inverters included.",
      ),
    effort: z
      .number()
      .positive()
      .default(1)
      .describe(
        'For `speed-independent`, `period` and the strategy `single-cells`: scales how many insertions of signals are tried.',
      ),
    objective: z
      .enum(['area', 'delay', 'period'])
      .default('area')
      .describe(
        'What to minimise among mappings that are equally safe: the area, the delay of each signal, or the cycle period.',
      ),
    repair: z
      .boolean()
      .default(true)
      .describe('Weigh hazards, verify and repair. Otherwise the cheapest cover is taken as it is.'),
    margin: z
      .number()
      .min(0)
      .max(1)
      .default(0)
      .describe(
        'The least `signoff.margin` to repair for, with no assumption on the environment. Mapping fails below it.',
      ),
    attempts: z.int().min(1).default(150).describe('The most verifications for each way of repairing.'),
    assumptions: z
      .enum(['last', 'freely'])
      .default('last')
      .describe(
        'Whether to spend area to avoid assumptions on the environment, or to count on a slow one from the start.',
      ),
    strategies: z
      .array(z.string())
      .optional()
      .describe('The ways of repairing to try, in order. By default all that are registered, the bundled ones first.'),
    ...questionOptions,
    reset: z
      .string()
      .regex(/^[A-Za-z_]\w*$/)
      .optional()
      .describe('The name of a reset input to add, which brings every net to its initial value.'),
    resetActive: z.enum(['high', 'low']).default('high').describe('The level at which it resets.'),
    release: z
      .boolean()
      .default(false)
      .describe('Also repair the release of the reset, and find how long the environment must wait after it.'),
    cellsOnly: z
      .boolean()
      .default(false)
      .describe(
        'Build constants from tie cells and plain wires from buffers, and fail without a mutex or a WAIT that is needed.',
      ),
    maxStates: limitOptions.maxStates
      .unwrap()
      .default(1_000_000)
      .describe('Stop repairing when one verification needs more states.'),
    maxMegabytes: limitOptions.maxMegabytes.unwrap().default(1000).describe('Likewise for its memory.'),
  }),
  metrics: {
    'techmap.area': { summary: 'The area of all cells', unit: "the library's", better: 'lower' },
    'techmap.period': {
      summary: 'The mean cycle period in a short simulation, if every input has a mean delay or it is the objective',
      unit: 'time units',
      better: 'lower',
    },
    'techmap.cells': { summary: 'Cells', unit: 'cells', better: 'lower' },
    'techmap.padding': { summary: 'Those of the cells that only add delay', unit: 'cells', better: 'lower' },
    'techmap.mutexes': { summary: 'Mutexes, if any were placed', unit: 'cells', better: 'lower' },
    'techmap.waits': { summary: 'WAIT elements, if any were placed', unit: 'cells', better: 'lower' },
    'techmap.delay': {
      summary: 'The longest delay from a signal to a signal that it drives',
      unit: 'time units',
      better: 'lower',
    },
    'techmap.minDelay': { summary: 'The shortest such delay', unit: 'time units', better: 'neither' },
    'techmap.attempts': { summary: 'Verifications that mapping took', unit: 'runs', better: 'neither' },
  },
});

export const releaseStage = declareStage({
  name: 'release',
  summary: 'Check that the circuit can be built as it is, and verify that it starts from its reset',
  needs: ['spec', 'netlist', 'library'],
  gives: ['release'],
  inspects: ['netlist'],
  engines: ['verifier', 'timer'],
  optionsFrom: 'verify',
  options: z.object({
    cellsOnly: z.boolean().default(false).describe('Fail unless every gate is an instance of a library cell.'),
    overloads: z
      .enum(['warn', 'fail'])
      .default('warn')
      .describe("What to do if a net is beyond the library's limits on slew or load."),
    ...questionOptions,
    ...limitOptions,
  }),
  metrics: {
    'release.wait': {
      summary: 'The time for which the environment must wait after the release',
      unit: 'time units',
      better: 'lower',
    },
  },
});
