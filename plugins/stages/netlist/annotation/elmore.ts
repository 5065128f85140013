// Elmore delays of a network of resistors and capacitors. In a tree, each is an upper bound on the time by which a node
// follows the root, for any edge that only rises or only falls.
import type { WireNetwork } from 'rubato-eda';

/** An ohm times a picofarad, in ns. */
const NANOSECONDS = 1e-3;

/**
 * The delay in ns to each node that the root reaches. Of `total` pF, whatever lies on no such node is taken to lie at the
 * end of every path. So is all of it where the resistors form a loop, which bounds the delay there too.
 */
export function elmoreDelays(
  root: string,
  { resistors, capacitors }: Omit<WireNetwork, 'terminals'>,
  total: number,
): Map<string, number> {
  const neighbours = new Map<string, [node: string, ohms: number][]>();
  for (const { nodes, ohms } of resistors) {
    for (const [from, to] of [nodes, nodes.toReversed()])
      neighbours.get(from)?.push([to, ohms]) ?? neighbours.set(from, [[to, ohms]]);
  }
  const tree = new Map([[root, { parent: root, ohms: 0, downstream: 0 }]]);
  for (const [parent] of tree) {
    for (const [node, ohms] of neighbours.get(parent) ?? [])
      if (!tree.has(node)) tree.set(node, { parent, ohms, downstream: 0 });
  }
  const hasLoop = resistors.filter(({ nodes }) => tree.has(nodes[0])).length >= tree.size;
  let unplaced = total;
  for (const { node, picofarads } of hasLoop ? [] : capacitors) {
    const branch = tree.get(node);
    if (!branch) continue;
    branch.downstream += picofarads;
    unplaced -= picofarads;
  }
  for (const { parent, downstream } of [...tree.values()].slice(1).reverse()) {
    const above = tree.get(parent);
    if (above) above.downstream += downstream;
  }
  const delays = new Map<string, number>();
  for (const [node, { parent, ohms, downstream }] of tree)
    delays.set(node, (delays.get(parent) ?? 0) + ohms * (downstream + Math.max(0, unplaced)) * NANOSECONDS);
  return delays;
}
