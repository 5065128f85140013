import type { GateDraft } from 'rubato-eda';
import { and, type Formula, not, or } from 'rubato-eda/model';

const operandsOf = (formula: Formula, op: 'and' | 'or'): readonly Formula[] =>
  formula.op === op ? formula.args : [formula];

/**
 * The generalized C-element behind a function written as `set | (output & ~reset)`; undefined for any other form.
 * It switches just as the function does, and also fails where set and reset both hold.
 */
export function asSetAndReset(gate: GateDraft): GateDraft | undefined {
  if (!('function' in gate)) return gate;
  const { function: next, ...rest } = gate;
  const terms = operandsOf(next, 'or');
  const [held, ...keeps] = operandsOf(terms[terms.length - 1], 'and');
  if (held.op !== 'var' || held.name !== gate.output) return undefined;
  return { ...rest, set: or(terms.slice(0, -1)), reset: not(and(keeps)) };
}
