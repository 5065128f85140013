/**
 * Collapses each cone of a netlist into one complex gate, for the check by stabilisation.
 *
 * Invariant: a complex gate has the function of its cone once that has settled, and bounds that hold the delay of every
 * path through it.
 */
import {
  addBounds,
  type Bit,
  type Bounds,
  evaluate,
  type Formula,
  type Gate,
  hullOf,
  type Netlist,
  namesRead,
  nextValue,
  simplify,
  substitute,
  support,
} from 'rubato-eda/model';
import { HAZARD_CHECKS } from '../tuning.ts';
import { readsInverted } from '../wiring.ts';

/** A netlist cut at its signals, and wherever else it takes to leave no loop. */
export interface Collapsed {
  /** One gate for each cut, over cuts and inputs, as fast and as slow as any path of its cone. */
  readonly complex: readonly Gate[];
  /** The other gates, each after those that it reads, with the longest time that it takes to settle. */
  readonly inner: readonly { readonly gate: Gate; readonly settles: number }[];
}

/** `signals` are those of the specification, with their initial values. */
export function collapse({ gates }: Netlist, signals: ReadonlyMap<string, Bit>): Collapsed {
  const named = new Map(gates.map((gate) => [gate.output, gate]));
  const cuts = new Set(
    gates
      .filter((gate) => signals.has(gate.output) || 'set' in gate || namesRead(gate).includes(gate.output))
      .map(({ output }) => output),
  );
  const path = new Set<string>();
  const order = new Set<Gate>();
  const sizes = new Map<string, number>();
  const visit = (gate: Gate): void => {
    path.add(gate.output);
    for (const input of namesRead(gate).flatMap((name) => (cuts.has(name) ? [] : (named.get(name) ?? [])))) {
      if (path.has(input.output) || path.size > HAZARD_CHECKS.largestCone) cuts.add(input.output);
      else if (!order.has(input)) visit(input);
    }
    path.delete(gate.output);
    order.add(gate);
    const size = namesRead(gate).reduce((sum, name) => sum + (cuts.has(name) ? 1 : (sizes.get(name) ?? 1)), 0);
    sizes.set(gate.output, size);
    if (size > HAZARD_CHECKS.largestCone) cuts.add(gate.output);
  };
  for (const gate of [...gates.filter(({ output }) => cuts.has(output)), ...gates]) if (!order.has(gate)) visit(gate);

  const cones = new Map<string, { formula: Formula; delay: Bounds }>();
  const coneOf = (gate: Gate): { formula: Formula; before: Bounds } => {
    const formula = substitute(nextValue(gate, gate.output), (name) => cones.get(name)?.formula);
    const before = hullOf(
      namesRead(gate).flatMap((name) => (name === gate.output ? [] : [cones.get(name)?.delay ?? [0, 0]])),
    );
    return { formula, before: namesRead(gate).some((name) => name !== gate.output) ? before : [0, 0] };
  };
  const inner = [...order]
    .filter(({ output }) => !cuts.has(output))
    .map((gate) => {
      const { formula, before } = coneOf(gate);
      const delay = addBounds(before, hullOf([gate.rise, gate.fall]));
      cones.set(gate.output, { formula, delay });
      return { gate, settles: delay[1] };
    });
  const initials = new Map([...signals, ...gates.map(({ output, initial }) => [output, initial] as const)]);
  /** A gate that the start excites, or its own edge, does not wait for a change to run through its cone. */
  const needsNoCause = (gate: Gate): boolean => {
    const next = nextValue(gate, gate.output);
    return evaluate(next, (name) => initials.get(name) ?? 0) !== gate.initial || readsInverted(next, gate.output);
  };
  const complex = gates
    .filter(({ output }) => cuts.has(output))
    .map((gate): Gate => {
      const { formula, before: path } = coneOf(gate);
      const before: Bounds = needsNoCause(gate) ? [0, path[1]] : path;
      const { output, initial, rise, fall, origin } = gate;
      return {
        output,
        initial,
        origin,
        function: support(formula).length > HAZARD_CHECKS.mostInputsSimplified ? formula : simplify(formula),
        rise: addBounds(before, rise),
        fall: addBounds(before, fall),
      };
    });
  return { complex, inner };
}
