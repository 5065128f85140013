import { type Activation, type Finding, namesRead } from 'rubato-eda/model';
import type { Mapping } from './assemble.ts';

/** A failure as a race: a node lagged, and a chain of events that began with its cause overtook it. */
export interface Blame {
  /** The signals whose cones are at fault. */
  readonly victims: readonly string[];
  /** The signals on that chain, the latest first. Slowing any of them gives the node more time. */
  readonly racers: readonly string[];
  /** Whether the chain passes through an input. */
  readonly throughInput: boolean;
  /** Whether a node lagged at all. If none did, the signals themselves came in an order that synthesis ruled out. */
  readonly lagged: boolean;
}

const causeOf = ({ since }: Activation): number => Math.max(...since.map(({ event }) => event));

export function blame(
  { subject, trace }: Finding,
  { netlist, owners, spines }: Mapping,
  signals: ReadonlySet<string>,
): Blame {
  const { events = [], activations = [] } = trace ?? {};
  const gates = new Map(netlist.gates.map((gate) => [gate.output, gate]));
  const feeding = new Set([subject]);
  for (const name of feeding) {
    const gate = gates.get(name);
    for (const input of gate ? namesRead(gate) : []) if (!signals.has(input)) feeding.add(input);
  }
  const gateOf = ({ owner }: Activation): string => ('gate' in owner ? owner.gate : '');
  const causes = events.map((): number[] => []);
  const causedBy = (activation: Activation): number[] => activation.since.map(({ event }) => event);
  for (const activation of activations) {
    const { fired, until = -1, owner } = activation;
    if (fired && ('gate' in owner || !gates.has(events[until]?.change?.wire ?? '')))
      causes[until]?.push(...causedBy(activation));
  }
  const ancestry = (event: number): Set<number> => {
    const found = new Set([event]);
    for (const each of found) for (const cause of causes[each] ?? []) found.add(cause);
    return found;
  };
  const last = events.length - 1;
  const chain = ancestry(last);
  // The wrong edge may have begun some gates before the one at which it shows.
  const onset = Math.min(
    last,
    ...[...chain]
      .filter(
        (event) =>
          event >= 0 &&
          feeding.has(events[event].change?.wire ?? '') &&
          [...causes.keys()].every(
            (later) => later <= event || !chain.has(later) || feeding.has(events[later].change?.wire ?? ''),
          ),
      )
      .map((event) => Math.max(0, ...causes[event])),
  );
  const lagging = activations.filter(
    (each) =>
      feeding.has(gateOf(each)) &&
      !spines.has(gateOf(each)) &&
      causeOf(each) < onset + Number(onset === last) &&
      (each.until ?? last) >= onset &&
      !(each.fired && chain.has(each.until ?? -1)),
  );
  const [oldest] = lagging.sort((a, b) => causeOf(a) - causeOf(b));
  const origin = oldest ? ancestry(causeOf(oldest)) : new Set<number>();
  const root = Math.max(-1, ...[...origin].filter((event) => chain.has(event)));
  const between = [...chain]
    .filter((event) => event > root && event <= onset)
    .sort((a, b) => b - a)
    .map((event) => events[event]?.change?.wire ?? '');
  const slowed = new Set(
    [...origin].filter((event) => event > root).map((event) => spines.get(events[event].change?.wire ?? '')),
  );
  return {
    victims: owners.get(subject) ?? [...new Set(between.flatMap((wire) => owners.get(wire) ?? []))],
    racers: [...new Set(between.filter((wire) => spines.get(wire) === wire && !slowed.has(wire)))],
    throughInput: between.some((wire) => netlist.inputs.includes(wire)),
    lagged: oldest !== undefined,
  };
}
