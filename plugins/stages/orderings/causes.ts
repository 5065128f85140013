// What caused each event of a run, and the paths of edges that lead from one event to another.
import {
  type Activation,
  type Bit,
  evaluate,
  type Gate,
  type Net,
  type Netlist,
  namesRead,
  nextValue,
  placeNeighbours,
  START,
  support,
  type Trace,
  type Transition,
} from 'rubato-eda/model';
import { edgeName, type PathDelays } from './path-delays.ts';

/** The index that stands for the initial state, among those of events. */
export const INITIAL = -1;

/**
 * Where a fast path may start: at the event that excites its first edge, or at any later one while that edge is excited.
 * The second kind is many times more, and harder to read, so it is looked at only if the first does not do.
 */
export const ORIGINS = ['trigger', 'later'] as const;
export type Origin = (typeof ORIGINS)[number];

/** One stretch during which an edge was excited. */
export interface Excitation {
  readonly edge: string;
  readonly net: string;
  /** The event that began it. */
  readonly trigger: number;
  /** The event that ended it, or else the length of the run. */
  readonly until: number;
  readonly fired: boolean;
}

/** What the runs of one design have in common. */
export class Wiring {
  readonly spec: Net;
  readonly gates: ReadonlyMap<string, Gate>;
  readonly transitions: ReadonlyMap<string, Transition>;
  readonly producers: readonly (readonly number[])[];
  readonly delays: PathDelays;

  constructor(spec: Net, { gates }: Netlist, delays: PathDelays) {
    this.spec = spec;
    this.gates = new Map(gates.map((gate) => [gate.output, gate]));
    this.transitions = new Map(spec.transitions.map((transition) => [transition.name, transition]));
    this.producers = placeNeighbours(spec).producers;
    this.delays = delays;
  }

  /** The nets that a gate reads, looking through the gates that have no delay. */
  netsRead(gate: Gate): string[] {
    return namesRead(gate).flatMap((net) => {
      const driver = this.gates.get(net);
      return driver?.instant && driver !== gate ? [net, ...this.netsRead(driver)] : [net];
    });
  }
}

export class Causes {
  readonly excitations: readonly Excitation[];
  private readonly trace: Trace;
  private readonly wiring: Wiring;
  /** By the event that fired it. */
  private readonly fired = new Map<number, Excitation>();
  /** For each event, the edges that it had to wait for. */
  private readonly needs: readonly (readonly number[])[];
  private readonly slow = new Map<number, ReadonlyMap<number, readonly string[]>>();

  constructor(trace: Trace, wiring: Wiring) {
    this.trace = trace;
    this.wiring = wiring;
    const activations = trace.activations ?? [];
    this.excitations = activations.flatMap((each) => this.excitationOf(each) ?? []);
    for (const each of this.excitations) if (each.fired) this.fired.set(each.until, each);
    this.needs = trace.events.map((_, event) => this.neededBy(event));
  }

  /** What a pair of paths has in `from`, if it starts at an event that `fastPaths` gives. */
  nameOf(event: number): string {
    return this.fired.get(event)?.edge ?? START;
  }

  /** Absent for an event that can be on no path, such as a dummy. */
  firedAt(event: number): Excitation | undefined {
    return this.fired.get(event);
  }

  /** The ways back from an excitation along its triggers: each with the event that starts it, the shortest first. */
  *fastPaths(last: Excitation, origin: Origin): Generator<{ from: number; path: string[] }> {
    const path: string[] = [];
    for (let step: Excitation | undefined = last; step; step = this.fired.get(step.trigger)) {
      if (this.wiring.delays.of(step.edge)?.[1] === Infinity) return;
      path.unshift(step.edge);
      for (const from of this.startsWithin(step.trigger, step.until, origin)) yield { from, path: [...path] };
    }
  }

  /** The events at which a fast path may start, if its first step is under way from one event until another. */
  startsWithin(trigger: number, until: number, origin: Origin): number[] {
    const events =
      origin === 'trigger' ? [trigger] : Array.from({ length: until - trigger - 1 }, (_, at) => trigger + 1 + at);
    return events.filter((event) => event === INITIAL || this.fired.has(event));
  }

