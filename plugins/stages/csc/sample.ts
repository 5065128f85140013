// The states on which insertions are predicted: all of a small state graph, and a spread of a large one. Each is a row,
// so that a region is a bit set. A prediction only ranks candidates; the explorer has the last word.
// Invariant: row 0 is the initial state, and every transition that can fire does so from some row.
import { addRow, hasRow, type RowSet, rowsWhere } from 'rubato-eda/kernel';
import type { Net, StateGraph } from 'rubato-eda/model';
import { findCodePairs } from './code-pairs.ts';
import { findParities } from './parities.ts';
import { SAMPLING } from './tuning.ts';

/** Evenly spread states, and the first few in which each transition fires. */
function spreadStates({ size, edges }: StateGraph, order: readonly number[], transitionCount: number): number[] {
  const { start, transition } = edges;
  const stride = size <= 2 * SAMPLING.spreadStates ? 1 : Math.ceil(size / SAMPLING.spreadStates);
  const firings = new Int32Array(transitionCount);
  const kept: number[] = [];
  for (const state of order) {
    let isKept = state % stride === 0;
    for (let edge = start[state]; edge < start[state + 1]; edge++) {
      if (firings[transition[edge]] < SAMPLING.statesPerTransition) isKept = true;
      firings[transition[edge]]++;
    }
    if (isKept) kept.push(state);
  }
  return kept;
}

export class Sample {
  readonly net: Net;
  /** The same net, in which the outputs whose conflicts do not count are inputs. */
  readonly scopedNet: Net;
  readonly graph: StateGraph;
  /** The state of each row. */
  readonly states: readonly number[];
  /** Rows that share a code. */
  readonly pairs: readonly (readonly [number, number])[];
  /** The pairs that are CSC conflicts, and about how many such the whole graph has. */
  readonly conflicting: RowSet;
  readonly conflicts: number;
  /** For each transition, its excitation region: the rows in which it can fire. */
  readonly excitation: readonly RowSet[];
  /** For each transition, the rows that one fixed path reaches after an odd number of its firings. */
  readonly parities: readonly RowSet[];
  /** For each transition, its cycle signature, which parities.ts explains. */
  readonly signatures: Int32Array;
  /** The edges of dummies between rows, the last rows first. */
  readonly dummyEdges: readonly (readonly [from: number, to: number])[];

  constructor(net: Net, graph: StateGraph, scopedNet = net) {
    const { pairs, conflicts } = findCodePairs(scopedNet, graph);
    const { order, signatures, isOdd } = findParities(graph, net.transitions.length);
    const spread = spreadStates(graph, order, net.transitions.length);
    this.net = net;
    this.scopedNet = scopedNet;
    this.graph = graph;
    this.states = [...new Set([0, ...pairs.flatMap(({ states }) => states), ...spread])];
    const rows = new Map(this.states.map((state, row) => [state, row]));
    this.pairs = pairs.map(({ states: [a, b] }) => [rows.get(a) ?? 0, rows.get(b) ?? 0]);
    this.conflicting = rowsWhere(pairs.length, (pair) => pairs[pair].conflicting);
    this.conflicts = conflicts;
    this.signatures = signatures;
    this.parities = net.transitions.map((_, index) => this.where((state) => isOdd(state, index)));
    this.excitation = net.transitions.map(() => this.where(() => false));

    const { start, target, transition } = graph.edges;
    const dummyEdges: [number, number][] = [];
    for (const [row, state] of this.states.entries()) {
      for (let edge = start[state]; edge < start[state + 1]; edge++) {
        addRow(this.excitation[transition[edge]], row);
        const isDummy = net.transitions[transition[edge]].signal < 0;
        const next = isDummy ? rows.get(target[edge]) : undefined;
        if (next !== undefined) dummyEdges.push([row, next]);
      }
    }
    this.dummyEdges = dummyEdges.reverse();
  }

  /** The rows whose states pass a test. */
  where(test: (state: number) => boolean): RowSet {
    return rowsWhere(this.states.length, (row) => test(this.states[row]));
  }

  /** The pairs whose first (0) or second (1) row is one of the given rows. */
  pairsWith(side: 0 | 1, rows: RowSet): RowSet {
    return rowsWhere(this.pairs.length, (pair) => hasRow(rows, this.pairs[pair][side]));
  }
}
