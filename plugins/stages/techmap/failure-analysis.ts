// Reads a failure of a mapped circuit as a race: an inner node lagged, and a chain of events that began with the node's
// own cause overtook it. The answer only steers repair, so it may be wrong without harm.
import { type Activation, type Finding, type Gate, namesRead, type Trace } from 'rubato-eda/model';
import type { Mapping } from './assemble.ts';

export interface FailureAnalysis {
  /** The signals whose cones are at fault. */
  readonly victims: readonly string[];
  /** Whether a node lagged at all. If none did, the signals themselves came in an order that synthesis ruled out. */
  readonly lagged: boolean;
}

const gateOf = ({ owner }: Activation): string => ('gate' in owner ? owner.gate : '');

/** The event that completed the excitation; -1 for the start. */
const triggerOf = ({ since }: Activation): number => Math.max(...since.map(({ event }) => event));

/** The causal order of a trace's events, which are known by their indices. */
class Causality {
  readonly last: number;
  private readonly events: Trace['events'];
  private readonly causes: number[][];

  constructor({ events, activations = [] }: Pick<Trace, 'events' | 'activations'>, gates: ReadonlyMap<string, Gate>) {
    this.events = events;
    this.last = events.length - 1;
    this.causes = events.map(() => []);
    for (const { fired, until = -1, owner, since } of activations) {
      // Where a gate fires a transition of the specification, the gate's own excitation is the cause.
      const onlyFollows = 'transition' in owner && gates.has(this.wireAt(until));
      if (fired && !onlyFollows) this.causes[until]?.push(...since.map(({ event }) => event));
    }
  }

  wireAt(event: number): string {
    return this.events[event]?.change?.wire ?? '';
  }

  latestCauseOf(event: number): number {
    return Math.max(0, ...this.causes[event]);
  }

  /** An event, and all that led to it. */
  historyOf(event: number): Set<number> {
    const found = new Set([event]);
    for (const each of found) for (const cause of this.causes[each] ?? []) found.add(cause);
    return found;
  }
}

/** A net, and the inner nodes that feed it, back to the signals. */
function faninCone(net: string, gates: ReadonlyMap<string, Gate>, signals: ReadonlySet<string>): Set<string> {
  const cone = new Set([net]);
  for (const name of cone) {
    const gate = gates.get(name);
    for (const input of gate ? namesRead(gate) : []) if (!signals.has(input)) cone.add(input);
  }
  return cone;
}

/** The event that set the wrong edge going, which may be some gates before the one at which it shows. */
function onsetOf(order: Causality, chain: ReadonlySet<number>, cone: ReadonlySet<string>): number {
  let onset = order.last;
  for (const event of [...chain].filter((each) => each >= 0).sort((a, b) => b - a)) {
    if (!cone.has(order.wireAt(event))) break;
    onset = Math.min(onset, order.latestCauseOf(event));
  }
  return onset;
}

export function analyseFailure(
  { subject, trace = { initial: [], events: [] } }: Finding,
  { netlist, owners, outputPaths }: Mapping,
  signals: ReadonlySet<string>,
): FailureAnalysis {
  const gates = new Map(netlist.gates.map((gate) => [gate.output, gate]));
  const order = new Causality(trace, gates);
  const cone = faninCone(subject, gates, signals);
  const chain = order.historyOf(order.last);
  const onset = onsetOf(order, chain, cone);

  const isLagging = (activation: Activation): boolean => {
    const isInnerNode = cone.has(gateOf(activation)) && !outputPaths.has(gateOf(activation));
    const excitedBefore = onset === order.last ? triggerOf(activation) <= onset : triggerOf(activation) < onset;
    const stillExcited = (activation.until ?? order.last) >= onset;
    const ledToFailure = activation.fired && chain.has(activation.until ?? -1);
    return isInnerNode && excitedBefore && stillExcited && !ledToFailure;
  };
  const [laggard] = (trace.activations ?? []).filter(isLagging).sort((a, b) => triggerOf(a) - triggerOf(b));

  // The race starts at the latest event that led both to the failure and to the lagging node.
  const losingSide = laggard ? [...order.historyOf(triggerOf(laggard))] : [];
  const fork = Math.max(-1, ...losingSide.filter((event) => chain.has(event)));
  const winningEvents = [...chain].filter((event) => event > fork && event <= onset).sort((a, b) => b - a);
  const winners = [...new Set(winningEvents.map((event) => order.wireAt(event)))];
  return {
    victims: owners.get(subject) ?? [...new Set(winners.flatMap((wire) => owners.get(wire) ?? []))],
    lagged: laggard !== undefined,
  };
}
