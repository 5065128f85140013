import { definePlugin, type SpecFormat } from 'rubato-eda';

const FORMATS = {
  g: 'Signal transition graphs of petrify, Workcraft and SIS, with delays as #@ annotations.',
  lpn: 'Timed nets of ATACS.',
  sg: 'State graphs of petrify.',
};

async function load(): Promise<SpecFormat> {
  const [{ readStg }, { writeStg }] = await Promise.all([import('./read.ts'), import('./write.ts')]);
  return { read: readStg, write: writeStg };
}

export default definePlugin({
  name: 'stg',
  apiVersion: 1,
  codes: {
    'stg.syntax': 'A line is no directive, arc or annotation.',
    'stg.bad-name': 'A name holds a character that the format reserves.',
    'stg.undeclared': 'An edge, a guard or an initial value names a signal that is not declared.',
    'stg.redeclared': 'A name is declared as two different things.',
    'stg.bad-arc': 'An arc joins two places, or is annotated in a way that has no single meaning.',
    'stg.bad-delay': 'A delay is out of range, or its bounds are in the wrong order.',
    'stg.bad-marking': 'The marking names a place that does not exist, or puts two tokens on one.',
    'stg.no-marking': 'The file has no marking, and none follows from the initial values.',
    'stg.marking-inferred': 'The file has no marking, and one was found from the initial values.',
    'stg.bad-initial-state': 'The initial values do not fit the signals, or contradict each other.',
    'stg.isolated-place': 'A marked place has no arcs.',
    'stg.doubtful-place': 'A name is taken for a place, though it looks like an edge or no arc leaves it.',
    'stg.never-fires': 'A transition has no input place.',
    'stg.unsupported':
      'The file uses variables, assignments, arc weights or edges such as `a*`, which the timed model lacks.',
    'stg.ignored': 'Part of the file has no effect in Rubato.',
  },
  apply(hooks) {
    hooks.register.tap('stg', (registry) => {
      for (const [name, summary] of Object.entries(FORMATS)) registry.extension('specFormat', { name, summary, load });
    });
  },
});
