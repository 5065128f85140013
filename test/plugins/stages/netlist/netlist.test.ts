import { expect, test } from 'vitest';
import { passing, runOnNetlist } from '../../../support/flows.js';

const BUFFER = '.inputs r\n.outputs k\n.graph\nr+ k+\nk+ r-\nr- k-\nk- r+\n.marking {<k-,r+>}\n';
const verify = (spec, name, text, set, more) => runOnNetlist('verify', spec, { [name]: text, ...more }, set);
const buffer = (body) => `module m (r, k); input r; output k;\n${body}\nendmodule\n`;

test('a delay on one branch of a fork can break a circuit', async () => {
  const text = buffer('wire n; assign n = ~r; assign k = r & ~n;');
  const spec = BUFFER.replace('k- r+', 'k- r+ #@ [10,20]');
  const delays = { 'netlist.delays': { '*': [1, 2] } };
  await passing(verify(spec, 'a.v', text, delays));
  const forked = { ...delays, 'netlist.forks': [{ net: 'r', to: 'n', delay: [0, 30] }] };
  expect((await verify(spec, 'a.v', text, forked)).status).toBe('fail');
});
