// From a failure to inequalities, after Yoneda, Kitai and Myers, "Automatic derivation of timing constraints by failure analysis".
import {
  type Activation,
  type Finding,
  type Net,
  type Netlist,
  namesRead,
  placeNeighbours,
  support,
  type Trace,
} from 'rubato-eda/model';
import type { Delays } from './delays.ts';
import { collect, type Inequality } from './inequality.ts';

export interface Race extends Inequality {
  /** Whether both of its events bear on the net that failed. */
  readonly near: boolean;
}

/** Only the end of a long trace is looked at, and only the nearest common causes of two events. */
const EVENTS_CONSIDERED = 60;
const COMMON_CAUSES = 2;

const nameOf = ({ owner }: Activation): string => ('gate' in owner ? owner.gate : owner.transition);

/** The events of a trace, each with those that it had to wait for. Event -1 is the start. */
class FailureGraph {
  readonly trace: Trace;
  readonly activations: readonly Activation[];
  /** The activation that each event ended by firing. */
  readonly firing = new Map<number, Activation>();
  private readonly parents = new Map<number, number[]>();

  constructor(trace: Trace, spec: Net, netlist: Netlist) {
    const { events } = trace;
    const gates = new Map(netlist.gates.map((gate) => [gate.output, gate]));
    const transitions = new Map(spec.transitions.map((each) => [each.name, each]));
    const { producers } = placeNeighbours(spec);
    const isFollower = ({ owner }: Activation): boolean =>
      'transition' in owner && gates.has(spec.signals[transitions.get(owner.transition)?.signal ?? -1]?.name);
    const wiresOf = (name: string): string[] => {
      const gate = gates.get(name);
      return gate
        ? namesRead(gate).flatMap((input) => (gates.get(input)?.instant && input !== name ? wiresOf(input) : input))
        : [];
    };
    this.trace = trace;
    this.activations = (trace.activations ?? []).filter((each) => !isFollower(each));
    for (const activation of this.activations.filter(({ fired }) => fired)) {
      const { owner, since, until = -1 } = activation;
      const before = events.slice(0, Math.max(...since.map(({ event }) => event)) + 1);
      const rules =
        'transition' in owner ? (transitions.get(owner.transition)?.rules.filter(({ check }) => !check) ?? []) : [];
      const wires = [
        ...('gate' in owner ? wiresOf(owner.gate) : []),
        ...rules.flatMap(({ guard }) => (guard ? support(guard) : [])),
      ];
      const filled = rules.map(({ place }) => producers[place].map((index) => spec.transitions[index].name));
      const causes = [
        ...wires.map((wire) => before.findLastIndex(({ change }) => change?.wire === wire)),
        ...filled.map((names) =>
          before.findLastIndex(({ name, matches }) => (matches ?? [name]).some((each) => names.includes(each))),
        ),
      ];
      if ('gate' in owner || events[until]?.name === owner.transition) this.firing.set(until, activation);
      if (this.firing.get(until) === activation)
        this.parents.set(until, [...new Set([...since.map(({ event }) => event), ...causes])]);
    }
  }

  /** The part of an activation that sets its deadline. */
  deadline({ since }: Activation): Activation['since'][number] {
    const end = ({ event, delay }: Activation['since'][number]): number =>
      (this.trace.events[event]?.time ?? 0) + delay[1];
    return since.reduce((a, b) => (end(b) > end(a) ? b : a));
  }

  /** For each cause of an event, the chain from there to the event whose lower bounds add up to the most. */
  slowestChains(
    event: number,
    isFree: (activation: Activation) => boolean,
  ): Map<number, { chain: Activation[]; time: number }> {
    const chains = new Map([[event, { chain: [] as Activation[], time: 0 }]]);
    for (let at = event; at >= 0; at--) {
      const [rest, activation] = [chains.get(at), this.firing.get(at)];
      if (!rest || !activation) continue;
      const time = rest.time + leastOf(activation) + (isFree(activation) ? 0.001 : 0);
      for (const parent of this.parents.get(at) ?? [])
        if (time > (chains.get(parent)?.time ?? -1)) chains.set(parent, { chain: [activation, ...rest.chain], time });
    }
    return chains;
  }
}

