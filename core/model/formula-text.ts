// Formulas as text, written with `~ & | ^ ( ) 0 1`.
import { and, constant, type Formula, not, or, variable, xor } from './formula.ts';

export class FormulaError extends Error {
  /** Where in the formula's text it went wrong. */
  readonly offset: number;

  constructor(message: string, offset: number) {
    super(message);
    this.offset = offset;
  }
}

/** The spelling of formulas in a file format. Each operator is any one of its characters. */
export interface FormulaSyntax {
  readonly not: string;
  readonly postfixNot?: string;
  readonly and: string;
  readonly or: string;
  readonly xor: string;
  /** Whether operands side by side are a conjunction. */
  readonly implicitAnd?: boolean;
  /** Whether exclusive or binds tighter than and, as in Liberty. */
  readonly tightXor?: boolean;
  /** Sticky. Matches a name or a constant. */
  readonly word: RegExp;
  readonly ones: readonly string[];
  readonly zeros: readonly string[];
}

const NATIVE: FormulaSyntax = {
  not: '~',
  and: '&',
  or: '|',
  xor: '^',
  word: /[^\s~&|^()]+/y,
  ones: ['1', 'true'],
  zeros: ['0', 'false'],
};

const DEEPEST_NESTING = 200;

/** Reads a formula, by default over `~ & ^ | ( ) 0 1`. Throws a FormulaError. */
export function parseFormula(text: string, dialect: Partial<FormulaSyntax> = {}): Formula {
  const syntax = { ...NATIVE, ...dialect };
  const levels = syntax.tightXor ? (['or', 'and', 'xor'] as const) : (['or', 'xor', 'and'] as const);
  let at = 0;

  const sees = (characters = ''): boolean => {
    while (at < text.length && /\s/.test(text[at])) at++;
    return at < text.length && characters.includes(text[at]);
  };
  const takes = (characters?: string): boolean => sees(characters) && ++at > 0;
  const nextWord = (): string | undefined => {
    syntax.word.lastIndex = at;
    return syntax.word.exec(text)?.[0];
  };
  const unexpected = (expected: string): FormulaError =>
    new FormulaError(`expected ${expected}, found ${at < text.length ? `"${text[at]}"` : 'the end'}`, at);

  function atom(depth: number): Formula {
    if (takes('(')) {
      const inner = level(0, depth + 1);
      if (!takes(')')) throw unexpected('")"');
      return inner;
    }
    const word = nextWord();
    if (!word) throw unexpected('a name');
    at += word.length;
    if (syntax.ones.includes(word)) return constant(1);
    return syntax.zeros.includes(word) ? constant(0) : variable(word);
  }

  function operand(depth: number): Formula {
    if (depth > DEEPEST_NESTING) throw new FormulaError(`brackets nest more than ${DEEPEST_NESTING} deep`, at);
    let negated = false;
    while (takes(syntax.not)) negated = !negated;
    const inner = atom(depth);
    while (takes(syntax.postfixNot)) negated = !negated;
    return negated ? not(inner) : inner;
  }

  function level(index: number, depth: number): Formula {
    if (index === levels.length) return operand(depth);
    const op = levels[index];
    const adjoins = (): boolean =>
      op === 'and' && syntax.implicitAnd === true && (sees(`(${syntax.not}`) || !!nextWord());
    const args = [level(index + 1, depth)];
    while (takes(syntax[op]) || adjoins()) args.push(level(index + 1, depth));
    return { and, or, xor }[op](args);
  }

  const formula = level(0, 0);
  sees();
  if (at < text.length) throw unexpected('an operator');
  return formula;
}

const SYMBOLS = { and: ' & ', or: ' | ', xor: ' ^ ' };

/** Writes a formula over `~ & ^ | ( ) 0 1`, with each name as `spell` gives it. */
export function formatFormula(formula: Formula, spell: (name: string) => string = (name) => name): string {
  const nested = (part: Formula): string =>
    'args' in part ? `(${formatFormula(part, spell)})` : formatFormula(part, spell);
  if (formula.op === 'const') return String(formula.value);
  if (formula.op === 'var') return spell(formula.name);
  if (formula.op === 'not') return `~${nested(formula.arg)}`;
  return formula.args.map(nested).join(SYMBOLS[formula.op]);
}
