import { expect, test } from 'vitest';
import { passing, run } from '../../../support/flows.js';
import { pluginOf } from '../../../support/tiny.js';

const INPUTS = ['a', 'b', 'c', 'd', 'e'];
const arcs = INPUTS.flatMap((x) => [`${x}+ y+`, `y+ ${x}-`, `${x}- y-`, `y- ${x}+`]);
const WIDE_JOIN = `.inputs ${INPUTS.join(' ')}\n.outputs y\n.graph\n${arcs.join('\n')}\n.marking {${INPUTS.map((x) => `<y-,${x}+>`).join(' ')}}\n`;

test.each([
  ['structural', 2],
  ['structural', 3],
  ['resynthesis', 2],
  ['resynthesis', 3],
])('the %s method brings a five-way join down to fan-in %i', async (method, fanIn) => {
  const { files, metrics } = await passing(
    run('map', WIDE_JOIN, { 'decompose.method': method, 'decompose.fanIn': fanIn }),
  );
  const products = JSON.parse(files['netlist.json']).gates.flatMap((gate) =>
    [gate.function, gate.set, gate.reset].flatMap((text) => text?.split('|') ?? []),
  );
  expect(Math.max(...products.map((text) => text.split('&').length))).toBeLessThanOrEqual(fanIn);
  expect(metrics['decompose.signals'] > 0).toBe(method === 'resynthesis');
});

const resynthesisWith = async (role, load) => {
  const plugins = [pluginOf((registry) => registry.engine(role, { name: 'own', summary: '', default: true, load }))];
  const set = { 'decompose.method': 'resynthesis', 'decompose.fanIn': 2 };
  return (await passing(run('map', WIDE_JOIN, set, { plugins }))).metrics['decompose.signals'];
};

test("resynthesis calls the method split of a plugin's coder, which can call the bundled one", async () => {
  const splittingAbove = (fanIn) => async (context) => {
    const bundled = await context.engine('coder', 'insertion');
    return { ...bundled, split: (net) => bundled.split(net, fanIn) };
  };
  expect(await resynthesisWith('coder', splittingAbove(5))).toBe(0);
  expect(await resynthesisWith('coder', splittingAbove(4))).toBeGreaterThan(0);
});

test("a plugin's splitter chooses among the signals that the coder offers", async () => {
  const takingOne = async (context) => {
    const synthesiser = await context.engine('synthesiser');
    return {
      split({ original, candidates }) {
        const offered = candidates(original, { signal: 'own', before: new Set(['y']), count: 10 });
        expect(offered.length).toBeLessThanOrEqual(10);
        const { net, graph } = offered.map((each) => each.insert()).find(Boolean);
        return { net, graph, logic: synthesiser.synthesise(net, graph) };
      },
    };
  };
  expect(await resynthesisWith('splitter', takingOne)).toBe(1);
});
