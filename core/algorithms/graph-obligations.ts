// Checks equations against a state graph, with each set of states held as bits.
import type { Formula } from '../model/formula.ts';
import type { Logic } from '../model/logic.ts';
import type { Net } from '../model/net.ts';
import type { StateGraph } from '../model/state-graph.ts';
import { obligationsOf } from './obligations.ts';

/** One bit for each state. */
type States = Int32Array;

/** For each signal, the states whose row has its bit. */
function columnsOf(rows: Uint32Array, stride: number, size: number, signals: number): States[] {
  const columns = Array.from({ length: signals }, () => new Int32Array((size + 31) >>> 5));
  for (let state = 0; state < size; state++) {
    for (let word = 0; 32 * word < signals; word++) {
      for (let bits = rows[state * stride + word] | 0; bits !== 0; bits &= bits - 1) {
        const signal = 32 * word + 31 - Math.clz32(bits & -bits);
        if (signal < signals) columns[signal][state >>> 5] |= 1 << state;
      }
    }
  }
  return columns;
}

function statesWhere(formula: Formula, all: States, columnOf: (name: string) => States): States {
  if (formula.op === 'const') return formula.value ? all : all.map(() => 0);
  if (formula.op === 'var') return columnOf(formula.name);
  if (formula.op === 'not') return statesWhere(formula.arg, all, columnOf).map((bits, word) => ~bits & all[word]);
  const [first, ...rest] = formula.args.map((arg) => statesWhere(arg, all, columnOf));
  const result = first.slice();
  for (const other of rest) {
    if (formula.op === 'and') for (let word = 0; word < result.length; word++) result[word] &= other[word];
    else if (formula.op === 'or') for (let word = 0; word < result.length; word++) result[word] |= other[word];
    else for (let word = 0; word < result.length; word++) result[word] ^= other[word];
  }
  return result;
}

function lasts({ edges }: StateGraph, states: States, ends: Uint8Array): boolean {
  const { start, target, transition } = edges;
  for (let word = 0; word < states.length; word++) {
    for (let bits = states[word]; bits !== 0; bits &= bits - 1) {
      const state = 32 * word + 31 - Math.clz32(bits & -bits);
      for (let edge = start[state]; edge < start[state + 1]; edge++) {
        if (((states[target[edge] >>> 5] >>> target[edge]) & 1) === 0 && ends[transition[edge]] === 0) return false;
      }
    }
  }
  return true;
}

/** Whether the equations do their duty in every state and on every edge of a graph, 32 states at a time. */
export function meetsObligations(net: Net, graph: StateGraph, logic: Logic): boolean {
  const { size, signalCount, signalWords } = graph;
  const values = columnsOf(graph.keys, graph.keyWords, size, signalCount);
  const enabled = columnsOf(graph.enabled, signalWords, size, signalCount);
  const excited = graph.excited === graph.enabled ? enabled : columnsOf(graph.excited, signalWords, size, signalCount);
  const all = new Int32Array((size + 31) >>> 5).map((_, word) => (size - 32 * word >= 32 ? -1 : (1 << size) - 1));
  const index = new Map(net.signals.map(({ name }, signal) => [name, signal]));
  let known = true;
  const signalOf = (name: string): number => {
    known &&= index.has(name);
    return index.get(name) ?? 0;
  };
  const isWithin = (inner: States, outer?: States): boolean =>
    inner.every((bits, word) => (bits & ~(outer?.[word] ?? 0)) === 0);
  const met = logic.equations.every((equation) => {
    const signal = signalOf(equation.signal);
    const own = Uint8Array.from(net.transitions, (each) => Number(each.signal === signal));
    return obligationsOf(equation, logic.style).every(({ rule, formula }) => {
      const states = statesWhere(formula, all, (name) => values[signalOf(name)]);
      if (rule === 'lasts') return lasts(graph, states, own);
      return rule === 'drives'
        ? isWithin(enabled[signal], states)
        : isWithin(states, rule === 'waits' ? excited[signal] : undefined);
    });
  });
  return met && known;
}
