// Lists the pairs of states that share a code (USC conflicts), and marks those that also disagree on an output (CSC
// conflicts). A new signal has to separate the second kind, and can turn the first kind into the second.
// Invariant: the list is complete up to `SAMPLING.mostPairs`. Beyond that it is a draw, the same on every run.
import { rowsWhere, seededRandom } from 'rubato-eda/kernel';
import { analyseCoding, type Net, type StateGraph } from 'rubato-eda/model';
import { SAMPLING } from './tuning.ts';

type Pair = readonly [number, number];

export interface CodePairs {
  readonly pairs: readonly { readonly states: Pair; readonly conflicting: boolean }[];
  /** The CSC conflicts of the whole graph. It is an estimate if the pairs were drawn. */
  readonly conflicts: number;
}

/** The states of each code that has several. */
function groupsOf(firstWithCode: ArrayLike<number>): number[][] {
  const groups = new Map<number, number[]>();
  for (let state = 0; state < firstWithCode.length; state++) {
    const first = firstWithCode[state];
    if (first === state) continue;
    const group = groups.get(first);
    if (group) group.push(state);
    else groups.set(first, [first, state]);
  }
  return [...groups.values()];
}

const countPairs = ({ length }: readonly number[]): number => (length * (length - 1)) / 2;

const allPairs = (group: readonly number[]): Pair[] =>
  group.flatMap((a, at) => group.slice(0, at).map((b): Pair => [a, b]));

/** About a given fraction of each group's pairs. The count is rounded at random, so that small groups have a chance. */
function drawPairs(groups: readonly (readonly number[])[], fraction: number): Pair[] {
  const random = seededRandom(1);
  return groups.flatMap((group) => {
    const count = Math.floor(countPairs(group) * fraction + random());
    const pick = (): number => group[Math.floor(random() * group.length)];
    const drawn = Array.from({ length: count }, (): Pair => [pick(), pick()]);
    return drawn.filter(([a, b]) => a !== b);
  });
}

export function findCodePairs(net: Net, graph: StateGraph): CodePairs {
  const { enabled, excited, signalWords: words } = graph;
  const driven = rowsWhere(32 * words, (signal) => (net.signals[signal]?.kind ?? 'input') !== 'input');
  const firesOnlyIn = (state: number, other: number): boolean =>
    driven.some((bits, word) => bits & enabled[state * words + word] & ~excited[other * words + word]);

  const { firstWithCode, conflicts: known } = analyseCoding(net, graph);
  const groups = groupsOf(firstWithCode);
  const total = groups.reduce((sum, group) => sum + countPairs(group), 0);
  const isDrawn = total > SAMPLING.mostPairs;
  const chosen = isDrawn ? drawPairs(groups, SAMPLING.mostPairs / total) : groups.flatMap(allPairs);
  const pairs = chosen.map((states) => {
    const [a, b] = states;
    return { states, conflicting: firesOnlyIn(a, b) || firesOnlyIn(b, a) };
  });
  if (isDrawn) {
    for (const { states } of known.slice(0, SAMPLING.knownConflicts)) pairs.push({ states, conflicting: true });
  }
  const listed = pairs.filter(({ conflicting }) => conflicting).length;
  return { pairs, conflicts: listed * Math.max(1, total / SAMPLING.mostPairs) };
}
