// Formulas and long lists as Verilog text.
import {
  and,
  type Bit,
  constant,
  type Formula,
  formatFormula,
  not,
  or,
  pushNegations,
  substitute,
  support,
  variable,
  verilogIdentifier,
} from 'rubato-eda/model';

export function writeExpression(formula: Formula, spell: (name: string) => string = verilogIdentifier): string {
  // The builders fold constants, so one can only stand alone.
  return formula.op === 'const' ? `1'b${formula.value}` : formatFormula(formula, spell);
}

/** The names that a formula reads both plain and negated. */
function binateNames(formula: Formula): string[] {
  const plain = new Set<string>();
  const negated = new Set<string>();
  const visit = (part: Formula): void => {
    if (part.op === 'var') plain.add(part.name);
    else if (part.op === 'and' || part.op === 'or') part.args.forEach(visit);
    else for (const name of support(part)) negated.add(name);
    if (part.op === 'xor') for (const name of support(part)) plain.add(name);
  };
  visit(pushNegations(formula));
  return [...plain].filter((name) => negated.has(name));
}

/** Each one triples the text, and a multiplexer of four has only two. */
const MOST_BINATE = 3;

/**
 * Verilog takes `s & a | ~s & b` as unknown while `s` is, even if `a` and `b` agree. With the consensus terms it is
 * unknown only if the function is, so a reset that is proven to settle a loop does so in simulation too.
 */
export function writeTernary(formula: Formula): string {
  const names = binateNames(formula);
  const expand = (part: Formula, [name, ...rest]: readonly string[]): Formula => {
    if (name === undefined) return part;
    const given = (value: Bit) => substitute(part, (each) => (each === name ? constant(value) : undefined));
    const [low, high] = [expand(given(0), rest), expand(given(1), rest)];
    return or([and([variable(name), high]), and([not(variable(name)), low]), and([low, high])]);
  };
  return writeExpression(names.length > MOST_BINATE ? formula : expand(formula, names));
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
