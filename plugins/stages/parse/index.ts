import { boundsOption, definePlugin, defineStage, z } from 'rubato-eda';

const parse = defineStage({
  name: 'parse',
  summary: 'Reads the specification, in the format that its extension names.',
  needs: ['source'],
  gives: ['spec', 'net'],
  options: z.strictObject({
    format: z.string().optional().describe('The format, named by its extension, whatever the file is called.'),
    includePath: z
      .union([z.string(), z.array(z.string())])
      .default([])
      .describe('Folders to search for an included file that is not beside the one that includes it.'),
    inputDelay: boundsOption.optional().describe('The delay of every input edge, in a file that states no delays.'),
    outputDelay: boundsOption.optional().describe('The delay of every output edge, in a file that states no delays.'),
    internalDelay: boundsOption.optional().describe('Likewise for internal signals; by default, outputDelay.'),
    dummyDelay: boundsOption.optional().describe('Likewise for dummy transitions.'),
  }),
  metrics: {
    'parse.signals': { summary: 'Signals of the specification.', unit: 'signals', better: 'neither' },
    'parse.places': { summary: 'Places of its net.', unit: 'places', better: 'neither' },
    'parse.transitions': { summary: 'Transitions of its net.', unit: 'transitions', better: 'neither' },
  },
  async run({ source }, options, context) {
    const { readSpecification } = await import('./read-specification.ts');
    const { net, diagnostics } = await readSpecification(source, options, context);
    const metrics = {
      'parse.signals': net.signals.length,
      'parse.places': net.places.length,
      'parse.transitions': net.transitions.length,
    };
    return { artifacts: { spec: net, net }, metrics, diagnostics };
  },
});

export default definePlugin({
  name: 'parse',
  apiVersion: 1,
  codes: {
    'parse.unknown-initial-value': 'The file states no initial value for a signal, and its behaviour shows none.',
    'parse.defaults-unused': 'Default delays were given for a file that states delays of its own.',
  },
  apply(hooks) {
    hooks.register.tap('parse', (registry) => {
      registry.stage(parse);
    });
  },
});
