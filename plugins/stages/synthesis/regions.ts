// Excitation regions as connected sets of states, and the edges by which a cover is entered.
import { countBits, firstRow, hasRow, KeyTable, listRows, type RowSet } from 'rubato-eda/kernel';
import { analyseCoding, codeWord, type Edges, hasEdges, isEnabled, type Net, type StateGraph } from 'rubato-eda/model';
import { CodeTable, type Cube } from './code-table.ts';
import type { Excitation } from './excitation.ts';

/** For a graph without its edges: every enabled signal leads to the code that it gives, if that is reachable. */
function impliedEdges(net: Net, graph: StateGraph): Edges {
  const codes = new KeyTable(graph.signalWords);
  const code = new Int32Array(graph.signalWords);
  const load = (state: number): void => {
    for (let word = 0; word < code.length; word++) code[word] = codeWord(graph, state, word);
  };
  const states: number[] = [];
  for (let state = 0; state < graph.size; state++) {
    load(state);
    states[codes.add(code)] ??= state;
  }
  const edgeOf = net.signals.map((_, signal) => net.transitions.findIndex((each) => each.signal === signal));
  const start = new Uint32Array(graph.size + 1);
  const room = graph.enabled.reduce((sum, bits) => sum + countBits(bits), 0);
  const target = new Uint32Array(room);
  const transition = new Uint32Array(room);
  let count = 0;
  for (let state = 0; state < graph.size; state++) {
    load(state);
    for (let signal = 0; signal < graph.signalCount; signal++) {
      if (!isEnabled(graph, state, signal)) continue;
      code[signal >>> 5] ^= 1 << signal;
      const found = codes.find(code);
      code[signal >>> 5] ^= 1 << signal;
      if (found < 0) continue;
      target[count] = states[found];
      transition[count] = edgeOf[signal];
      count++;
    }
    start[state + 1] = count;
  }
  return { start, target, transition };
}

/** The edges between states, as far as covers depend on them. */
export class Adjacency {
  readonly edges: Edges;
  private readonly table: CodeTable;
  private readonly firstWithCode: Uint32Array;
  /** For each state, the signals whose change leads to it. */
  private readonly arrivals: CodeTable;
  private readonly parent: Uint32Array;

  constructor({ net, graph, table }: Excitation) {
    this.table = table;
    this.edges = hasEdges(graph) ? graph.edges : impliedEdges(net, graph);
    this.firstWithCode = analyseCoding(net, graph).firstWithCode;
    this.parent = new Uint32Array(graph.size);
    const { start, target, transition } = this.edges;
    const signals = net.transitions.map(({ signal }) => signal);
    const arrivals = new Uint32Array(graph.size * graph.signalWords);
    for (let edge = 0; edge < start[graph.size]; edge++) {
      const signal = signals[transition[edge]];
      if (signal >= 0) arrivals[target[edge] * graph.signalWords + (signal >>> 5)] |= 1 << signal;
    }
    this.arrivals = new CodeTable(arrivals, graph.signalWords, graph.size, graph.signalCount);
  }

  /** The connected parts of a set of states. Parts that share a code are one, since no gate can tell them apart. */
  regions(set: RowSet): number[][] {
    const { parent, firstWithCode } = this;
    const { start, target } = this.edges;
    const find = (state: number): number => {
      let root = state;
      while (parent[root] !== root) {
        parent[root] = parent[parent[root]];
        root = parent[root];
      }
      return root;
    };
    const join = (a: number, b: number): void => {
      if (!hasRow(set, b)) return;
      const rootA = find(a);
      const rootB = find(b);
      parent[Math.max(rootA, rootB)] = Math.min(rootA, rootB);
    };
    const states = listRows(set);
    for (const state of states) parent[state] = state;
    for (const state of states) {
      join(state, firstWithCode[state]);
      for (let edge = start[state]; edge < start[state + 1]; edge++) join(state, target[edge]);
    }
    const regions = new Map<number, number[]>();
    for (const state of states) {
      const root = find(state);
      if (root === state) regions.set(root, []);
      regions.get(root)?.push(state);
    }
    return [...regions.values()];
  }

  /** The states of a set in which one of the given literals has just come true. */
  arrivingBy(literals: Cube, set: RowSet): RowSet {
    return this.arrivals.inside(
      literals.map((literal) => [literal | 1]),
      set,
    );
  }

  /** An edge by which the cubes, taken together, switch on in one of the given states. */
  findEntrance(cubes: readonly Cube[], set: RowSet): { from: number; to: number } | undefined {
    const { table } = this;
    const { start, target } = this.edges;
    const covered = table.inside(cubes, table.allRows());
    const watched = this.arrivingBy(cubes.flat(), table.inside(cubes, set));
    if (firstRow(watched) < 0) return undefined;
    for (let from = 0; from < table.size; from++) {
      if (hasRow(covered, from)) continue;
      for (let edge = start[from]; edge < start[from + 1]; edge++) {
        if (hasRow(watched, target[edge])) return { from, to: target[edge] };
      }
    }
    return undefined;
  }
}