  /** For each event that follows from one, the path to it whose lower bounds have the greatest sum. */
  slowPaths(from: number): ReadonlyMap<number, readonly string[]> {
    const paths = this.slow.get(from) ?? this.longestPaths(from);
    this.slow.set(from, paths);
    return paths;
  }

  /** The last event up to a given one that changed a net. */
  lastChange(net: string, upTo: number): number {
    let event = upTo;
    while (event > INITIAL && this.trace.events[event].change?.wire !== net) event--;
    return event;
  }

  valueAfter(net: string, event: number): Bit {
    const changed = this.lastChange(net, event);
    const { events, initial } = this.trace;
    return (changed === INITIAL ? initial.find(({ wire }) => wire === net)?.value : events[changed].change?.value) ?? 0;
  }

  private longestPaths(from: number): Map<number, string[]> {
    const best = new Map([[from, { path: [] as string[], length: 0 }]]);
    for (let event = from + 1; event < this.needs.length; event++) {
      const own = this.fired.get(event);
      if (!own) continue;
      for (const cause of this.needs[event]) {
        const before = best.get(cause);
        if (!before || !this.isFirstAfter(own, cause)) continue;
        const length = before.length + (this.wiring.delays.of(own.edge)?.[0] ?? 0);
        if (length > (best.get(event)?.length ?? -1)) best.set(event, { path: [...before.path, own.edge], length });
      }
    }
    best.delete(from);
    return new Map([...best].map(([event, { path }]) => [event, path]));
  }

  /** Whether an edge was not excited when an event came, and did not fire between that and this excitation. */
  private isFirstAfter(own: Excitation, event: number): boolean {
    return !this.excitations.some(
      ({ edge, trigger, until, fired }) =>
        edge === own.edge && until >= event && (trigger < event || (fired && until < own.until)),
    );
  }

  private excitationOf({ owner, since, until = this.trace.events.length, fired }: Activation): Excitation | undefined {
    const trigger = Math.max(...since.map(({ event }) => event));
    const { spec, transitions, delays } = this.wiring;
    const signal = 'gate' in owner ? undefined : spec.signals[transitions.get(owner.transition)?.signal ?? -1];
    const net = 'gate' in owner ? owner.gate : signal?.kind === 'input' ? signal.name : undefined;
    if (net === undefined) return undefined;
    const edge = edgeName(net, this.valueAfter(net, trigger) ? 0 : 1);
    return delays.of(edge) && { edge, net, trigger, until, fired };
  }

  private neededBy(event: number): number[] {
    const own = this.fired.get(event);
    if (!own) return [];
    const gate = this.wiring.gates.get(own.net);
    const found = gate ? this.neededByGate(gate, own) : this.neededByTransition(this.trace.events[event].name, event);
    return [...new Set([own.trigger, ...found])];
  }

  /** The latest edges of the nets without whose values the gate would not have been excited. */
  private neededByGate(gate: Gate, { trigger }: Excitation): number[] {
    const nextWith = (each: Gate, flipped?: string): Bit =>
      evaluate(nextValue(each, each.output), (net) => {
        const driver = this.wiring.gates.get(net);
        if (driver?.instant && driver !== each) return nextWith(driver, flipped);
        const value = this.valueAfter(net, trigger);
        return (net === flipped) === (value === 1) ? 0 : 1;
      });
    const needed = this.wiring.netsRead(gate).filter((net) => nextWith(gate, net) !== nextWith(gate));
    return needed.map((net) => this.lastChange(net, trigger));
  }

  /** The edges that gave a transition its tokens and guards, looking through dummies and hidden signals. */
  private neededByTransition(name: string, before: number): number[] {
    const { spec, transitions, producers } = this.wiring;
    return (transitions.get(name)?.rules ?? []).flatMap(({ place, guard, check }) => {
      if (check) return [];
      const guards = (guard ? support(guard) : []).map((net) => this.lastChange(net, before - 1));
      const sources = producers[place].map((index) => spec.transitions[index].name);
      for (let event = before - 1; event > INITIAL; event--) {
        const { name: own, matches = [] } = this.trace.events[event];
        if (![own, ...matches].some((each) => sources.includes(each))) continue;
        return [...guards, ...(this.fired.has(event) ? [event] : this.neededByTransition(own, event))];
      }
      return [...guards, INITIAL];
    });
  }
}
