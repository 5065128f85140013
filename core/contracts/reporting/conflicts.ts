import type { CodingConflict } from '../../algorithms/index.ts';
import type { Diagnostic } from '../../flow/diagnostic.ts';
import { describeTrace, type Net, type StateGraph, signalValue, type Trace } from '../../model/index.ts';
import type { ConflictWitness } from '../coding.ts';

export function witnessOf(
  net: Net,
  explored: { graph: StateGraph; traceTo(state: number): Trace },
  { states, signal }: CodingConflict,
): ConflictWitness {
  const code = net.signals.map(({ name }, index) => ({
    signal: name,
    value: signalValue(explored.graph, states[0], index),
  }));
  return { signal: net.signals[signal].name, code, traces: [explored.traceTo(states[0]), explored.traceTo(states[1])] };
}

export function reportConflict(
  severity: Diagnostic['severity'],
  code: string,
  conflict: ConflictWitness,
  why = '',
): Diagnostic {
  const { signal, traces } = conflict;
  const notes = [
    `code: ${conflict.code.map((each) => `${each.signal}=${each.value}`).join(' ')}`,
    `${signal} must change after: ${describeTrace(traces[0])}`,
    `${signal} must hold after: ${describeTrace(traces[1])}`,
  ];
  return { severity, code, message: `two states share a code and disagree on ${signal}${why}`, notes, traces };
}
