// Chooses where to break the loops of a netlist, since static timing analysis needs an acyclic graph. Connections are
// taken one by one, and one that would close a loop is cut. Invariant: the connections that are kept have no loop.
import { type Gate, namesRead } from 'rubato-eda/model';

/** For the output of each gate, the nets into it that are cut. Those into the preferred gates are cut last. */
export function feedbackInputs(gates: readonly Gate[], preferred: ReadonlySet<string>): Map<string, Set<string>> {
  const readers = new Map<string, string[]>();
  const fanoutCone = (from: string): Set<string> => {
    const found = new Set([from]);
    for (const net of found) for (const reader of readers.get(net) ?? []) found.add(reader);
    return found;
  };
  const rank = ({ output }: Gate): number => (preferred.has(output) ? 0 : 1);
  const cut = new Map<string, Set<string>>();
  for (const gate of gates.toSorted((a, b) => rank(a) - rank(b))) {
    const downstream = fanoutCone(gate.output);
    const inputs = namesRead(gate);
    cut.set(gate.output, new Set(inputs.filter((net) => downstream.has(net))));
    for (const net of inputs.filter((each) => !downstream.has(each))) {
      const known = readers.get(net);
      if (known) known.push(gate.output);
      else readers.set(net, [gate.output]);
    }
  }
  return cut;
}
