// Bit-parallel simulation: the value of a function in all the states of a graph at once, as the set of states in which
// it is 1. Invariant: the sets are cached and shared, so none is changed once it is returned.
import {
  difference,
  intersection,
  isSubset,
  type RowSet,
  rowsWhere,
  symmetricDifference,
  union,
} from 'rubato-eda/kernel';
import {
  type Cell,
  type Formula,
  isEnabled,
  isExcited,
  type Net,
  nextValue,
  type StateGraph,
  signalValue,
} from 'rubato-eda/model';
import type { Term } from './terms.ts';

/** The name by which a cone reads the output of its own top cell, before any inverter or padding. */
export const selfOf = (signal: string, inverted: boolean): string => `${inverted ? '~' : '&'}${signal}`;
export const isSelf = (name: string): boolean => /^[~&]/.test(name);

/** The signal that a name stands for, whether it is the signal's own or one of `selfOf`. */
export function signalBehind(name: string): { signal: string; inverted: boolean } {
  return { signal: isSelf(name) ? name.slice(1) : name, inverted: name[0] === '~' };
}

export interface CellValues {
  readonly next: RowSet;
  /** Where it is set and reset at once. */
  readonly shorts: RowSet;
}

/** The states in which a signal must be driven to switch, and those in which it may be. */
interface Excitation {
  readonly must: RowSet;
  readonly may: RowSet;
}

const OPERATORS = { and: intersection, or: union, xor: symmetricDifference };

export class States {
  readonly net: Net;
  readonly graph: StateGraph;
  readonly all: RowSet;
  readonly none: RowSet;
  readonly signalIndex: ReadonlyMap<string, number>;
  private readonly columns = new Map<string, RowSet>();
  private readonly values = new Map<Term, RowSet>();
  private readonly excitations = new Map<string, Excitation>();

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
    const { signal, inverted } = signalBehind(name);
    const index = this.signalIndex.get(signal);
    if (index === undefined) return this.none;
    const wanted = inverted ? 0 : 1;
    const column = rowsWhere(this.graph.size, (state) => signalValue(this.graph, state, index) === wanted);
    this.columns.set(name, column);
    return column;
  }

  ofTerm(term: Term): RowSet {
    const value = this.values.get(term) ?? this.evaluate(term);
    this.values.set(term, value);
    return value;
  }

  /** From the values on a cell's input pins, and that of its own output. */
  ofCell({ inputs, outputs: [output] }: Cell, pins: readonly RowSet[], self: RowSet): CellValues {
    const valueOn = (pin: string): RowSet => pins[inputs.indexOf(pin)] ?? self;
    const of = (formula: Formula): RowSet => this.ofFormula(formula, valueOn);
    const shorts = 'set' in output ? intersection(of(output.set), of(output.reset)) : this.none;
    return { next: of(nextValue(output, output.pin)), shorts };
  }

  /**
   * Whether a function excites a top cell, named by `selfOf`, wherever its signal must switch and only where it may.
   */
  isNextValueOf(self: string, next: RowSet): boolean {
    const { must, may } = this.excitationOf(signalBehind(self).signal);
    const excited = symmetricDifference(next, this.column(self));
    return isSubset(must, excited) && isSubset(excited, may);
  }

  private evaluate({ op, name, positive, args }: Term): RowSet {
    if (op === 'literal') return positive ? this.column(name) : this.not(this.column(name));
    const parts = args.map((arg) => this.ofTerm(arg));
    return op === 'and' ? parts.reduce(intersection, this.all) : parts.reduce(union, this.none);
  }

  private ofFormula(formula: Formula, valueOn: (name: string) => RowSet): RowSet {
    if (formula.op === 'const') return formula.value ? this.all : this.none;
    if (formula.op === 'var') return valueOn(formula.name);
    if (formula.op === 'not') return this.not(this.ofFormula(formula.arg, valueOn));
    return formula.args.map((arg) => this.ofFormula(arg, valueOn)).reduce(OPERATORS[formula.op]);
  }

  excitationOf(name: string): Excitation {
    const { graph } = this;
    const signal = this.signalIndex.get(name) ?? 0;
    const where = (test: typeof isEnabled): RowSet => rowsWhere(graph.size, (state) => test(graph, state, signal));
    const excitation = this.excitations.get(name) ?? { must: where(isEnabled), may: where(isExcited) };
    this.excitations.set(name, excitation);
    return excitation;
  }
}
