// Chooses where to break the loops of a netlist, since static timing analysis needs an acyclic graph. Connections are
// taken one by one, and one that would close a loop is cut. Invariant: the connections that are kept have no loop.
import type { CellGate } from './circuit.ts';

/** Whether the connection from a net to a gate should be cut only if no other will do. */
export type IsSpared = (net: string, gate: string) => boolean;

const netsRead = ({ inputs }: CellGate): string[] => inputs.filter(({ isRead }) => isRead).map(({ net }) => net);

/**
 * One connection into each gate that a port can reach, which together make a tree. A timer takes the output of a gate
 * with every arc cut for an ideal edge, and would find the gates after it too fast.
 */
function spanningTree(cells: readonly CellGate[], isSpared: IsSpared): Map<string, string> {
  const readers = new Map<string, string[]>();
  for (const cell of cells) {
    for (const net of netsRead(cell)) readers.set(net, [...(readers.get(net) ?? []), cell.gate.output]);
  }
  const driven = new Set(cells.map(({ gate }) => gate.output));
  const ports = [...readers.keys()].filter((net) => !driven.has(net));
  const leaving = (net: string): [string, string][] => (readers.get(net) ?? []).map((gate) => [net, gate]);
  // A connection from a port lies on no loop, so it costs no other its place.
  const first = ports.flatMap(leaving);
  const later: [string, string][] = [];
  const tree = new Map<string, string>();
  for (let next = first.shift(); next; next = first.shift() ?? later.shift()) {
    const [net, gate] = next;
    if (tree.has(gate)) continue;
    tree.set(gate, net);
    for (const connection of leaving(gate)) (isSpared(...connection) ? first : later).push(connection);
  }
  return tree;
}

/** For the output of each gate, the nets into it that are cut. */
export function feedbackInputs(cells: readonly CellGate[], isSpared: IsSpared): Map<string, Set<string>> {
  const readers = new Map<string, string[]>();
  const fanoutCone = (from: string): Set<string> => {
    const found = new Set([from]);
    for (const net of found) for (const reader of readers.get(net) ?? []) found.add(reader);
    return found;
  };
  const tree = spanningTree(cells, isSpared);
  const cut = new Map(cells.map((cell) => [cell.gate.output, new Set(netsRead(cell))]));
  const turns: IsSpared[] = [(net, gate) => tree.get(gate) === net, isSpared, () => true];
  for (const hasTurn of turns) {
    for (const [gate, nets] of cut) {
      const candidates = [...nets].filter((net) => hasTurn(net, gate));
      if (candidates.length === 0) continue;
      const downstream = fanoutCone(gate);
      for (const net of candidates.filter((each) => !downstream.has(each))) {
        nets.delete(net);
        readers.set(net, [...(readers.get(net) ?? []), gate]);
      }
    }
  }
  return cut;
}
