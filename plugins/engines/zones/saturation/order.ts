// Orders the bits of a state so that those of each transition lie close together, on which the size of a diagram depends.
import { SATURATION } from '../tuning.ts';

type Groups = readonly (readonly number[])[];

function groupsOfBits(bits: number, groups: Groups): number[][] {
  const lists = Array.from({ length: bits }, (): number[] => []);
  for (const [at, group] of groups.entries()) for (const bit of group) lists[bit].push(at);
  return lists;
}

/** Depth first keeps a sequence together, and breadth first a pipeline. */
function walkOrder(groups: Groups, lists: Groups, first: number, depthFirst: boolean): number[] {
  const seen = new Set<number>();
  for (const root of [first, ...lists.keys()]) {
    const pending = [root];
    for (let bit = pending.pop(); bit !== undefined; bit = depthFirst ? pending.pop() : pending.shift()) {
      if (seen.has(bit)) continue;
      seen.add(bit);
      pending.push(...lists[bit].flatMap((group) => groups[group]).filter((other) => !seen.has(other)));
    }
  }
  return [...seen];
}

function levelsOf(order: readonly number[]): number[] {
  const levels = order.map(() => 0);
  for (const [level, bit] of order.entries()) levels[bit] = level;
  return levels;
}

function spanOf(groups: Groups, levels: readonly number[]): number {
  const spans = groups
    .map((group) => group.map((bit) => levels[bit]))
    .map((own) => Math.max(...own) - Math.min(...own));
  return spans.reduce((sum, span) => sum + span, 0);
}

/** Each bit moves to the mean centre of its groups, again and again. Gives the best order on the way, by level. */
function relax(groups: Groups, lists: Groups, start: readonly number[]): { levels: number[]; span: number } {
  const mean = (numbers: readonly number[]): number => numbers.reduce((sum, each) => sum + each, 0) / numbers.length;
  let levels = levelsOf(start);
  let best = { levels, span: spanOf(groups, levels) };
  for (let idle = 0; idle < SATURATION.idleRoundsOfOrdering; idle++) {
    const now = levels;
    const centres = groups.map((group) => mean(group.map((bit) => now[bit])));
    const wanted = lists.map((own, bit) => (own.length > 0 ? mean(own.map((group) => centres[group])) : now[bit]));
    levels = levelsOf([...now.keys()].sort((a, b) => wanted[a] - wanted[b] || now[a] - now[b]));
    const span = spanOf(groups, levels);
    if (span >= best.span) continue;
    best = { levels, span };
    idle = -1;
  }
  return best;
}

/** For each bit, its level. Each group has the bits of one transition, and is not empty. */
export function orderBits(bits: number, groups: Groups): number[] {
  if (groups.length === 0) return Array.from({ length: bits }, (_, bit) => bit);
  const lists = groupsOfBits(bits, groups);
  const [first] = groups[0];
  const far = walkOrder(groups, lists, first, false).findLast((bit) => lists[bit].length > 0) ?? first;
  const starts = [first, far].flatMap((root) =>
    [true, false].map((depthFirst) => walkOrder(groups, lists, root, depthFirst)),
  );
  const { levels } = starts.map((start) => relax(groups, lists, start)).reduce((a, b) => (b.span < a.span ? b : a));
  // Saturation does most of its work at the top of each event, which had better be low down.
  const depthOf = (all: readonly number[]): number =>
    groups.reduce((sum, group) => sum + Math.min(...group.map((bit) => all[bit])), 0);
  const reversed = levels.map((level) => bits - 1 - level);
  return depthOf(reversed) > depthOf(levels) ? reversed : levels;
}
