// The causal order of a failure trace: for each event, the activation that fired it and the events that it waited for.
// Events are known by their index in the trace, and -1 is the start.
// Invariant: a cause comes before its effect, so one pass from an event backwards finds the longest chains to it.
import { support } from '../model/formula.ts';
import { type Net, placeNeighbours, type Transition } from '../model/net.ts';
import { type Gate, type Netlist, namesRead } from '../model/netlist.ts';
import type { Activation, Trace } from '../model/trace.ts';

/** Added to the time of each free delay, so that of two equally slow chains the one that can be slowed is taken. */
const FREE_DELAY_TIE_BREAK = 0.001;

/** One enabling condition of an activation: the event that made it true, and the delay that runs from there. */
type Condition = Activation['since'][number];

/** Activations of which each waited for the one before. */
export interface Chain {
  readonly activations: readonly Activation[];
  /** The sum of their lower bounds. */
  readonly time: number;
}

export const leastDelayOf = ({ since }: Activation): number => Math.min(...since.map(({ delay }) => delay[0]));

/** The wires that a gate reads, seen through gates that have no delay. */
function wiresInto(name: string, gates: ReadonlyMap<string, Gate>): string[] {
  const gate = gates.get(name);
  if (!gate) return [];
  return namesRead(gate).flatMap((input) =>
    gates.get(input)?.instant && input !== name ? wiresInto(input, gates) : input,
  );
}

export class FailureGraph {
  /** Those of gates and of the environment. Where a gate fires a transition of the specification, only the gate's. */
  readonly activations: readonly Activation[];
  private readonly events: Trace['events'];
  private readonly spec: Net;
  private readonly gates: ReadonlyMap<string, Gate>;
  private readonly transitions: ReadonlyMap<string, Transition>;
  private readonly producers: readonly (readonly number[])[];
  private readonly firings = new Map<number, Activation>();
  private readonly causes = new Map<number, number[]>();

  constructor({ events, activations = [] }: Trace, spec: Net, netlist: Netlist) {
    this.events = events;
    this.spec = spec;
    this.gates = new Map(netlist.gates.map((gate) => [gate.output, gate]));
    this.transitions = new Map(spec.transitions.map((each) => [each.name, each]));
    this.producers = placeNeighbours(spec).producers;
    this.activations = activations.filter((each) => !this.followsGate(each));
    for (const activation of this.activations) {
      const { owner, fired, until = -1 } = activation;
      const isItsEvent = 'gate' in owner || events[until]?.name === owner.transition;
      if (!fired || !isItsEvent) continue;
      this.firings.set(until, activation);
      this.causes.set(until, this.causesOf(activation));
    }
  }

  private followsGate({ owner }: Activation): boolean {
    const transition = 'transition' in owner ? this.transitions.get(owner.transition) : undefined;
    return transition !== undefined && this.gates.has(this.spec.signals[transition.signal]?.name);
  }

  /** The events that enabled it, and before those the last change of each wire and the last token in each place. */
  private causesOf({ owner, since }: Activation): number[] {
    const triggers = since.map(({ event }) => event);
    const history = this.events.slice(0, Math.max(...triggers) + 1);
    const lastChangeOf = (wire: string): number => history.findLastIndex(({ change }) => change?.wire === wire);
    const lastTokenIn = (place: number): number => {
      const names = this.producers[place].map((index) => this.spec.transitions[index].name);
      return history.findLastIndex(({ name, matches }) => (matches ?? [name]).some((each) => names.includes(each)));
    };
    if ('gate' in owner) return [...new Set([...triggers, ...wiresInto(owner.gate, this.gates).map(lastChangeOf)])];
    const rules = this.transitions.get(owner.transition)?.rules.filter(({ check }) => !check) ?? [];
    const changes = rules.flatMap(({ guard }) => (guard ? support(guard) : [])).map(lastChangeOf);
    const tokens = rules.map(({ place }) => lastTokenIn(place));
    return [...new Set([...triggers, ...changes, ...tokens])];
  }

  /** The activation that an event ended by firing. */
  firingOf(event: number): Activation | undefined {
    return this.firings.get(event);
  }

  /** The activations that were under way when an event fired, apart from its own. */
  pendingAt(event: number): Activation[] {
    const own = this.firingOf(event);
    const last = this.events.length - 1;
    return this.activations.filter((each) => {
      const hadBegun = each.since.every((condition) => condition.event < event);
      return each !== own && hadBegun && (each.until ?? last) >= event;
    });
  }

  /** The condition whose upper bound runs out last, which sets the deadline of the activation. */
  deadlineOf({ since }: Activation): Condition {
    const endOf = ({ event, delay }: Condition): number => (this.events[event]?.time ?? 0) + delay[1];
    return since.reduce((a, b) => (endOf(b) > endOf(a) ? b : a));
  }

  /** For each event that led to the given one, the chain between the two whose lower bounds add up to the most. */
  longestChainsTo(event: number, isFree: (activation: Activation) => boolean): Map<number, Chain> {
    const chains = new Map<number, Chain>([[event, { activations: [], time: 0 }]]);
    for (let at = event; at >= 0; at--) {
      const rest = chains.get(at);
      const activation = this.firingOf(at);
      if (!rest || !activation) continue;
      const time = rest.time + leastDelayOf(activation) + (isFree(activation) ? FREE_DELAY_TIE_BREAK : 0);
      for (const cause of this.causes.get(at) ?? []) {
        const known = chains.get(cause);
        if (!known || time > known.time) chains.set(cause, { activations: [activation, ...rest.activations], time });
      }
    }
    return chains;
  }
}