const leastOf = ({ since }: Activation): number => Math.min(...since.map(({ delay }) => delay[0]));

/** The nets that the failing one reads, back to the ports. */
function feedersOf(subject: string, { gates, inputs, outputs }: Netlist): Set<string> {
  const [ports, named] = [new Set([...inputs, ...outputs]), new Map(gates.map((gate) => [gate.output, gate]))];
  const feeders = new Set([subject]);
  for (const name of feeders) {
    const gate = name === subject || !ports.has(name) ? named.get(name) : undefined;
    for (const input of gate ? namesRead(gate) : []) feeders.add(input);
  }
  return feeders;
}

/**
 * Each event A of the trace won a race against each B that was pending then. For B to win always, the upper bounds
 * from a common cause to B must add up to less than the lower bounds from there to A. The latest races come first.
 */
export function findRaces({ trace, subject }: Finding, spec: Net, netlist: Netlist, delays: Delays): Race[] {
  if (!trace) return [];
  const graph = new FailureGraph(trace, spec, netlist);
  const { events } = trace;
  const last = events.length - 1;
  const feeders = feedersOf(subject, netlist);
  const isFree = ({ owner }: Activation): boolean => delays.of(owner) !== undefined;
  const ancestry = graph.slowestChains(last, isFree);
  const cells = new Map(netlist.gates.map(({ output, cell }) => [output, cell]));
  const races = new Map<string, Race>();
  for (let winner = last; winner >= 0 && winner > last - EVENTS_CONSIDERED; winner--) {
    const chains = graph.slowestChains(winner, isFree);
    const { change, name } = events[winner];
    const pending = graph.activations.filter(
      (each) =>
        each !== graph.firing.get(winner) &&
        each.since.every(({ event }) => event < winner) &&
        (each.until ?? last) >= winner,
    );
    for (const loser of pending) {
      const [ours, theirs] = [
        feeders.has(change?.wire ?? ''),
        feeders.has(nameOf(loser).replace(/[+~-](\/\d+)?$/, '')),
      ];
      const near =
        (theirs && (ours || ancestry.has(winner))) || (ours && loser.fired && ancestry.has(loser.until ?? -1));
      const who =
        'gate' in loser.owner
          ? `${cells.get(loser.owner.gate) ?? 'gate'} ${loser.owner.gate} must ${loser.owner.edge}`
          : `${nameOf(loser)} must come`;
      const reason = `${who} before ${change ? `${change.wire} ${change.value ? 'rises' : 'falls'}` : name}`;
      const slow: Activation[] = [];
      for (
        let [step, found]: [Activation | undefined, number] = [loser, 0];
        step && found < COMMON_CAUSES;
        step = graph.firing.get(graph.deadline(step).event)
      ) {
        slow.push(step);
        const fast = chains.get(graph.deadline(step).event)?.chain;
        if (!fast || fast.length === 0) continue;
        if (fast[0] === step) break;
        const variable = (each: Activation, upper: number): [number, number][] =>
          isFree(each) ? [[upper ? 1 : -1, 2 * (delays.of(each.owner) ?? 0) + upper]] : [];
        const terms = collect([
          ...slow.flatMap((each) => variable(each, 1)),
          ...fast.flatMap((each) => variable(each, 0)),
        ]);
        const margin =
          fast.reduce((sum, each) => sum + (isFree(each) ? 0 : leastOf(each)), 0) -
          slow.reduce((sum, each) => sum + (isFree(each) ? 0 : graph.deadline(each).delay[1]), 0);
        const race = { terms, atMost: Math.ceil(margin - 1e-9) - 1, reason, near: near && found++ === 0 };
        const key = `${terms} ${race.atMost}`;
        if (!near) found++;
        if (terms.length > 0 && margin > -Infinity && (!races.has(key) || (race.near && !races.get(key)?.near)))
          races.set(key, race);
      }
    }
  }
  return [...races.values()];
}
