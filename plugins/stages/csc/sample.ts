import { addRow, type RowSet, rowsWhere, seededRandom } from 'rubato-eda/kernel';
import { analyseCoding, type Net, type StateGraph } from 'rubato-eda/model';

const MOST_PAIRS = 4096;
const MOST_OTHER_ROWS = 2048;
const SOURCES_PER_TRANSITION = 6;

function pairsWithOneCode(net: Net, graph: StateGraph): { pairs: [number, number, boolean][]; conflicts: number } {
  const { enabled, excited, signalWords: words } = graph;
  const driven = rowsWhere(32 * words, (signal) => (net.signals[signal]?.kind ?? 'input') !== 'input');
  const disagree = (a: number, b: number): boolean =>
    driven.some(
      (bits, word) =>
        bits &
        ((enabled[a * words + word] & ~excited[b * words + word]) |
          (enabled[b * words + word] & ~excited[a * words + word])),
    );
  const { firstWithCode, conflicts } = analyseCoding(net, graph);
  const groups = new Map<number, number[]>();
  firstWithCode.forEach((first, state) => {
    if (first !== state) groups.get(first)?.push(state) ?? groups.set(first, [first, state]);
  });
  const total = [...groups.values()].reduce((sum, { length }) => sum + (length * (length - 1)) / 2, 0);
  const pairs: [number, number, boolean][] = [];
  const random = seededRandom(1);
  for (const group of groups.values()) {
    const share = Math.floor(((group.length * (group.length - 1)) / 2) * (MOST_PAIRS / total) + random());
    const pick = (): number => group[Math.floor(random() * group.length)];
    const chosen =
      total > MOST_PAIRS
        ? Array.from({ length: share }, () => [pick(), pick()])
        : group.flatMap((a, at) => group.slice(0, at).map((b) => [a, b]));
    for (const [a, b] of chosen) if (a !== b) pairs.push([a, b, disagree(a, b)]);
  }
  if (total > MOST_PAIRS) for (const { states } of conflicts.slice(0, 64)) pairs.push([...states, true]);
  return { pairs, conflicts: pairs.filter(([, , conflict]) => conflict).length * Math.max(1, total / MOST_PAIRS) };
}

/**
 * The states on which insertions are predicted: all of a small graph, and a spread of a large one.
 * A prediction only ranks candidates. The explorer has the last word.
 */
export class Sample {
  readonly net: Net;
  /** The same net, with only those outputs whose conflicts count. */
  readonly mattering: Net;
  readonly graph: StateGraph;
  /** The state of each row. The first is the initial one. */
  readonly states: readonly number[];
  /** Rows that share a code. */
  readonly pairs: readonly (readonly [number, number])[];
  /** The pairs that disagree on an output, and about how many such the whole graph has. */
  readonly conflicting: RowSet;
  readonly conflicts: number;
  /** For each transition, the rows in which it can fire. */
  readonly sources: readonly RowSet[];
  /** For each transition, the rows that one fixed path reaches after an odd number of its firings. */
  readonly parities: readonly RowSet[];
  /** For each transition, a hash of the cycles that fire it an odd number of times. A signal's must cancel. */
  readonly cycles: Int32Array;
  /** The steps of dummies between rows. */
  readonly silent: readonly (readonly [number, number])[];

  constructor(net: Net, graph: StateGraph, mattering = net) {
    this.mattering = mattering;
    const { start, target, transition } = graph.edges;
    const count = net.transitions.length;
    const words = (count + 31) >>> 5;
    const { pairs, conflicts } = pairsWithOneCode(mattering, graph);
    const rows = new Map([[0, 0]]);
    const rowOf = (state: number): number => rows.get(state) ?? rows.set(state, rows.size).size - 1;
    this.net = net;
    this.graph = graph;
    this.conflicts = conflicts;
    this.pairs = pairs.map(([a, b]) => [rowOf(a), rowOf(b)]);
    this.conflicting = rowsWhere(pairs.length, (pair) => pairs[pair][2]);
    this.cycles = new Int32Array(count);

    const odd = new Int32Array(graph.size * words);
    const [seen, uses] = [new Uint8Array(graph.size).fill(1, 0, 1), new Int32Array(count)];
    const stride = graph.size <= 2 * MOST_OTHER_ROWS ? 1 : Math.ceil(graph.size / MOST_OTHER_ROWS);
    const random = seededRandom(2);
    for (const queue = [0]; queue.length > 0; ) {
      for (const state of queue.splice(0)) {
        if (state % stride === 0) rowOf(state);
        for (let edge = start[state]; edge < start[state + 1]; edge++) {
          const [fired, next] = [transition[edge], target[edge]];
          if (uses[fired]++ < SOURCES_PER_TRANSITION) rowOf(state);
          let tag = 0;
          for (let word = 0; word < words; word++) {
            const bits = odd[state * words + word] ^ (word === fired >>> 5 ? 1 << fired : 0);
            if (!seen[next]) odd[next * words + word] = bits;
            for (let loop = bits ^ odd[next * words + word]; loop !== 0; loop &= loop - 1) {
              tag ||= random() * 2 ** 32;
              this.cycles[32 * word + 31 - Math.clz32(loop & -loop)] ^= tag;
            }
          }
          if (!seen[next]) seen[next] = Math.sign(queue.push(next));
        }
      }
    }
    const states = [...rows.keys()];
    this.states = states;
    this.parities = net.transitions.map((_, index) =>
      this.where((state) => ((odd[state * words + (index >>> 5)] >>> index) & 1) === 1),
    );
    this.sources = net.transitions.map(() => this.where(() => false));
    const silent: [number, number][] = [];
    states.forEach((state, row) => {
      for (let edge = start[state]; edge < start[state + 1]; edge++) {
        addRow(this.sources[transition[edge]], row);
        const next = rows.get(target[edge]);
        if (net.transitions[transition[edge]].signal < 0 && next !== undefined) silent.push([row, next]);
      }
    });
    this.silent = silent.reverse();
  }

  where(test: (state: number) => boolean): RowSet {
    return rowsWhere(this.states.length, (row) => test(this.states[row]));
  }
}
