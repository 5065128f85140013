// Ternary simulation: what the gates of a circuit are sure to do while some of its nets are unknown.
// Invariant: a net is known only if it comes to that value from every starting state and for any gate delays.
import { and, type Bit, constant, type Formula, substitute, support } from '../model/formula.ts';
import type { Signal } from '../model/net.ts';
import { type Behaviour, type Gate, type Netlist, namesRead, nextValue } from '../model/netlist.ts';
import { TruthTables } from './truth-table.ts';

/** A gate whose initial value may not be known yet. */
type TimedGate = Behaviour & Pick<Gate, 'output' | 'rise' | 'fall' | 'corners'>;

/** A truth table doubles with each input. No cell has more than this, so a wider function is left undecided. */
const MOST_UNKNOWNS = 16;

/** The value of a formula if it is the same whatever the unknown nets are. It is exact, so `a | !a` is 1. */
export function decidedValue(formula: Formula, known: ReadonlyMap<string, Bit>): Bit | undefined {
  const rest = substitute(formula, (name) => {
    const value = known.get(name);
    return value === undefined ? undefined : constant(value);
  });
  if (rest.op === 'const') return rest.value;
  const unknowns = support(rest);
  if (unknowns.length > MOST_UNKNOWNS) return undefined;
  const tables = new TruthTables(unknowns);
  const table = tables.of(rest);
  if (table === 0n) return 0;
  return table === tables.one ? 1 : undefined;
}

const nextOf = (gate: TimedGate, known: ReadonlyMap<string, Bit>): Bit | undefined =>
  decidedValue(nextValue(gate, gate.output), known);

/** Whether the known nets leave it open that a gate is set and reset at once. */
export function mayShort(gate: Behaviour, known: ReadonlyMap<string, Bit>): boolean {
  return 'set' in gate && decidedValue(and([gate.set, gate.reset]), known) !== 0;
}

/** The longest that a gate takes to come to a value, at any corner. */
function longestDelay(gate: TimedGate, value: Bit): number {
  const corners = [gate, ...Object.values(gate.corners ?? {})];
  return Math.max(...corners.map(({ rise, fall }) => (value ? rise : fall)[1]));
}

/** Visits every gate, and again the readers of each one that `update` says it has changed. */
function propagate(gates: readonly TimedGate[], update: (gate: TimedGate) => boolean): void {
  const readers = new Map<string, TimedGate[]>();
  for (const gate of gates)
    for (const name of namesRead(gate)) readers.get(name)?.push(gate) ?? readers.set(name, [gate]);
  const pending = [...gates];
  for (const gate of pending)
    if (update(gate)) for (const reader of readers.get(gate.output) ?? []) pending.push(reader);
}

/** Adds the nets that the known ones decide, up to a fixed point. Gives the time by which they all have their values. */
export function settleNets(gates: readonly TimedGate[], known: Map<string, Bit>): number {
  const times = new Map<string, number>();
  let latest = 0;
  propagate(gates, (gate) => {
    const value = known.has(gate.output) ? undefined : nextOf(gate, known);
    if (value === undefined) return false;
    const causes = namesRead(gate).map((net) => times.get(net) ?? 0);
    // A constant has its value as soon as there is power.
    const time = causes.length > 0 ? Math.max(...causes) + longestDelay(gate, value) : 0;
    known.set(gate.output, value);
    times.set(gate.output, time);
    latest = Math.max(latest, time);
    return true;
  });
  return latest;
}

export interface ResetSimulation {
  /** The nets that the reset decides while it is held, with the inputs at their initial values. */
  readonly held: ReadonlyMap<string, Bit>;
  /** The time that this takes, at any corner. */
  readonly holdTime: number;
  /** Those of them that keep their values during the release. */
  readonly steady: ReadonlyMap<string, Bit>;
  /** The nets that are decided after it. */
  readonly released: ReadonlyMap<string, Bit>;
  readonly releaseTime: number;
}

/**
 * From an unknown state holds the reset, then lets it be unknown, and then releases it. The nets of `frozen` keep the
 * values that they were held at, as those do that are meant to move only once the release is over.
 */
export function simulateReset(
  all: readonly TimedGate[],
  signals: readonly Signal[],
  { net, active }: NonNullable<Netlist['reset']>,
  frozen: ReadonlySet<string> = new Set(),
): ResetSimulation {
  const gates = all.filter(({ output }) => output !== net);
  const held = new Map(signals.filter(({ kind }) => kind === 'input').map(({ name, initial }) => [name, initial]));
  const holdTime = settleNets(gates, held.set(net, active));

  const steady = new Map(held);
  steady.delete(net);
  propagate(
    gates.filter(({ output }) => !frozen.has(output)),
    (gate) => nextOf(gate, steady) !== steady.get(gate.output) && steady.delete(gate.output),
  );

  const released = new Map(steady).set(net, active ? 0 : 1);
  const releaseTime = settleNets(gates, released);
  return { held, holdTime, steady, released, releaseTime };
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
