// The initial state that a reset brings about, by ternary simulation from an unknown state.
// Invariant: a net is known only if it has that value for every starting state and any delays.
import { TruthTables } from '../../algorithms/index.ts';
import type { GateDraft } from '../../contracts/formats.ts';
import { InputError } from '../../flow/diagnostic.ts';
import {
  and,
  type Bit,
  constant,
  type Formula,
  type Net,
  type Netlist,
  namesRead,
  nextValue,
  substitute,
  support,
} from '../../model/index.ts';

type Known = Map<string, Bit>;
type Reset = NonNullable<Netlist['reset']>;

/** A cell has at most 16 pins. A wider function with as many unknown inputs is taken as unknown. */
const MOST_UNKNOWN = 16;
/** Keeps a message to one line. */
const MOST_NAMED = 8;

function decide(formula: Formula, known: Known): Bit | undefined {
  const rest = substitute(formula, (name) => (known.has(name) ? constant(known.get(name) ?? 0) : undefined));
  if (rest.op === 'const') return rest.value;
  const unknown = support(rest);
  if (unknown.length > MOST_UNKNOWN) return undefined;
  const tables = new TruthTables(unknown);
  const table = tables.of(rest);
  if (table === 0n) return 0;
  return table === tables.one ? 1 : undefined;
}

const nextOf = (gate: GateDraft, known: Known): Bit | undefined => decide(nextValue(gate, gate.output), known);

const mayShort = (gate: GateDraft, known: Known): boolean =>
  'set' in gate && decide(and([gate.set, gate.reset]), known) !== 0;

/** Visits every gate, and again the readers of each one that `update` says it has changed. */
function propagate(gates: readonly GateDraft[], update: (gate: GateDraft) => boolean): void {
  const readers = new Map<string, GateDraft[]>();
  for (const gate of gates)
    for (const name of namesRead(gate)) readers.get(name)?.push(gate) ?? readers.set(name, [gate]);
  const pending = [...gates];
  for (const gate of pending)
    if (update(gate)) for (const reader of readers.get(gate.output) ?? []) pending.push(reader);
}

/** The known nets, and all that they decide. */
function withDecided(gates: readonly GateDraft[], given: Known): Known {
  const known = new Map(given);
  propagate(gates, (gate) => {
    const value = known.has(gate.output) ? undefined : nextOf(gate, known);
    if (value !== undefined) known.set(gate.output, value);
    return value !== undefined;
  });
  return known;
}

/** The known nets that keep their values while one net changes. */
function undisturbedBy(net: string, gates: readonly GateDraft[], given: Known): Known {
  const known = new Map(given);
  known.delete(net);
  propagate(gates, (gate) => nextOf(gate, known) !== known.get(gate.output) && known.delete(gate.output));
  return known;
}

/** The state while the reset is held. Every net must be decided, and every signal at its initial value. */
function heldState(gates: readonly GateDraft[], spec: Net, { net, active }: Reset): Known {
  const inputs = spec.signals.filter(({ kind }) => kind === 'input');
  const held = withDecided(
    gates,
    new Map([...inputs.map(({ name, initial }) => [name, initial] as const), [net, active]]),
  );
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
  return held;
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
  const released = reset.active ? 0 : 1;
  const held = heldState(gates, spec, reset);
  const steady = undisturbedBy(reset.net, gates, held);
  const settled = withDecided(gates, new Map([...steady, [reset.net, released]]));
  const isQuiet =
    spec.signals.every(({ name }) => steady.has(name) || !held.has(name)) &&
    gates.every((gate) => settled.has(gate.output) && !mayShort(gate, settled));
  if (isQuiet) return { values: settled, start: 'settled' };

  // An instant gate is part of its readers, and so follows the release at once.
  held.set(reset.net, released);
  const instant = gates.filter((gate) => gate.instant);
  for (const { output } of instant) held.delete(output);
  return { values: withDecided(instant, held), start: 'at-release' };
}
