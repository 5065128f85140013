// Flows whose stages only copy text about, so that thousands of commands run in a minute.
// A specification is a word, which decides the status, and a number, which shows in every file that is made of it.

const PLUGIN = `
import { InputError, LimitError, z } from 'rubato-eda';

const stage = (name, more, run) => ({ name, summary: name, needs: ['source'], gives: [], options: z.object({}), ...more, run });
const write = (text, ...names) => ({ files: Object.fromEntries(names.map((name) => [name, name + ' of ' + text])) });

const stages = [
  stage('judge', { uses: ['netlistSource'], options: z.object({ file: z.string().optional(), kind: z.string().default('') }) },
    async ({ source: { text } }, { file }, context) => {
      if (file) await context.read(file, { option: 'file' });
      if (text.startsWith('limit')) throw new LimitError({ code: 'toy.limit', message: 'too big' });
      if (text.startsWith('fail')) return { diagnostics: [{ severity: 'error', code: 'toy.fail', message: 'wrong' }] };
      if (!text.startsWith('pass')) throw new InputError({ code: 'toy.error', message: 'no specification' });
      return write(text, 'spec.g');
    }),
  stage('assume', {}, ({ source }) => write('a check, ' + source.text, 'constraints.json', 'measures.txt')),
  stage('make', { ships: ['source'], options: z.object({ parts: z.array(z.string()) }), metrics: { 'make.size': { summary: '', unit: '', better: 'lower' } } },
    ({ source }, { parts }) => ({ ...write(source.text, ...parts), metrics: { 'make.size': 1 } })),
];

const inline = {
  async run({ module, orders, done }) {
    const { default: runOrder } = await import(module);
    for (const [index, order] of orders.entries()) done(index, await runOrder(order));
  },
};

export default {
  name: 'toy',
  apiVersion: 1,
  apply: (hooks) => hooks.register.tap('toy', (registry) => {
    for (const each of stages) registry.stage(each);
    registry.extension('executor', { name: 'inline', summary: 'In this process', load: () => inline });
  }),
};
`;

const big = { judge: null, make: { with: { parts: ['circuit.v', 'cells.v', 'constraints.json'] } } };
const matrix = { 'judge.kind': ['x', 'y'] };

const FLOWS = {
  check: { stages: { judge: null } },
  verify: { stages: { judge: null, assume: null } },
  big: { stages: big },
  small: { stages: { judge: null, make: { with: { parts: ['circuit.v'] } } } },
  sweep: { stages: big, matrix },
  best: { stages: big, matrix, best: 'make.size' },
};

export const TOY_FILES = {
  'toy.mjs': PLUGIN,
  ...Object.fromEntries(
    Object.entries(FLOWS).map(([name, flow]) => [
      `${name}.yaml`,
      JSON.stringify({ plugins: ['./toy.mjs'], unverified: 'allow', ...flow }),
    ]),
  ),
};
