// Checks a reset by ternary simulation: from an unknown state hold the reset, then let it be unknown, then release it.
// Invariant: a net is known only if it has that value for every starting state and any gate delays.
import type { Bit } from '../model/formula.ts';
import type { Signal } from '../model/net.ts';
import { type Netlist, nextValue } from '../model/netlist.ts';
import { decidedValue, mayShort, simulateReset } from './ternary.ts';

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

export function analyseReset(
  netlist: Netlist,
  signals: readonly Signal[],
  reset: NonNullable<Netlist['reset']>,
): ResetAnalysis {
  const gates = netlist.gates.filter(({ output }) => output !== reset.net);
  const inputs = signals.filter(({ kind }) => kind === 'input').map(({ name, initial }) => [name, initial] as const);
  const initial = new Map([...inputs, ...netlist.gates.map((gate) => [gate.output, gate.initial] as const)]);
  const excited = gates.filter((gate) => decidedValue(nextValue(gate, gate.output), initial) !== gate.initial);
  const frozen = new Set(excited.map(({ output }) => output));
  const { held, steady, released, releaseTime } = simulateReset(gates, signals, reset, frozen);

  // While it is held, every net must be decided, and no cell may be set and reset at once.
  const undecided = gates.filter((gate) => !held.has(gate.output) || mayShort(gate, held));

  // While it is being released, no signal may move, unless the initial state excites it and so means it to.
  const signalNames = new Set(signals.map(({ name }) => name));
  const glitching = gates.filter(({ output }) => signalNames.has(output) && !steady.has(output));
  const isAtRest = excited.length === 0 && !gates.some((gate) => mayShort(gate, steady));

  // Afterwards, every net must be at its initial value.
  const wrong = gates.filter((gate) => released.get(gate.output) !== gate.initial);
  const unreset = [...new Set([...undecided, ...glitching, ...wrong].map(({ output }) => output))];
  return { unreset, held, isAtRest, releaseTime };
}
