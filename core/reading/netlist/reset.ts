// The initial state that a reset brings about in a netlist that is read.
import { mayShort, settleNets, simulateReset } from '../../algorithms/index.ts';
import type { GateDraft } from '../../contracts/formats.ts';
import { InputError } from '../../flow/diagnostic.ts';
import { type Bit, type Net, type Netlist, namesRead } from '../../model/index.ts';

type Known = ReadonlyMap<string, Bit>;
type Reset = NonNullable<Netlist['reset']>;

/** Keeps a message to one line. */
const MOST_NAMED = 8;

/** A net that nothing drives would show only as the gates behind it that do not settle. */
function checkDriven(gates: readonly GateDraft[], { signals }: Net): void {
  const driven = new Set([...signals.map(({ name }) => name), ...gates.map(({ output }) => output)]);
  for (const gate of gates) {
    const open = namesRead(gate).find((name) => !driven.has(name));
    if (open === undefined) continue;
    throw new InputError({
      code: 'netlist.initial-state',
      message: `${gate.output} reads ${open}, which no gate drives and the specification lacks`,
      hint: `If it is a port, give it the name of its signal, or hold it with netlist.tie={${open}: 0} or 1.`,
      ...gate.origin,
    });
  }
}

/** While the reset is held, every net must be decided, and every signal at its initial value. */
function checkHeldState(gates: readonly GateDraft[], spec: Net, { net, active }: Reset, held: Known): void {
  const refuse = (problem: string, culprits: readonly GateDraft[]): void => {
    if (culprits.length === 0) return;
    const names = culprits.slice(0, MOST_NAMED).map(({ output }) => output);
    throw new InputError({
      code: 'netlist.initial-state',
      message: `with ${net} at ${active}, ${problem}: ${names.join(', ')}${culprits.length > MOST_NAMED ? ', …' : ''}`,
      hint: 'Lead the reset to these gates, give its level in netlist.resetActive, or hold other ports with netlist.tie.',
      ...culprits[0].origin,
    });
  };
  const initial = new Map(spec.signals.map((signal) => [signal.name, signal.initial]));
  refuse(
    'nothing settles these nets',
    gates.filter(({ output }) => !held.has(output)),
  );
  refuse(
    'these gates are set and reset at once',
    gates.filter((gate) => mayShort(gate, held)),
  );
  refuse(
    'these signals do not have the initial values of the specification',
    gates.filter(({ output }) => initial.has(output) && initial.get(output) !== held.get(output)),
  );
}

/**
 * The values from which to verify. If the release moves no signal and has one outcome for any delays, they are that
 * outcome. Otherwise they are those at the moment of release, so that the verifier judges all that follows.
 */
export function stateFromReset(
  all: readonly GateDraft[],
  spec: Net,
  reset: Reset,
): { values: Known; start: NonNullable<Netlist['start']> } {
  const gates = all.filter(({ output }) => output !== reset.net);
  const { held, steady, released } = simulateReset(gates, spec.signals, reset);
  if (gates.some(({ output }) => !held.has(output))) checkDriven(all, spec);
  checkHeldState(gates, spec, reset, held);
  const isQuiet =
    spec.signals.every(({ name }) => steady.has(name) || !held.has(name)) &&
    gates.every((gate) => released.has(gate.output) && !mayShort(gate, released));
  if (isQuiet) return { values: released, start: 'settled' };

  // An instant gate is part of its readers, and so follows the release at once.
  const values = new Map(held).set(reset.net, reset.active ? 0 : 1);
  const instant = gates.filter((gate) => gate.instant);
  for (const { output } of instant) values.delete(output);
  settleNets(instant, values);
  return { values, start: 'at-release' };
}
