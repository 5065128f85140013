// What the netlist formats that are written line by line share: lines, formulas and bounds.
import type { Locator } from 'rubato-eda';
import { type Bounds, delayProblem, type Formula, FormulaError, parseFormula } from 'rubato-eda/model';

export function readFormula(text: string, at: number, locator: Locator): Formula {
  try {
    return parseFormula(text);
  } catch (error) {
    throw error instanceof FormulaError ? locator.error(at + error.offset, 'netlist.syntax', error.message) : error;
  }
}

export function readBounds(lower: string, upper: string, at: number, locator: Locator): Bounds {
  const bounds: Bounds = [Number(lower), /^inf/i.test(upper) ? Infinity : Number(upper)];
  const problem = delayProblem(bounds);
  if (problem) throw locator.error(at, 'netlist.invalid', problem);
  return bounds;
}

/** The lines that are not blank, each with its offset. */
export function linesOf({ source }: Locator): { text: string; at: number }[] {
  return [...source.text.matchAll(/\S.*/g)].map((match) => ({ text: match[0].trimEnd(), at: match.index }));
}
