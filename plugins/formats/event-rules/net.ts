// Turns a timed event-rule structure into a net.
import { Locator, type ReadSpec, type SourceFile } from 'rubato-eda';
import { NetBuilder } from 'rubato-eda/model';
import { type Event, type EventRule, readStructure } from './structure.ts';

/** Groups of mutually conflicting items, such that every item, and every conflicting pair, is in one. */
function cliques<Item>(items: readonly Item[], conflict: (a: Item, b: Item) => boolean): Item[][] {
  const found: Item[][] = [];
  const holding = new Map(items.map((item) => [item, [] as Item[][]]));
  const grow = (clique: Item[]): void => {
    for (const item of items)
      if (clique.every((member) => member !== item && conflict(member, item))) clique.push(item);
    found.push(clique);
    for (const member of clique) holding.get(member)?.push(clique);
  };
  for (const a of items)
    for (const b of items)
      if (a !== b && conflict(a, b) && !holding.get(a)?.some((clique) => clique.includes(b))) grow([a, b]);
  return [...found, ...items.filter((item) => holding.get(item)?.length === 0).map((item) => [item])];
}

function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Item[][] {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item)) ?? [];
    group.push(item);
    groups.set(keyOf(item), group);
  }
  return [...groups.values()];
}

/** Rules from conflicting events share a place, and so do rules from the same events to conflicting ones. */
export function readEventRules(source: SourceFile): ReadSpec {
  const locator = new Locator(source);
  const { signals, rules, joins, choices } = readStructure(locator);
  const builder = new NetBuilder();
  const indexOf = ({ name, signal, edge, at }: Event): number =>
    builder.transition(name, signal, edge, { origin: locator.origin(at) });
  const timingKey = ({ timing }: EventRule): string => JSON.stringify(timing);
  const merges = groupBy(rules, ({ to, timing }) => `${to.name} ${timing.check}`)
    .flatMap((into) => cliques(into, (a, b) => joins.get(a.from)?.has(b.from) ?? false))
    .map((merge): EventRule[] => {
      if (merge.every((rule) => timingKey(rule) === timingKey(merge[0])) || merge[0].timing.check) return merge;
      // A place gives a transition one delay, so alternatives that differ each wait theirs before a dummy.
      return merge.map(({ from, to, marked, timing }, at) => {
        const step: Event = { name: `${from.name}.${to.name}.wait`, signal: -1, edge: '~', at: to.at };
        builder.place(
          [indexOf(from)],
          new Map([[indexOf(step), timing]]),
          marked && merge.findIndex((each) => each.marked) === at,
        );
        return { from: step, to, marked: false, timing: { delay: [0, 0] } };
      });
    });
  const isMarked = (merge: readonly EventRule[]): boolean => merge.some(({ marked }) => marked);
  for (const same of groupBy(
    merges,
    (merge) => `${merge.map(({ from }) => from.name).sort()} ${isMarked(merge)} ${merge[0].timing.check}`,
  )) {
    for (const rivals of cliques(same, ([a], [b]) => choices.get(a.to)?.has(b.to) ?? false)) {
      builder.place(
        rivals[0].map(({ from }) => indexOf(from)),
        new Map(rivals.map(([{ to, timing }]) => [indexOf(to), timing])),
        isMarked(rivals[0]),
      );
    }
  }
  return { net: builder.finish(locator.stem, signals), diagnostics: locator.diagnostics };
}
