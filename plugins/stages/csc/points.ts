// Where a transition of a new signal can go: after Krieger, "Complete state coding of timed asynchronous circuits".
import {
  addRow,
  countBits,
  difference,
  firstRow,
  hasRow,
  intersection,
  isSubset,
  meet,
  type RowSet,
  rowsWhere,
  symmetricDifference,
  union,
} from 'rubato-eda/kernel';
import {
  evaluate,
  isDriven,
  isMarked,
  type Link,
  type Net,
  placeNeighbours,
  type Rule,
  type StartLink,
  signalValue,
  transitionDelay,
} from 'rubato-eda/model';
import type { Sample } from './sample.ts';

export interface Point {
  readonly starts: readonly StartLink[];
  readonly ends: readonly Link[];
  /** The signals that wait for it. */
  readonly blocks: readonly number[];
  /** The rows in which it is due. */
  readonly region: RowSet;
  /** The rows after an odd number of its firings, if it fires as late as it can. */
  readonly parity: RowSet;
  readonly cycles: number;
  /** It sits right between its neighbours. Others run beside a stretch of the net. */
  readonly tight: boolean;
  /** The literals that it adds, roughly. */
  readonly literals: number;
}

/** Transitions that are alternatives. */
interface Group {
  readonly members: readonly number[];
  readonly sources: RowSet;
  readonly parity: RowSet;
  readonly cycles: number;
}

export interface PointOptions {
  readonly mayName: (transition: number) => boolean;
  /** The longest delay of a hanging transition; absent if there may be none. */
  readonly hangFor?: number;
}

const MOST_LOOSE_POINTS = 1500;
const WITNESS_DEPTH = 6;

/** For each transition a few steps after the given one, a time that its lower bounds keep it waiting. */
function leastWaits(net: Net, consumers: readonly number[][], from: number): Map<number, number> {
  const waits = new Map<number, number>();
  let level = new Map([[from, 0]]);
  for (let depth = 0; depth < WITNESS_DEPTH; depth++) {
    const next = new Map<number, number>();
    for (const [index, wait] of level) {
      for (const other of net.transitions[index].post.flatMap((place) => consumers[place])) {
        if (!waits.has(other) && other !== from)
          next.set(other, Math.max(next.get(other) ?? 0, wait + transitionDelay(net.transitions[other])[0]));
      }
    }
    for (const [index, wait] of next) waits.set(index, wait);
    level = next;
  }
  return waits;
}

class PointFinder {
  readonly points = new Map<string, Point>();
  private readonly sample: Sample;
  private readonly options: PointOptions;
  private readonly producers: number[][];
  private readonly consumers: number[][];
  private readonly all: RowSet;

  constructor(sample: Sample, options: PointOptions) {
    this.sample = sample;
    this.options = options;
    ({ producers: this.producers, consumers: this.consumers } = placeNeighbours(sample.net));
    this.all = sample.where(() => true);
  }

  private group(members: readonly number[]): Group {
    const { sources, parities, cycles } = this.sample;
    return {
      members,
      sources: members.map((each) => sources[each]).reduce(union),
      parity: members.map((each) => parities[each]).reduce(symmetricDifference),
      cycles: members.reduce((sum, each) => sum ^ cycles[each], 0),
    };
  }

  private names(indices: readonly number[]): string[] {
    return indices.map((index) => this.sample.net.transitions[index].name);
  }

  private mayWait(indices: readonly number[]): boolean {
    const { net } = this.sample;
    return indices.every((index) => isDriven(net, net.transitions[index]) && this.options.mayName(index));
  }

  private add(point: Omit<Point, 'blocks'>, ends: readonly number[]): void {
    const { silent, net } = this.sample;
    if (firstRow(point.region) < 0) return;
    // A circuit sees no dummy, so it starts on the transition as soon as only dummies stand before it.
    const region = point.region.slice();
    for (let grown = true; grown; ) {
      grown = false;
      for (const [from, to] of silent) {
        if (!hasRow(region, to) || hasRow(region, from)) continue;
        addRow(region, from);
        grown = true;
      }
    }
    const key = `${ends} ${point.region}`;
    if (!this.points.has(key))
      this.points.set(key, { ...point, region, blocks: ends.map((index) => net.transitions[index].signal) });
  }

  /** The start that mirrors one rule of a transition, and the rows in which it holds. */
  private mirror(index: number, { place, guard, disabling, check }: Rule): [StartLink, RowSet, number[]] | undefined {
    const { net, graph, sources } = this.sample;
    const from = this.producers[place];
    const bypass = this.consumers[place].filter((other) => other !== index);
    const loops = from.some((other) => other === index || bypass.includes(other));
    if (check || loops || from.length === 0 || !from.every(this.options.mayName) || !this.mayWait(bypass))
      return undefined;
    const holds = (state: number): boolean =>
      !guard ||
      evaluate(guard, (name) =>
        signalValue(
          graph,
          state,
          Math.max(
            0,
            net.signals.findIndex((each) => each.name === name),
          ),
        ),
      ) === 1;
    const rows = union(
      this.sample.where((state) => isMarked(graph, state, place) && holds(state)),
      sources[index],
    );
    const link = {
      transitions: this.names(from),
      marked: net.places[place].marked,
      ...(bypass.length > 0 && { bypass: this.names(bypass) }),
      ...(guard && { guard, disabling }),
    };
    return [link, rows, bypass];
  }

