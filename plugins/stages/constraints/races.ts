// Turns a failure trace into inequalities that would prevent it, after Yoneda, Kitai and Myers, "Automatic derivation
// of timing constraints by failure analysis". Each event of the trace won a race against each activation that was
// pending then. For the loser to win always, the upper bounds from a common cause to the loser must add up to less than
// the lower bounds from there to the winner.
// Invariant: each inequality names a free delay. It is only a guess at a remedy, which the verifier then checks.
import { type Activation, type Finding, type Net, type Netlist, namesRead, type Trace } from 'rubato-eda/model';
import type { Delays } from './delays.ts';
import { type Chain, FailureGraph, leastDelayOf } from './failure-graph.ts';
import { collectTerms, type Inequality, lowerBoundOf, type Summand, upperBoundOf } from './inequality.ts';
import { RACES } from './tuning.ts';

export interface Race extends Inequality {
  /** Whether both of its events bear on the net that failed, and it starts at their nearest common cause. */
  readonly near: boolean;
}

/** The two sides of a race, each from the same cause. */
interface Fork {
  readonly toLoser: readonly Activation[];
  readonly toWinner: readonly Activation[];
}

/** Sums of decimal delays can be off by a rounding error, which must not count as a margin. */
const EPSILON = 1e-9;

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
  const toLoser: Activation[] = [];
  let activation: Activation | undefined = loser;
  while (activation && forks.length < RACES.commonCauses) {
    toLoser.push(activation);
    const cause: number = graph.deadlineOf(activation).event;
    const toWinner = chainsToWinner.get(cause)?.activations ?? [];
    // From here back the two sides are one path.
    if (toWinner[0] === activation) break;
    if (toWinner.length > 0) forks.push({ toLoser: [...toLoser], toWinner });
    activation = graph.firingOf(cause);
  }
  return forks;
}

/** Nothing if no free delay takes part, or if a fixed delay on the loser's side has no upper bound. */
function inequalityOf(fork: Fork, graph: FailureGraph, delays: Delays): Omit<Inequality, 'reason'> | undefined {
  const summands: Summand[] = [];
  let fixedUpper = 0;
  for (const activation of fork.toLoser) {
    const index = delays.indexOf(activation.owner);
    if (index === undefined) fixedUpper += graph.deadlineOf(activation).delay[1];
    else summands.push([1, upperBoundOf(index)]);
  }
  let fixedLower = 0;
  for (const activation of fork.toWinner) {
    const index = delays.indexOf(activation.owner);
    if (index === undefined) fixedLower += leastDelayOf(activation);
    else summands.push([-1, lowerBoundOf(index)]);
  }
  const terms = collectTerms(summands);
  if (terms.length === 0 || fixedUpper === Infinity) return undefined;
  // The variables are whole numbers, so "less than the margin" is "at most the whole number below it".
  return { terms, atMost: Math.ceil(fixedLower - fixedUpper - EPSILON) - 1 };
}

function reasonOf(
  loser: Activation,
  { change, name }: Trace['events'][number],
  cells: ReadonlyMap<string, string | undefined>,
): string {
  const { owner } = loser;
  const duty =
    'gate' in owner
      ? `${cells.get(owner.gate) ?? 'gate'} ${owner.gate} must ${owner.edge}`
      : `${owner.transition} must come`;
  const event = change ? `${change.wire} ${change.value ? 'rises' : 'falls'}` : name;
  return `${duty} before ${event}`;
}

/** The latest races come first. */
export function findRaces({ trace, subject }: Finding, spec: Net, netlist: Netlist, delays: Delays): Race[] {
  if (!trace) return [];
  const { events } = trace;
  const last = events.length - 1;
  const graph = new FailureGraph(trace, spec, netlist);
  const isFree = ({ owner }: Activation): boolean => delays.indexOf(owner) !== undefined;
  const cells = new Map(netlist.gates.map(({ output, cell }) => [output, cell]));

  const cone = faninCone(subject, netlist);
  const ledToFailure = graph.longestChainsTo(last, isFree);
  /** One side switches a net of the cone, and the other does too or led to the failure. */
  const bearsOnFailure = (winner: number, loser: Activation): boolean => {
    const winnerInCone = cone.has(events[winner].change?.wire ?? '');
    const loserInCone = cone.has(wireOf(loser));
    if (loserInCone && (winnerInCone || ledToFailure.has(winner))) return true;
    return winnerInCone && loser.fired && ledToFailure.has(loser.until ?? -1);
  };

  // Of races with one inequality, the first near one is kept, or else the first.
  const races = new Map<string, Race>();
  const add = (race: Race): void => {
    const key = `${race.terms} ${race.atMost}`;
    const known = races.get(key);
    if (!known || (race.near && !known.near)) races.set(key, race);
  };
  for (let winner = last; winner >= 0 && winner > last - RACES.eventsConsidered; winner--) {
    const chains = graph.longestChainsTo(winner, isFree);
    for (const loser of graph.pendingAt(winner)) {
      const reason = reasonOf(loser, events[winner], cells);
      for (const [distance, fork] of forksOf(graph, loser, chains).entries()) {
        const inequality = inequalityOf(fork, graph, delays);
        if (inequality) add({ ...inequality, reason, near: distance === 0 && bearsOnFailure(winner, loser) });
      }
    }
  }
  return [...races.values()];
}
