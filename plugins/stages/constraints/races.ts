// Turns the races of a failure trace into inequalities over the free delays that would prevent it.
// Invariant: each inequality names a free delay. It is only a guess at a remedy, which the verifier then checks.
import { type Activation, type Finding, type Net, type Netlist, racesInTrace, type TraceRace } from 'rubato-eda/model';
import type { Delays } from './delays.ts';
import { collectTerms, type Inequality, lowerBoundOf, type Summand, upperBoundOf } from './inequality.ts';

export interface Race extends Inequality, Pick<TraceRace, 'near'> {}

/** Sums of decimal delays can be off by a rounding error, which must not count as a margin. */
const EPSILON = 1e-9;

/** Nothing if no free delay takes part, or if a fixed delay on the loser's side has no upper bound. */
function inequalityOf({ toLoser, toWinner }: TraceRace, delays: Delays): Omit<Inequality, 'reason'> | undefined {
  const summands: Summand[] = [];
  let fixedUpper = 0;
  for (const { owner, time } of toLoser) {
    const index = delays.indexOf(owner);
    if (index === undefined) fixedUpper += time;
    else summands.push([1, upperBoundOf(index)]);
  }
  let fixedLower = 0;
  for (const { owner, time } of toWinner) {
    const index = delays.indexOf(owner);
    if (index === undefined) fixedLower += time;
    else summands.push([-1, lowerBoundOf(index)]);
  }
  const terms = collectTerms(summands);
  if (terms.length === 0 || fixedUpper === Infinity) return undefined;
  // The variables are whole numbers, so "less than the margin" is "at most the whole number below it".
  return { terms, atMost: Math.ceil(fixedLower - fixedUpper - EPSILON) - 1 };
}

function reasonOf({ toLoser, winner }: TraceRace, cells: ReadonlyMap<string, string | undefined>): string {
  const [{ owner }] = toLoser;
  const { change, name } = winner;
  const duty =
    'gate' in owner
      ? `${cells.get(owner.gate) ?? 'gate'} ${owner.gate} must ${owner.edge}`
      : `${owner.transition} must come`;
  const event = change ? `${change.wire} ${change.value ? 'rises' : 'falls'}` : name;
  return `${duty} before ${event}`;
}

/** The latest races come first. */
export function findRaces(finding: Finding, spec: Net, netlist: Netlist, delays: Delays): Race[] {
  const isFree = ({ owner }: Activation): boolean => delays.indexOf(owner) !== undefined;
  const cells = new Map(netlist.gates.map(({ output, cell }) => [output, cell]));
  // Of races with one inequality, the first near one is kept, or else the first.
  const races = new Map<string, Race>();
  for (const race of racesInTrace(finding, spec, netlist, isFree)) {
    const inequality = inequalityOf(race, delays);
    if (!inequality) continue;
    const { near } = race;
    const key = `${inequality.terms} ${inequality.atMost}`;
    const known = races.get(key);
    if (!known || (near && !known.near)) races.set(key, { ...inequality, reason: reasonOf(race, cells), near });
  }
  return [...races.values()];
}
