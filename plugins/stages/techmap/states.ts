import { difference, intersection, type RowSet, rowsWhere, symmetricDifference, union } from 'rubato-eda/kernel';
import { type Formula, isEnabled, isExcited, type Net, type StateGraph, signalValue } from 'rubato-eda/model';
import type { Term } from './terms.ts';

/** The name by which a cone reads the output of its own top cell, before any inverter or padding. */
export const selfOf = (signal: string, inverted: boolean): string => `${inverted ? '~' : '&'}${signal}`;
export const isSelf = (name: string): boolean => /^[~&]/.test(name);

/** The values of functions in all the states of a graph at once. */
export class States {
  readonly net: Net;
  readonly graph: StateGraph;
  readonly all: RowSet;
  readonly none: RowSet;
  readonly signalIndex: ReadonlyMap<string, number>;
  private readonly columns = new Map<string, RowSet>();
  private readonly values = new Map<Term, RowSet>();
  private readonly duties = new Map<string, readonly [RowSet, RowSet]>();

  /** `high` names a net beside the signals that is always 1. Any other such net is 0. */
  constructor(net: Net, graph: StateGraph, high?: string) {
    this.net = net;
    this.graph = graph;
    this.all = rowsWhere(graph.size, () => true);
    this.none = rowsWhere(graph.size, () => false);
    this.signalIndex = new Map(net.signals.map(({ name }, index) => [name, index]));
    if (high) this.columns.set(high, this.all);
  }

  not(rows: RowSet): RowSet {
    return difference(this.all, rows);
  }

  column(name: string): RowSet {
    const known = this.columns.get(name);
    if (known) return known;
    const signal = this.signalIndex.get(isSelf(name) ? name.slice(1) : name);
    const column =
      signal === undefined
        ? this.none
        : rowsWhere(this.graph.size, (state) => signalValue(this.graph, state, signal) === (name[0] === '~' ? 0 : 1));
    this.columns.set(name, column);
    return column;
  }

  ofTerm(term: Term): RowSet {
    const known = this.values.get(term);
    if (known) return known;
    const { op, name, positive, args } = term;
    const parts = args.map((arg) => this.ofTerm(arg));
    const value =
      op === 'and'
        ? parts.reduce(intersection, this.all)
        : op === 'or'
          ? parts.reduce(union, this.none)
          : positive
            ? this.column(name)
            : this.not(this.column(name));
    this.values.set(term, value);
    return value;
  }

  ofFormula(formula: Formula, read: (name: string) => RowSet): RowSet {
    if (formula.op === 'const') return formula.value ? this.all : this.none;
    if (formula.op === 'var') return read(formula.name);
    if (formula.op === 'not') return this.not(this.ofFormula(formula.arg, read));
    return formula.args
      .map((arg) => this.ofFormula(arg, read))
      .reduce({ and: intersection, or: union, xor: symmetricDifference }[formula.op]);
  }

  /** The states in which a signal must be driven to switch, and those in which it may be. */
  duty(name: string): readonly [must: RowSet, may: RowSet] {
    const signal = this.signalIndex.get(name) ?? 0;
    const where = (test: typeof isEnabled): RowSet =>
      rowsWhere(this.graph.size, (state) => test(this.graph, state, signal));
    const duty = this.duties.get(name) ?? [where(isEnabled), where(isExcited)];
    this.duties.set(name, duty);
    return duty;
  }
}
