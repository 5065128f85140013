// Arbitration in the search for a speed-independent circuit. A signal that arbitrates is a given wire, which the search
// neither builds nor delays. Its request is a wire like any other, and its arbiter is placed when the search is over.
import { evaluate, type Formula, type Netlist, nameSupply, type Subject } from 'rubato-eda/model';
import { ArbiterBuilder } from '../arbiter-cells.ts';
import type { Arbiter } from '../arbitration.ts';
import { roundArea } from '../assemble.ts';
import { NetlistBuilder } from '../netlist-builder.ts';
import { requestsOf } from '../requests.ts';
import { States } from '../states.ts';
import { formulaOf, Terms } from '../terms.ts';
import type { Behaviour } from './behaviour.ts';
import { insert, regionOf, settle } from './insertion.ts';
import type { Built } from './parts.ts';

/** A signal that arbitrates, and the function that requests it. */
export interface Arbitrated {
  readonly signal: string;
  readonly arbiter: Arbiter;
  readonly request: Formula;
}

/** The shortest request of each. Nothing if one has none. */
export function arbitratedIn({ net, graph, forms }: Subject, arbiters: ReadonlyMap<string, Arbiter>) {
  if (!graph) return undefined;
  const states = new States(net, graph);
  const terms = new Terms();
  const all = forms.flatMap(({ signal, forms: own }): Arbitrated[] => {
    const arbiter = arbiters.get(signal);
    if (!arbiter) return [];
    const requests = own.flatMap((form) => requestsOf(signal, form, arbiter, states, terms));
    const [shortest] = requests.sort((a, b) => a.size - b.size);
    return shortest ? [{ signal, arbiter, request: formulaOf(shortest) }] : [];
  });
  return all.length === arbiters.size ? all : undefined;
}

/** A wire for a request that is no signal yet, whose edges the requested signal acknowledges. */
function withRequestWire(behaviour: Behaviour, { signal, request }: Arbitrated, name: string): Behaviour | undefined {
  const { wires, values, size } = behaviour;
  const indices = new Map(wires.map((wire, index) => [wire.name, index]));
  const valueIn = (state: number) => evaluate(request, (each) => (values[indices.get(each) ?? 0][state] ? 1 : 0));
  const settled = settle(
    behaviour,
    Uint8Array.from({ length: size }, (_, state) => valueIn(state)),
  );
  if (!settled) return undefined;
  const [fall, rise] = [0, 1].map((to) => regionOf(settled, to, (wire) => wires[wire].name === signal));
  return fall && rise && insert(settled, [fall, rise], { name, role: 'fixed' });
}

/** With the wire that requests each signal. Nothing if a request may be disabled before it has switched. */
export function withRequests(
  start: Behaviour,
  arbitrated: readonly Arbitrated[],
  freshName: (stem: string) => string,
): { behaviour: Behaviour; requests: string[] } | undefined {
  let behaviour: Behaviour | undefined = start;
  const requests: string[] = [];
  for (const each of arbitrated) {
    const { signal, request } = each;
    const name = request.op === 'var' ? request.name : freshName(`${signal}_request`);
    requests.push(name);
    if (request.op !== 'var') behaviour = withRequestWire(behaviour, each, name);
    if (!behaviour) return undefined;
  }
  const wires = behaviour.wires.map((wire): Behaviour['wires'][number] => {
    if (arbitrated.some(({ signal }) => signal === wire.name)) return { ...wire, role: 'given' };
    // An arbiter reads its request in one polarity.
    return wire.role === 'free' && requests.includes(wire.name) ? { ...wire, role: 'fixed' } : wire;
  });
  return { behaviour: { ...behaviour, wires }, requests };
}

export function withArbiters(
  { netlist, area, cells }: Built,
  { wires, values }: Behaviour,
  arbitrated: readonly Arbitrated[],
  requests: readonly string[],
): Built {
  const builder = new NetlistBuilder();
  const taken = [...wires.map(({ name }) => name), ...netlist.gates.map(({ output }) => output)];
  const arbiters = new ArbiterBuilder(builder, nameSupply(taken));
  for (const [at, { signal, arbiter }] of arbitrated.entries()) {
    const initial = values[wires.findIndex(({ name }) => name === signal)][0] ? 1 : 0;
    arbiters.add(arbiter, { signal: { net: signal, initial }, net: requests[at], placement: {} });
  }
  const whole: Netlist = { ...netlist, gates: [...netlist.gates, ...builder.gates] };
  return { netlist: whole, area: roundArea(area + builder.area), cells: cells + builder.cells };
}
