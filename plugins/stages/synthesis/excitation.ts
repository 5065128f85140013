// Divides the states, for each edge of a signal, into its excitation regions, its quiescent states and the rest.
import { difference, type RowSet, union } from 'rubato-eda/kernel';
import { analyseCoding, type Bit, type Net, type StateGraph } from 'rubato-eda/model';
import { CodeTable } from './code-table.ts';

/** How one edge of a signal divides the states. */
export interface Phases {
  /** The signal is about to take the value. */
  readonly excited: RowSet;
  /** It has the value and keeps it. */
  readonly quiescent: RowSet;
  /** It is heading for the other value, or keeps that. */
  readonly opposed: RowSet;
}

/**
 * A circuit sees no dummy, so a signal that waits only for dummies is driven as soon as the code is one in
 * which it is enabled. Where timing never lets them fire under that code, it is not driven yet.
 */
function drivenSignals(net: Net, graph: StateGraph): Uint32Array {
  const { enabled, excited, signalWords: words } = graph;
  if (net.transitions.every(({ signal }) => signal >= 0)) return enabled;
  const { firstWithCode } = analyseCoding(net, graph);
  const underCode = new Uint32Array(enabled.length);
  const slot = (at: number): number => firstWithCode[Math.floor(at / words)] * words + (at % words);
  for (let at = 0; at < enabled.length; at++) underCode[slot(at)] |= enabled[at];
  return excited.map((bits, at) => bits & underCode[slot(at)]);
}

/** A state graph as the minimisers read it: one row for each state. */
export class Excitation {
  readonly net: Net;
  readonly graph: StateGraph;
  readonly table: CodeTable;
  private readonly driven: CodeTable;

  constructor(net: Net, graph: StateGraph) {
    this.net = net;
    this.graph = graph;
    this.table = new CodeTable(graph.keys, graph.keyWords, graph.size, graph.signalCount);
    this.driven = new CodeTable(drivenSignals(net, graph), graph.signalWords, graph.size, graph.signalCount);
  }

  phases(signal: number, value: Bit): Phases {
    const { table } = this;
    const all = table.allRows();
    const driven = this.driven.column(signal);
    const excited = table.inside([[2 * signal + 1 - value]], driven);
    const quiescent = table.inside([[2 * signal + value]], difference(all, driven));
    return { excited, quiescent, opposed: difference(all, union(excited, quiescent)) };
  }
}