  /** Between an output and some of its triggers. */
  before(index: number): void {
    const { net, sources, parities, cycles } = this.sample;
    const mirrors = net.transitions[index].rules
      .map((rule) => this.mirror(index, rule))
      .filter((each) => each !== undefined);
    const subsets = [
      mirrors,
      ...mirrors.map((each) => [each]),
      ...(mirrors.length > 2 ? mirrors.map((_, at) => mirrors.toSpliced(at, 1)) : []),
    ];
    for (const subset of subsets.filter(({ length }) => length > 0)) {
      const region = subset.map(([, rows]) => rows).reduce(intersection);
      if (subset.some(([, , bypass]) => bypass.some((other) => meet(sources[other], region)))) continue;
      const ends = [{ transitions: this.names([index]) }];
      this.add(
        {
          starts: subset.map(([link]) => link),
          ends,
          region,
          parity: parities[index],
          cycles: cycles[index],
          tight: true,
          literals: 1,
        },
        [index],
      );
    }
  }

  /** Between a transition and several of the outputs that it triggers. */
  after(index: number): void {
    const { net, graph, parities, cycles } = this.sample;
    const places = net.transitions[index].post.filter(
      (place) =>
        this.producers[place].length === 1 && this.consumers[place].length > 0 && this.mayWait(this.consumers[place]),
    );
    for (const subset of [places, ...(places.length > 2 ? places.map((_, at) => places.toSpliced(at, 1)) : [])]) {
      if (subset.length < 2) continue;
      const region = this.sample.where((state) => subset.every((place) => isMarked(graph, state, place)));
      const marked = hasRow(region, 0);
      const ends = subset.map((place) => ({
        transitions: this.names(this.consumers[place]),
        marked: !marked && net.places[place].marked,
      }));
      const early = symmetricDifference(parities[index], region);
      const parity = marked ? difference(this.all, early) : early;
      const starts = [{ transitions: this.names([index]), marked }];
      this.add(
        { starts, ends, region, parity, cycles: cycles[index], tight: true, literals: 1 },
        subset.flatMap((place) => this.consumers[place]),
      );
    }
  }

  /** The rows between two groups that take turns. */
  private between(start: Group, end: Group): RowSet | undefined {
    if (start.cycles !== end.cycles || start.members.some((each) => end.members.includes(each))) return undefined;
    const odd = symmetricDifference(start.parity, end.parity);
    const region = meet(end.sources, odd) ? odd : difference(this.all, odd);
    return isSubset(end.sources, region) && !meet(start.sources, region) ? region : undefined;
  }

  /** After any transition and beside what follows it, up to an output, or up to a witness that timing keeps later. */
  beside(): void {
    const { net } = this.sample;
    const { mayName, hangFor } = this.options;
    const labels = new Map<string, number[]>();
    for (const [index, { signal, edge }] of net.transitions.entries())
      if (signal >= 0) labels.set(signal + edge, [...(labels.get(signal + edge) ?? []), index]);
    const lists = [
      ...net.transitions.map((_, index) => [index]),
      ...this.producers,
      ...this.consumers,
      ...labels.values(),
    ];
    const groups = [...new Map(lists.map((list) => [list.join(), list])).values()]
      .filter((list) => list.length > 0)
      .map((list) => this.group(list))
      .filter(({ sources }) => firstRow(sources) >= 0);
    const found: { point: Omit<Point, 'blocks'>; ends: readonly number[]; size: number }[] = [];
    for (const start of groups.filter(({ members }) => members.every(mayName))) {
      const waits = hangFor === undefined ? [] : start.members.map((member) => leastWaits(net, this.consumers, member));
      const next = new Set(
        start.members.flatMap((member) => net.transitions[member].post.flatMap((place) => this.consumers[place])),
      );
      let witnesses = 0;
      const regions = groups.flatMap((end) => {
        const region = this.between(start, end);
        return region ? { end, region, size: region.reduce((sum, bits) => sum + countBits(bits), 0) } : [];
      });
      for (const { end, region, size } of regions.sort((a, b) => a.size - b.size)) {
        const starts = [{ transitions: this.names(start.members), marked: hasRow(region, 0) }];
        const common = { starts, region, parity: end.parity, cycles: end.cycles };
        const tight = end.members.every((member) => next.has(member));
        if (this.mayWait(end.members))
          found.push({
            point: { ...common, ends: [{ transitions: this.names(end.members) }], tight, literals: tight ? 1 : 2 },
            ends: end.members,
            size,
          });
        else if (
          hangFor !== undefined &&
          end.members.every((member) => waits.some((wait) => (wait.get(member) ?? 0) > hangFor)) &&
          witnesses++ < 2
        ) {
          found.push({ point: { ...common, ends: [], tight: true, literals: 3 }, ends: [], size });
        }
      }
    }
    found.sort((a, b) => Number(b.point.tight) - Number(a.point.tight) || a.size - b.size);
    for (const { point, ends } of found.slice(0, MOST_LOOSE_POINTS)) this.add(point, ends);
  }

  find(): Point[] {
    for (const index of this.sample.net.transitions.keys()) {
      if (this.mayWait([index])) this.before(index);
      if (this.options.mayName(index)) this.after(index);
    }
    this.beside();
    return [...this.points.values()];
  }
}

export function findPoints(sample: Sample, options: PointOptions): Point[] {
  return new PointFinder(sample, options).find();
}

/** A set of rows as two sets of pairs: those whose first row is in it, and those whose second is. */
export function overPairs({ pairs }: Sample, rows: RowSet): [RowSet, RowSet] {
  const side = (at: number): RowSet => rowsWhere(pairs.length, (pair) => hasRow(rows, pairs[pair][at]));
  return [side(0), side(1)];
}
