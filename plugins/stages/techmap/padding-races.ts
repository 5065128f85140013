// Reads a failure of a mapped circuit as inequalities over the padding of its signals, any one of which would prevent it.
// Invariant: the padding with which the circuit failed breaks every one of them, so no failure is met twice.
import {
  type Activation,
  type Bounds,
  type Finding,
  type Net,
  namesRead,
  racesInTrace,
  type TraceRace,
  UNBOUNDED,
} from 'rubato-eda/model';
import type { Mapping } from './assemble.ts';

/** How often each side of a race passes the padding of one signal. */
export interface Passes {
  readonly winner: number;
  readonly loser: number;
}

/** The least padding on the winner's side must exceed the most on the loser's by more than `lead`. */
export interface PaddingRace {
  readonly passes: ReadonlyMap<string, Passes>;
  readonly lead: number;
}

export interface Failure {
  readonly races: readonly PaddingRace[];
  /** The signals whose cells gave the races their times. Once one has other cells, the races are out of date. */
  readonly signals: ReadonlySet<string>;
}

/** What padding with these bounds adds to the winner's side, beyond what it adds to the loser's. */
export const gainOf = ({ winner, loser }: Passes, [least, most]: Bounds): number =>
  winner * least - (loser > 0 ? loser * most : 0);

const gateOf = ({ owner }: Pick<Activation, 'owner'>): string => ('gate' in owner ? owner.gate : '');

const totalOf = (legs: TraceRace['toLoser']): number => legs.reduce((sum, { time }) => sum + time, 0);

/** The signals whose padding lies on each side of a race, once for each time that it is passed. */
function paddedOn({ toLoser, toWinner, cause }: TraceRace, { netlist, owners, outputPaths }: Mapping) {
  const isSignal = (net: string): boolean => outputPaths.get(net) === net;
  const isInside = (net: string, signal: string): boolean =>
    !outputPaths.has(net) && (owners.get(net)?.includes(signal) ?? false);
  const [loser, ...beforeLoser] = toLoser.map(gateOf);
  const winners = toWinner.map(gateOf);
  // Padding comes after the top cell, so it does not make that cell wait for one of its own inner nodes.
  if (isInside(loser, winners.at(-1) ?? '')) winners.pop();
  // Feedback is read before the padding, which therefore lies only on the side that leaves the cone.
  const start = cause?.change?.wire ?? '';
  const feedsBack = (net: string): boolean =>
    isInside(net, start) && netlist.gates.some((gate) => gate.output === net && namesRead(gate).includes(start));
  if (feedsBack(beforeLoser.at(-1) ?? loser) && !feedsBack(gateOf(toWinner[0]))) winners.push(start);
  // A signal that lags has not won until its edge has left its padding.
  const losers = [outputPaths.get(loser) ?? '', ...beforeLoser];
  return { winners: winners.filter(isSignal), losers: losers.filter(isSignal) };
}

export interface FailedCircuit {
  readonly spec: Net;
  readonly mapping: Mapping;
  /** The unknown that stands for a signal's padding, which like signals share. Nothing if it cannot be padded. */
  unknownOf(signal: string): string | undefined;
  /** The bounds that an unknown had when the circuit failed. */
  paddingOf(unknown: string): Bounds;
  /** The delays of the signals for which the equations were made. */
  readonly specified: ReadonlyMap<string, Bounds>;
}

function inequalityOf(race: TraceRace, { mapping, unknownOf, paddingOf }: FailedCircuit): PaddingRace {
  const { winners, losers } = paddedOn(race, mapping);
  const unknownsOf = (signals: readonly string[]): string[] => signals.flatMap((each) => unknownOf(each) ?? []);
  const ahead = unknownsOf(winners);
  const behind = unknownsOf(losers);
  const passes = new Map<string, Passes>();
  // The times are those of the trace, and so hold the real delays of the padding that is there already.
  let lead = Math.max(0, totalOf(race.toLoser) - totalOf(race.toWinner));
  for (const unknown of new Set([...ahead, ...behind].sort())) {
    const count = (side: readonly string[]): number => side.filter((each) => each === unknown).length;
    const both = { winner: count(ahead), loser: count(behind) };
    passes.set(unknown, both);
    lead += gainOf(both, paddingOf(unknown));
  }
  return { passes, lead };
}

/** Whether any padding that turns the one race turns the other too. */
function implies(one: PaddingRace, other: PaddingRace): boolean {
  const none = { winner: 0, loser: 0 };
  const isNoHarder = (unknown: string): boolean => {
    const ones = one.passes.get(unknown) ?? none;
    const others = other.passes.get(unknown) ?? none;
    return others.winner >= ones.winner && others.loser <= ones.loser;
  };
  return other.lead <= one.lead && [...one.passes.keys(), ...other.passes.keys()].every(isNoHarder);
}

/**
 * The equations are right for the specified delays. So the races that those would turn can all be turned together,
 * while turning others mostly leads to the same failure in another order.
 */
function worthTurning(races: readonly PaddingRace[], specified: FailedCircuit['specified']): PaddingRace[] {
  const specifiedGain = ({ passes }: PaddingRace): number =>
    [...passes].reduce((sum, [unknown, each]) => sum + gainOf(each, specified.get(unknown) ?? UNBOUNDED), 0);
  const asSpecified = races.filter((race) => specifiedGain(race) > Math.max(0, race.lead));
  const kept = asSpecified.length > 0 ? asSpecified : races;
  return kept.filter((race) => !kept.some((other) => other !== race && implies(race, other)));
}

/** Only the races that bear on the net that failed, and that some padding can turn. */
export function readFailure(finding: Finding, circuit: FailedCircuit): Failure {
  const { netlist, owners, outputPaths } = circuit.mapping;
  const isFree = (activation: Activation): boolean => outputPaths.has(gateOf(activation));
  const races = new Map<string, PaddingRace>();
  const signals = new Set<string>();
  for (const race of racesInTrace(finding, circuit.spec, netlist, isFree).filter(({ near }) => near)) {
    const inequality = inequalityOf(race, circuit);
    const { passes, lead } = inequality;
    if (lead === Infinity || ![...passes.values()].some(({ winner, loser }) => winner > loser)) continue;
    const key = JSON.stringify([...passes]);
    if (lead < (races.get(key)?.lead ?? Infinity)) races.set(key, inequality);
    for (const leg of [...race.toLoser, ...race.toWinner])
      for (const signal of owners.get(gateOf(leg)) ?? []) signals.add(signal);
  }
  return { races: worthTurning([...races.values()], circuit.specified), signals };
}
