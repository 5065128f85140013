import { declareStage, limitOptions, timingOption, z } from 'rubato-eda';

export const exploreStage = declareStage({
  name: 'explore',
  summary: 'Find every reachable state, and check the specification',
  needs: ['net'],
  gives: ['net', 'graph'],
  mayGive: ['graph'],
  engines: ['explorer'],
  options: z.object({
    timing: timingOption,
    zones: z.enum(['auto', 'order-free', 'ordered']).default('auto').describe('The kind of zones. All are exact.'),
    arbitration: z
      .enum(['refuse', 'allow'])
      .default('refuse')
      .describe('Whether an output may be withdrawn by another, as at a mutex, or by an input, as at a WAIT.'),
    edgesUpTo: z.int().positive().optional().describe('Keep no edges of a graph with more states, to save memory.'),
    foresight: z
      .boolean()
      .default(false)
      .describe('Give up early if a count or an estimate shows that the search would reach a limit.'),
    symbolic: z
      .enum(['never', 'faults', 'verdict'])
      .default('never')
      .describe(
        'If an untimed net has too many states to list: whether to look for its faults by decision diagrams, or also to pass it so, with no graph.',
      ),
    ...limitOptions,
  }),
  metrics: {
    'explore.states': {
      summary: 'Reachable pairs of marking and signal values, with latched guards',
      unit: 'states',
      better: 'neither',
      ofInput: true,
    },
    'explore.codes': { summary: 'Distinct signal vectors', unit: 'codes', better: 'neither', ofInput: true },
    'explore.zones': {
      summary: 'Zones stored; none for an untimed net',
      unit: 'zones',
      better: 'neither',
      ofInput: true,
    },
    'csc.conflicts': {
      summary: 'Codes of the specification whose states disagree on an output',
      unit: 'codes',
      better: 'lower',
      ofInput: true,
    },
  },
});
