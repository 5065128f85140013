// The races in a failure trace, after Yoneda, Kitai and Myers, "Automatic derivation of timing constraints by failure
// analysis". Each event of the trace won a race against each activation that was pending then. For the loser to win
// always, the upper bounds from a common cause to the loser must add up to less than the lower bounds from there to the
// winner.
// Invariant: turning a race is only a guess at a remedy, which the verifier must then check.
import type { Net } from '../model/net.ts';
import { type Netlist, namesRead } from '../model/netlist.ts';
import type { Activation, Finding, Trace } from '../model/trace.ts';
import { type Chain, FailureGraph, leastDelayOf } from './failure-graph.ts';

/** Only this many events at the end of a trace are looked at: what decides a failure mostly lies just before it. */
const EVENTS_CONSIDERED = 60;

/** The common causes of two events that give a race, the nearest first. Farther ones give longer sums. */
const COMMON_CAUSES = 2;

/** An activation on one side of a race, with the bound of its delay that counts on that side. */
interface Leg {
  readonly owner: Activation['owner'];
  readonly time: number;
}

export interface TraceRace {
  readonly winner: Trace['events'][number];
  /** The event at which both sides start. Absent for the start of the trace. */
  readonly cause?: Trace['events'][number];
  /** With upper bounds, from the loser back to the cause. */
  readonly toLoser: readonly Leg[];
  /** With lower bounds, from the cause on to the winner. */
  readonly toWinner: readonly Leg[];
  /** Whether both of its events bear on the net that failed, and it starts at their nearest common cause. */
  readonly near: boolean;
}

interface Fork extends Pick<TraceRace, 'toLoser' | 'toWinner'> {
  readonly cause: number;
}

const nameOf = ({ owner }: Activation): string => ('gate' in owner ? owner.gate : owner.transition);

/** The net that it would switch: its name without the edge and the instance, as in `a+/2`. */
const wireOf = (activation: Activation): string => nameOf(activation).replace(/[+~-](\/\d+)?$/, '');

/** A net, and those that it reads, back to the ports. */
function faninCone(subject: string, { gates, inputs, outputs }: Netlist): Set<string> {
  const ports = new Set([...inputs, ...outputs]);
  const drivers = new Map(gates.map((gate) => [gate.output, gate]));
  const cone = new Set([subject]);
  for (const name of cone) {
    const gate = drivers.get(name);
    if (!gate || (ports.has(name) && name !== subject)) continue;
    for (const input of namesRead(gate)) cone.add(input);
  }
  return cone;
}

/** Walks back from the loser along its deadlines, and stops at each event that also led to the winner. */
function forksOf(graph: FailureGraph, loser: Activation, chainsToWinner: ReadonlyMap<number, Chain>): Fork[] {
  const forks: Fork[] = [];
  const toLoser: Leg[] = [];
  let activation: Activation | undefined = loser;
  while (activation && forks.length < COMMON_CAUSES) {
    const deadline = graph.deadlineOf(activation);
    const cause: number = deadline.event;
    toLoser.push({ owner: activation.owner, time: deadline.delay[1] });
    const chain = chainsToWinner.get(cause)?.activations ?? [];
    // From here back the two sides are one path.
    if (chain[0] === activation) break;
    const toWinner = chain.map((each) => ({ owner: each.owner, time: leastDelayOf(each) }));
    if (toWinner.length > 0) forks.push({ cause, toLoser: [...toLoser], toWinner });
    activation = graph.firingOf(cause);
  }
  return forks;
}

/** The latest races come first. Of equally slow ways to a winner, the one with more delays that are free is taken. */
export function racesInTrace(
  { trace, subject }: Finding,
  spec: Net,
  netlist: Netlist,
  isFree: (activation: Activation) => boolean,
): TraceRace[] {
  if (!trace) return [];
  const { events } = trace;
  const last = events.length - 1;
  const graph = new FailureGraph(trace, spec, netlist);
  const cone = faninCone(subject, netlist);
  const ledToFailure = graph.longestChainsTo(last, isFree);
  /** One side switches a net of the cone, and the other does too or led to the failure. */
  const bearsOnFailure = (winner: number, loser: Activation): boolean => {
    const winnerInCone = cone.has(events[winner].change?.wire ?? '');
    const loserInCone = cone.has(wireOf(loser));
    if (loserInCone && (winnerInCone || ledToFailure.has(winner))) return true;
    return winnerInCone && loser.fired && ledToFailure.has(loser.until ?? -1);
  };

  const races: TraceRace[] = [];
  for (let winner = last; winner >= 0 && winner > last - EVENTS_CONSIDERED; winner--) {
    const chains = graph.longestChainsTo(winner, isFree);
    for (const loser of graph.pendingAt(winner)) {
      for (const [distance, fork] of forksOf(graph, loser, chains).entries()) {
        const near = distance === 0 && bearsOnFailure(winner, loser);
        races.push({ ...fork, winner: events[winner], cause: events[fork.cause], near });
      }
    }
  }
  return races;
}
