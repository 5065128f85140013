// The insertion points that split arcs of the STG: the new transition takes over some triggers of an output, or some
// successors of a transition. Invariant: only transitions that the circuit drives are made to wait.
import { difference, hasRow, intersection, meet, type RowSet, symmetricDifference, union } from 'rubato-eda/kernel';
import { evaluate, isMarked, type Rule, type StartLink, signalValue } from 'rubato-eda/model';
import type { Point, PointContext } from './point.ts';
import { POINTS } from './tuning.ts';

/** A copy of one rule of an output, as a trigger of the new transition. */
interface Trigger {
  readonly link: StartLink;
  /** The rows in which it holds. */
  readonly rows: RowSet;
  /** The other transitions that can take its token. */
  readonly bypass: readonly number[];
}

const TIGHT = { tight: true, literals: POINTS.literals.tight } as const;

/** Each list that lacks one item. Of two items that would leave single ones, which are treated apart. */
const allButOne = <Item>(items: readonly Item[]): Item[][] =>
  items.length > 2 ? items.map((_, at) => items.toSpliced(at, 1)) : [];

function triggerOf(context: PointContext, output: number, rule: Rule): Trigger | undefined {
  const { sample, producers, consumers, namesOf } = context;
  const { net, graph } = sample;
  const { place, guard, disabling, check } = rule;
  const from = producers[place];
  const bypass = consumers[place].filter((other) => other !== output);
  const isSelfLoop = from.some((other) => other === output || bypass.includes(other));
  if (check || isSelfLoop || from.length === 0) return undefined;
  if (!from.every(context.mayName) || !context.mayDelay(bypass)) return undefined;

  const indexOf = (name: string): number => {
    const index = net.signals.findIndex((each) => each.name === name);
    return Math.max(0, index);
  };
  const guardHolds = (state: number): boolean =>
    !guard || evaluate(guard, (name) => signalValue(graph, state, indexOf(name))) === 1;
  const active = sample.where((state) => isMarked(graph, state, place) && guardHolds(state));
  const link = {
    transitions: namesOf(from),
    marked: net.places[place].marked,
    ...(bypass.length > 0 && { bypass: namesOf(bypass) }),
    ...(guard && { guard, disabling }),
  };
  return { link, rows: union(active, sample.excitation[output]), bypass };
}

/** Between an output and its triggers: all of them, one, or all but one. */
export function pointsBefore(context: PointContext, output: number): Point[] {
  const { net, excitation, parities, signatures } = context.sample;
  const triggers = net.transitions[output].rules.flatMap((rule) => triggerOf(context, output, rule) ?? []);
  if (triggers.length === 0) return [];
  const subsets = [triggers, ...triggers.map((each) => [each]), ...allButOne(triggers)];
  return subsets.flatMap((subset) => {
    const region = subset.map(({ rows }) => rows).reduce(intersection);
    // A transition that takes a trigger's token there would disable the new one.
    const canBeDisabled = subset.some(({ bypass }) => bypass.some((other) => meet(excitation[other], region)));
    if (canBeDisabled) return [];
    return {
      starts: subset.map(({ link }) => link),
      ends: [{ transitions: context.namesOf([output]) }],
      delayed: [output],
      region,
      parity: parities[output],
      signature: signatures[output],
      ...TIGHT,
    };
  });
}

/** Between a transition and several of the outputs that it triggers: all of them, or all but one. */
export function pointsAfter(context: PointContext, transition: number): Point[] {
  const { sample, producers, consumers, namesOf } = context;
  const { net, graph, parities, signatures } = sample;
  const places = net.transitions[transition].post.filter(
    (place) => producers[place].length === 1 && consumers[place].length > 0 && context.mayDelay(consumers[place]),
  );
  if (places.length < 2) return [];
  return [places, ...allButOne(places)].map((subset) => {
    const region = sample.where((state) => subset.every((place) => isMarked(graph, state, place)));
    const marked = hasRow(region, 0);
    // It has fired as often as its trigger, except inside its region, and once more if it is excited at the start.
    const behindTrigger = symmetricDifference(parities[transition], region);
    return {
      starts: [{ transitions: namesOf([transition]), marked }],
      ends: subset.map((place) => ({
        transitions: namesOf(consumers[place]),
        marked: !marked && net.places[place].marked,
      })),
      delayed: subset.flatMap((place) => consumers[place]),
      region,
      parity: marked ? difference(context.allRows, behindTrigger) : behindTrigger,
      signature: signatures[transition],
      ...TIGHT,
    };
  });
}
