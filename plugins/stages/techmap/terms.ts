// Formulas in negation normal form, with structural hashing, which matching and covering work on.
// Invariant: equal terms are one object, whatever the order of their operands, and no operand has its parent's
// operator.
import { and, constant, type Formula, not, or, pushNegations, simplify, variable } from 'rubato-eda/model';

export interface Term {
  readonly id: number;
  readonly op: 'literal' | 'and' | 'or';
  readonly name: string;
  readonly positive: boolean;
  /** An `and` of none is 1, and an `or` of none is 0. */
  readonly args: readonly Term[];
  /** Its literals, of which a constant has none. */
  readonly size: number;
}

function hasXor(formula: Formula): boolean {
  if (formula.op === 'not') return hasXor(formula.arg);
  return formula.op === 'xor' || ('args' in formula && formula.args.some(hasXor));
}

export class Terms {
  private readonly known = new Map<string, Term>();
  private readonly negations = new Map<Term, Term>();

  private intern(key: string, term: Omit<Term, 'id'>): Term {
    const made = { id: this.known.size, ...term };
    this.known.set(key, made);
    return made;
  }

  literal(name: string, positive = true): Term {
    const key = (positive ? '+' : '-') + name;
    return this.known.get(key) ?? this.intern(key, { op: 'literal', name, positive, args: [], size: 1 });
  }

  join(op: 'and' | 'or', operands: readonly Term[]): Term {
    // Covering spends much of its time here, and operands are too few for a set to pay.
    const args: Term[] = [];
    for (const operand of operands)
      for (const arg of operand.op === op ? operand.args : [operand]) if (!args.includes(arg)) args.push(arg);
    if (args.length === 1) return args[0];
    // The neutral constant has been flattened away, so one that is left decides the value.
    const deciding = args.find(({ size }) => size === 0);
    if (deciding) return deciding;
    const key = op + args.map(({ id }) => id).sort((a, b) => a - b);
    const known = this.known.get(key);
    if (known) return known;
    const size = args.reduce((sum, arg) => sum + arg.size, 0);
    return this.intern(key, { op, name: '', positive: true, args, size });
  }

  not(term: Term): Term {
    const known = this.negations.get(term);
    if (known) return known;
    const { op, name, positive } = term;
    const args = term.args.map((arg) => this.not(arg));
    const negation = op === 'literal' ? this.literal(name, !positive) : this.join(op === 'and' ? 'or' : 'and', args);
    this.negations.set(term, negation);
    this.negations.set(negation, term);
    return negation;
  }

  of(formula: Formula): Term {
    const convert = (part: Formula): Term => {
      if (part.op === 'const') return this.join(part.value ? 'and' : 'or', []);
      if (part.op === 'var') return this.literal(part.name);
      if (part.op === 'not') return this.not(convert(part.arg));
      return this.join(part.op === 'and' ? 'and' : 'or', part.args.map(convert));
    };
    return convert(pushNegations(hasXor(formula) ? simplify(formula) : formula));
  }
}

export function formulaOf({ op, name, positive, args }: Term): Formula {
  if (op === 'literal') return positive ? variable(name) : not(variable(name));
  if (args.length === 0) return constant(op === 'and' ? 1 : 0);
  return op === 'and' ? and(args.map(formulaOf)) : or(args.map(formulaOf));
}
