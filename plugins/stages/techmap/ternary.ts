// Evaluates a formula when some nets are unknown.
import { type Bit, constant, type Formula, substitute, support, TruthTables } from 'rubato-eda/model';

/** The value of a formula if it is the same whatever the unknown nets are. It is exact, so `a | !a` is 1. */
export function decidedValue(formula: Formula, known: ReadonlyMap<string, Bit>): Bit | undefined {
  const rest = substitute(formula, (name) => {
    const value = known.get(name);
    return value === undefined ? undefined : constant(value);
  });
  const tables = new TruthTables(support(rest));
  const table = tables.of(rest);
  if (table === 0n) return 0;
  return table === tables.one ? 1 : undefined;
}
