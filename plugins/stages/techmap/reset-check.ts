// Checks a reset by ternary simulation: from an unknown state hold the reset, then let it be unknown, then release it.
// Invariant: a net is known only if it has that value for every starting state and any gate delays.
import {
  and,
  type Bit,
  decidedValue,
  type Gate,
  type Netlist,
  nextValue,
  type Signal,
  settleNets,
} from 'rubato-eda/model';

type Known = Map<string, Bit>;

export interface ResetAnalysis {
  /** The nets that the reset does not bring to their initial values from any state, with the inputs at theirs. */
  readonly unreset: readonly string[];
  /** The value of each net while the reset is held. */
  readonly held: ReadonlyMap<string, Bit>;
  /** The initial state excites no gate, and no cell can be set and reset at once on the way there. */
  readonly isAtRest: boolean;
  /** The time within which the release has passed through every gate, at any corner. */
  readonly releaseTime: number;
}

const nextOf = (gate: Gate, known: Known): Bit | undefined => decidedValue(nextValue(gate, gate.output), known);

/** Removes the nets that the known ones no longer hold, up to a fixed point. */
function unsettle(gates: readonly Gate[], known: Known): void {
  let before: number;
  do {
    before = known.size;
    for (const gate of gates) if (nextOf(gate, known) !== known.get(gate.output)) known.delete(gate.output);
  } while (known.size !== before);
}

export function analyseReset(
  netlist: Netlist,
  signals: readonly Signal[],
  reset: NonNullable<Netlist['reset']>,
): ResetAnalysis {
  const gates = netlist.gates.filter(({ output }) => output !== reset.net);
  const inputs = signals.filter(({ kind }) => kind === 'input').map(({ name, initial }) => [name, initial] as const);
  const initial = new Map([...inputs, ...netlist.gates.map((gate) => [gate.output, gate.initial] as const)]);
  const known: Known = new Map(inputs);

  // While it is held, every net must be decided, and no cell may be set and reset at once.
  known.set(reset.net, reset.active);
  settleNets(gates, known);
  const held = new Map(known);
  const mayShort = (gate: Gate): boolean => 'set' in gate && decidedValue(and([gate.set, gate.reset]), known) !== 0;
  const undecided = gates.filter((gate) => !known.has(gate.output) || mayShort(gate));

  // While it is being released, no signal may move, unless the initial state excites it and so means it to.
  const resting = gates.filter((gate) => nextOf(gate, initial) === gate.initial);
  known.delete(reset.net);
  unsettle(resting, known);
  const signalNames = new Set(signals.map(({ name }) => name));
  const glitching = gates.filter(({ output }) => signalNames.has(output) && !known.has(output));

  const isAtRest = resting.length === gates.length && !gates.some(mayShort);

  // Afterwards, every net must be at its initial value.
  known.set(reset.net, reset.active ? 0 : 1);
  const releaseTime = settleNets(gates, known);
  const wrong = gates.filter((gate) => known.get(gate.output) !== gate.initial);
  const unreset = [...new Set([...undecided, ...glitching, ...wrong].map(({ output }) => output))];
  return { unreset, held, isAtRest, releaseTime };
}
