import { expect, test } from 'vitest';
import { passing, run } from '../../../support/flows.js';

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
