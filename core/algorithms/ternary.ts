// Ternary simulation: what the gates of a circuit are sure to do while some of its nets are unknown.
// Invariant: a net is known only if it comes to that value from every starting state and for any gate delays.
import { type Bit, constant, type Formula, substitute, support } from '../model/formula.ts';
import type { Signal } from '../model/net.ts';
import { type Gate, type Netlist, namesRead, nextValue } from '../model/netlist.ts';
import { TruthTables } from './truth-table.ts';

/** A truth table doubles with each input. No cell has more than this, so a wider function is left undecided. */
const MOST_UNKNOWNS = 16;

/** The value of a formula if it is the same whatever the unknown nets are. It is exact, so `a | !a` is 1. */
export function decidedValue(formula: Formula, known: ReadonlyMap<string, Bit>): Bit | undefined {
  const rest = substitute(formula, (name) => {
    const value = known.get(name);
    return value === undefined ? undefined : constant(value);
  });
  const unknowns = support(rest);
  if (unknowns.length > MOST_UNKNOWNS) return undefined;
  const tables = new TruthTables(unknowns);
  const table = tables.of(rest);
  if (table === 0n) return 0;
  return table === tables.one ? 1 : undefined;
}

/** The longest that a gate takes to come to a value, at any corner. */
function longestDelay(gate: Gate, value: Bit): number {
  const corners = [gate, ...Object.values(gate.corners ?? {})];
  return Math.max(...corners.map(({ rise, fall }) => (value ? rise : fall)[1]));
}

/** Adds the nets that the known ones decide, up to a fixed point. Gives the time by which they all have their values. */
export function settleNets(gates: readonly Gate[], known: Map<string, Bit>): number {
  const times = new Map<string, number>();
  let latest = 0;
  let before: number;
  do {
    before = known.size;
    for (const gate of gates) {
      const value = known.has(gate.output) ? undefined : decidedValue(nextValue(gate, gate.output), known);
      if (value === undefined) continue;
      const time = Math.max(0, ...namesRead(gate).map((net) => times.get(net) ?? 0)) + longestDelay(gate, value);
      known.set(gate.output, value);
      times.set(gate.output, time);
      latest = Math.max(latest, time);
    }
  } while (known.size !== before);
  return latest;
}

/**
 * The nets that may keep a wrong value from power-up, while the inputs are at their initial values. If there are none,
 * every state leads to the same one. So does the initial state, and the circuit is then where it could be anyway.
 */
export function uninitialisedNets({ gates }: Netlist, signals: readonly Signal[]): string[] {
  const driven = new Set(gates.map(({ output }) => output));
  const known = new Map(signals.filter(({ name }) => !driven.has(name)).map(({ name, initial }) => [name, initial]));
  settleNets(gates, known);
  return [...driven].filter((net) => !known.has(net));
}
