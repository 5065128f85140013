// Speed-independent mapping of a coded net: a netlist that is right for any delays of its cells, inverters included.
import type { MatchFilter } from 'rubato-eda';
import {
  type Cell,
  type Library,
  type Net,
  type Netlist,
  nameSupply,
  not,
  type StateGraph,
  variable,
} from 'rubato-eda/model';
import { findTie } from '../ties.ts';
import { type Arbitrated, withArbiters, withRequests } from './arbiters.ts';
import { type Behaviour, behaviourOf, type Wire } from './behaviour.ts';
import { type Circuit, unbuiltIn } from './circuit.ts';
import { CONNECTION, Matcher } from './matcher.ts';
import type { Haste, Option } from './options.ts';
import { type Built, netlistOf, partsOf, usedParts } from './parts.ts';
import { withReset } from './reset.ts';
import { CircuitSearch } from './search.ts';
import { SEARCH } from './tuning.ts';

export interface IndependentOptions {
  /** The cells that may be chosen, the best first. */
  readonly cells: readonly Cell[];
  readonly inverter: Cell;
  readonly library: Library;
  readonly filters: readonly MatchFilter[];
  readonly reset?: Netlist['reset'];
  readonly cellsOnly: boolean;
  readonly arbitrated?: readonly Arbitrated[];
  /** Scales the counted budget of the search. */
  readonly effort: number;
  readonly haste?: Haste;
  onProgress(tried: number): void;
}

export type Independent =
  | (Built & { readonly signals: readonly string[] })
  /** Why there is none, and the signals that could not be built. */
  | { readonly reason: string; readonly nets: readonly string[] };

function wiresOf(spec: Net, net: Net): Wire[] {
  const specified = new Set(spec.signals.map(({ name }) => name));
  return net.signals.map(({ name, kind }) => ({
    name,
    role: kind === 'input' ? 'given' : specified.has(name) ? 'fixed' : 'free',
  }));
}

function allowedBy(filters: readonly MatchFilter[]): (option: Option, behaviour: Behaviour) => boolean {
  return ({ cell, pins }, { wires }) => {
    if (filters.length === 0 || !cell || cell === CONNECTION) return true;
    const inputs = cell.inputs.map((name) => {
      const literal = pins.find(([pin]) => pin === name)?.[1] ?? 0;
      const wire = variable(wires[literal >> 1].name || `split${literal >> 1}`);
      return literal & 1 ? not(wire) : wire;
    });
    return filters.every((filter) => filter.allows({ cell, inputs }));
  };
}

/** The signals that are unbuilt, or that read an inserted one which is. */
function troubledSignals(circuit: Circuit): string[] {
  const { behaviour, choices } = circuit;
  const troubled = new Set(unbuiltIn(circuit));
  for (const wire of troubled) {
    if (behaviour.wires[wire].name !== '') continue;
    for (const [reader, each] of choices.entries())
      if (each?.supports[0]?.literals.some((literal) => literal >> 1 === wire)) troubled.add(reader);
  }
  return [...troubled].map((wire) => behaviour.wires[wire].name).filter((name) => name !== '');
}

function mapWith(
  cells: readonly Cell[],
  spec: Net,
  behaviour: Behaviour,
  requests: readonly string[],
  options: IndependentOptions,
): Independent | undefined {
  const { inverter, library, reset, cellsOnly } = options;
  // Without an area to go by, each cell counts as one.
  const matcher = new Matcher(
    [...(cellsOnly ? [] : [CONNECTION]), ...cells],
    inverter.area || 1,
    allowedBy(options.filters),
    options.haste,
  );
  const circuit = new CircuitSearch(matcher, options.effort, options.onProgress).run(behaviour);
  if (!circuit) return { reason: 'two states with the same signal values ask for different outputs', nets: [] };
  if (unbuiltIn(circuit).length > 0)
    return { reason: 'no inserted signals were found with which every gate is a cell', nets: troubledSignals(circuit) };
  const naming = { inverter, freshName: nameSupply([...behaviour.wires.map(({ name }) => name), reset?.net ?? '']) };
  const plain = usedParts(partsOf(circuit, naming), new Set([...spec.signals.map(({ name }) => name), ...requests]));
  const parts = reset ? withReset(plain, spec, reset, matcher, naming) : plain;
  const ties = cellsOnly ? [findTie(library, 0), findTie(library, 1)] : undefined;
  const signals = plain.filter(({ isCore }) => !isCore).map(({ net }) => net);
  if (!parts) return undefined;
  const { arbitrated = [] } = options;
  const built = withArbiters(netlistOf(parts, spec, reset, ties), behaviour, arbitrated, requests);
  return { ...built, signals: [...signals, ...arbitrated.map(({ signal }) => signal)] };
}

/** `graph` is that of `net`, which is the specification with its state signals. Only those that arbitrate may be disabled. */
export function mapIndependently(spec: Net, net: Net, graph: StateGraph, options: IndependentOptions): Independent {
  const start = behaviourOf(net, graph, wiresOf(spec, net), SEARCH.mostStates);
  if (!start) return { reason: `there are more than ${SEARCH.mostStates} states`, nets: [] };
  const freshName = nameSupply([...start.wires.map(({ name }) => name), options.reset?.net ?? '']);
  const requested = withRequests(start, options.arbitrated ?? [], freshName);
  if (!requested) return { reason: 'the request of an arbiter may be withdrawn', nets: [] };
  const { behaviour, requests } = requested;
  const gates = options.cells.filter(({ kind }) => kind !== 'state');
  return (
    mapWith(options.cells, spec, behaviour, requests, options) ??
    // A loop of plain gates can always be given a reset.
    mapWith(gates, spec, behaviour, requests, options) ?? {
      reason: 'the library has no gate by which to reset it',
      nets: [],
    }
  );
}
