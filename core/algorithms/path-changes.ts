// Finds where a cell can glitch on one edge of one net, though its function says that it should hold.
import { type Bit, evaluate, type Formula, support } from '../model/formula.ts';

function polaritiesIn(formula: Formula, inverted: boolean, found: Map<string, Set<boolean>>): void {
  if (formula.op === 'var') found.set(formula.name, (found.get(formula.name) ?? new Set<boolean>()).add(inverted));
  else if (formula.op === 'not') polaritiesIn(formula.arg, !inverted, found);
  else if (formula.op !== 'const') {
    const signs = formula.op === 'xor' ? [false, true] : [inverted];
    for (const arg of formula.args) for (const sign of signs) polaritiesIn(arg, sign, found);
  }
}

/** Beyond this many names the table is not made, and a name in both polarities counts as it is. */
const MOST_NAMES = 12;

function alwaysToggles(formula: Formula, names: readonly string[], name: string): boolean {
  if (names.length > MOST_NAMES) return false;
  const valueAt = (row: number): Bit => evaluate(formula, (each) => ((row >> names.indexOf(each)) & 1 ? 1 : 0));
  const bit = 1 << names.indexOf(name);
  return Array.from({ length: 2 ** names.length }).every((_, row) => valueAt(row) !== valueAt(row ^ bit));
}

/**
 * The names that a formula reads in both polarities, as a multiplexer does its select. When one switches, the output may
 * have to stay while one path inside the cell lets go and a slower one takes over. An XOR has none, since it never stays.
 */
export function namesThatChangePaths(formula: Formula): string[] {
  const found = new Map<string, Set<boolean>>();
  polaritiesIn(formula, false, found);
  const names = support(formula);
  return names.filter((name) => found.get(name)?.size === 2 && !alwaysToggles(formula, names, name));
}
