// The insertion points that add a branch to the STG: the new transition starts after some transition and runs beside
// what follows it. The branch joins at an output, or it hangs: nothing waits for it, and timing alone puts it ahead of
// a witness, which may be an input. After Krieger, "Complete state coding of timed asynchronous circuits".
// Invariant: on the sample, the start and the end of each point fire in turn.
import {
  countBits,
  difference,
  firstRow,
  hasRow,
  isSubset,
  meet,
  type RowSet,
  symmetricDifference,
  union,
} from 'rubato-eda/kernel';
import { transitionDelay } from 'rubato-eda/model';
import type { Point, PointContext } from './point.ts';
import { POINTS } from './tuning.ts';

/** Transitions that are alternatives, taken as one. */
interface Group {
  readonly members: readonly number[];
  readonly excitation: RowSet;
  readonly parity: RowSet;
  readonly signature: number;
}

interface SizedPoint {
  readonly point: Point;
  /** The rows of its region. */
  readonly size: number;
}

/** Each transition alone, the producers and the consumers of each place, and the instances of each signal edge. */
function groupsOf({ sample, producers, consumers }: PointContext): Group[] {
  const { net, excitation, parities, signatures } = sample;
  const instances = new Map<string, number[]>();
  for (const [index, { signal, edge }] of net.transitions.entries()) {
    const label = `${signal}${edge}`;
    if (signal >= 0) instances.set(label, [...(instances.get(label) ?? []), index]);
  }
  const singles = net.transitions.map((_, index) => [index]);
  const lists = [...singles, ...producers, ...consumers, ...instances.values()].filter(({ length }) => length > 0);
  const distinct = new Map(lists.map((list) => [list.join(), list]));
  const groups = [...distinct.values()].map((members) => ({
    members,
    excitation: members.map((each) => excitation[each]).reduce(union),
    parity: members.map((each) => parities[each]).reduce(symmetricDifference),
    signature: members.reduce((sum, each) => sum ^ signatures[each], 0),
  }));
  return groups.filter((group) => firstRow(group.excitation) >= 0);
}

const successorsOf = ({ sample, consumers }: PointContext, transition: number): number[] =>
  sample.net.transitions[transition].post.flatMap((place) => consumers[place]);

/** For each transition a few arcs after the given one, a time that lower bounds keep it waiting. */
function leastWaitsAfter(context: PointContext, from: number): Map<number, number> {
  const { transitions } = context.sample.net;
  const waits = new Map<number, number>();
  let level = new Map([[from, 0]]);
  for (let depth = 0; depth < POINTS.witnessDepth; depth++) {
    const next = new Map<number, number>();
    for (const [index, wait] of level) {
      for (const successor of successorsOf(context, index)) {
        if (waits.has(successor) || successor === from) continue;
        const [lower] = transitionDelay(transitions[successor]);
        next.set(successor, Math.max(next.get(successor) ?? 0, wait + lower));
      }
    }
    for (const [index, wait] of next) waits.set(index, wait);
    level = next;
  }
  return waits;
}

/** The transitions that come after a start later than a hanging transition can. */
function witnessesOf(context: PointContext, start: Group): Set<number> {
  const { hangingDelay } = context;
  if (hangingDelay === undefined) return new Set();
  const waits = start.members.flatMap((member) => [...leastWaitsAfter(context, member)]);
  return new Set(waits.filter(([, wait]) => wait > hangingDelay).map(([transition]) => transition));
}

/** The rows from one group to another, if the two fire in turn. */
function regionBetween(start: Group, end: Group, allRows: RowSet): RowSet | undefined {
  if (start.signature !== end.signature) return undefined;
  if (start.members.some((each) => end.members.includes(each))) return undefined;
  const odd = symmetricDifference(start.parity, end.parity);
  const region = meet(end.excitation, odd) ? odd : difference(allRows, odd);
  return isSubset(end.excitation, region) && !meet(start.excitation, region) ? region : undefined;
}

function pointsFrom(context: PointContext, start: Group, groups: readonly Group[]): SizedPoint[] {
  const successors = new Set(start.members.flatMap((member) => successorsOf(context, member)));
  const witnesses = witnessesOf(context, start);
  const spans = groups.flatMap((end) => {
    const region = regionBetween(start, end, context.allRows);
    return region ? { end, region, size: region.reduce((sum, bits) => sum + countBits(bits), 0) } : [];
  });
  spans.sort((a, b) => a.size - b.size);

  const found: SizedPoint[] = [];
  let hanging = 0;
  for (const { end, region, size } of spans) {
    const starts = [{ transitions: context.namesOf(start.members), marked: hasRow(region, 0) }];
    const common = { starts, region, parity: end.parity, signature: end.signature };
    if (context.mayDelay(end.members)) {
      const ends = [{ transitions: context.namesOf(end.members) }];
      const tight = end.members.every((member) => successors.has(member));
      const literals = tight ? POINTS.literals.tight : POINTS.literals.concurrent;
      found.push({ point: { ...common, ends, delayed: end.members, tight, literals }, size });
    } else if (hanging < POINTS.witnessesPerStart && end.members.every((member) => witnesses.has(member))) {
      hanging++;
      found.push({ point: { ...common, ends: [], delayed: [], tight: true, literals: POINTS.literals.hanging }, size });
    }
  }
  return found;
}

/** The tight points first, and then those with the smallest regions. */
export function concurrentPoints(context: PointContext): Point[] {
  const groups = groupsOf(context);
  const starts = groups.filter(({ members }) => members.every(context.mayName));
  const found = starts.flatMap((start) => pointsFrom(context, start, groups));
  found.sort((a, b) => Number(b.point.tight) - Number(a.point.tight) || a.size - b.size);
  return found.slice(0, POINTS.mostConcurrent).map(({ point }) => point);
}
