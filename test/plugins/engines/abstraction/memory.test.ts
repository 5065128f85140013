import { expect, test } from 'vitest';
import { verifyOnce } from '../../../../plugins/engines/abstraction/memory.ts';
import { verify } from '../../../../plugins/engines/zones/verify.ts';
import { buildNet, buildNetlist } from '../../../support/nets.js';

function follower(a, b, change = {}) {
  const spec = buildNet({
    inputs: a,
    outputs: b,
    arcs: [`${a}+ ${b}+`, `${b}+ ${a}- [5,9]`, `${a}- ${b}-`, `${b}- ${a}+ * [5,9]`],
  });
  const gates = [
    { output: b, function: a, delay: [1, 2] },
    { output: 'n', function: `~${a}`, initial: 1, delay: [1, 2], ...change },
  ];
  return { spec, netlist: buildNetlist(spec, gates) };
}

test('a block is searched again only if more than its names have changed', () => {
  let searches = 0;
  const counting = {
    verify(design, options) {
      searches++;
      return verify(design, options);
    },
  };
  const statusOf = (design) => [verifyOnce(counting, design, {}).status, searches];
  expect(statusOf(follower('a', 'b'))).toEqual(['pass', 1]);
  expect(statusOf(follower('x', 'y'))).toEqual(['pass', 1]);
  expect(statusOf(follower('x', 'y', { delay: [1, 20] }))).toEqual(['fail', 2]);
  expect(statusOf(follower('x', 'y', { function: '~y' }))).toEqual(['pass', 3]);
});
