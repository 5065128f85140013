// Formulas and long lists as Verilog text.
import { type Formula, formatFormula, verilogIdentifier } from 'rubato-eda/model';

export function writeExpression(formula: Formula, spell: (name: string) => string = verilogIdentifier): string {
  // The builders fold constants, so one can only stand alone.
  return formula.op === 'const' ? `1'b${formula.value}` : formatFormula(formula, spell);
}

/** Words in lines of moderate length, each of which starts with `lead`. */
export function wrapWords(lead: string, words: readonly string[]): string[] {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + word.length < 110) lines[last] += ` ${word}`;
    else lines.push(`${lead}${word}`);
  }
  return lines;
}
