// Finishes the nets of a SPEF file. A coupling loads both its nets, though a file may list it under only one.
import type { ReadParasitics, WireNetwork } from 'rubato-eda';
import { type Bounds, hullOf, type Origin } from 'rubato-eda/model';

export interface Capacitor {
  /** One, or for a coupling two. */
  readonly nodes: readonly string[];
  readonly picofarads: Bounds;
}

export interface ListedNet extends Pick<WireNetwork, 'terminals' | 'resistors'> {
  readonly name: string;
  /** Without the pins, as far as the file tells. */
  readonly total: Bounds;
  /** The total has the pins too, so the capacitors say more. */
  readonly isTotalLoose: boolean;
  /** It has resistance, but only as a model of what the driver sees, or in no unit. */
  readonly isReduced: boolean;
  readonly capacitors: readonly Capacitor[];
  readonly origin: Origin;
}

const sumOf = (capacitors: readonly Capacitor[]): Bounds =>
  capacitors.reduce<Bounds>(([least, most], { picofarads }) => [least + picofarads[0], most + picofarads[1]], [0, 0]);

/** A node belongs to the net that connects it, or else to the one that it is named after. */
function ownerFinder(nets: readonly ListedNet[], delimiter: string): (node: string) => ListedNet | undefined {
  const owners = new Map(nets.map((net) => [net.name, net]));
  for (const net of nets) {
    const grounded = net.capacitors.filter(({ nodes }) => nodes.length === 1);
    for (const { nodes } of [...grounded, ...net.resistors]) for (const node of nodes) owners.set(node, net);
    for (const { node } of net.terminals) owners.set(node, net);
  }
  return (node) => owners.get(node) ?? owners.get(node.slice(0, Math.max(0, node.lastIndexOf(delimiter))));
}

export function withCouplings(nets: readonly ListedNet[], delimiter: string): ReadParasitics['nets'] {
  const ownerOf = ownerFinder(nets, delimiter);
  const pairOf = ({ nodes }: Capacitor): string => nodes.toSorted().join(' ');
  const listed = new Map(nets.map((net) => [net, new Set(net.capacitors.map(pairOf))]));
  const unlisted = new Map(nets.map((net): [ListedNet, Capacitor[]] => [net, []]));
  for (const capacitor of nets.flatMap(({ capacitors }) => capacitors.filter(({ nodes }) => nodes.length > 1))) {
    for (const owner of capacitor.nodes.map(ownerOf))
      if (owner && !listed.get(owner)?.has(pairOf(capacitor))) unlisted.get(owner)?.push(capacitor);
  }
  return nets.map((net) => {
    const { name, total, terminals, resistors, origin } = net;
    const added = unlisted.get(net) ?? [];
    const own = net.capacitors.length > 0 ? sumOf(net.capacitors) : total;
    const parts = sumOf([{ nodes: [], picofarads: own }, ...added]);
    // Tools differ on whether the total has the couplings. Where it is not the sum of its parts, both must hold.
    const picofarads = hullOf([net.isTotalLoose ? own : total, parts]);
    const capacitors = [...net.capacitors, ...added].map(({ nodes, picofarads: [, most] }) => ({
      node: nodes.find((node) => ownerOf(node) === net) ?? nodes[0],
      picofarads: most,
    }));
    const hasNetwork = resistors.length > 0 || net.isReduced;
    return { name, picofarads, origin, ...(hasNetwork && { network: { terminals, resistors, capacitors } }) };
  });
}
