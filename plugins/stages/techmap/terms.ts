import { and, constant, type Formula, not, or, pushNegations, simplify, variable } from 'rubato-eda/model';

/** A formula with negations only on names. Equal ones are one object, whatever the order of their operands. */
export interface Term {
  readonly id: number;
  readonly op: 'literal' | 'and' | 'or';
  readonly name: string;
  readonly positive: boolean;
  /** An `and` of none is 1, and an `or` of none is 0. */
  readonly args: readonly Term[];
  readonly size: number;
}

const hasXor = (formula: Formula): boolean =>
  formula.op === 'xor' || (formula.op === 'not' ? hasXor(formula.arg) : 'args' in formula && formula.args.some(hasXor));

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
    const args = [...new Set(operands.flatMap((each) => (each.op === op ? each.args : each)))];
    const decided = args.length === 1 ? args[0] : args.find(({ size }) => size === 0);
    if (decided) return decided;
    const key = op + args.map(({ id }) => id).sort((a, b) => a - b);
    return (
      this.known.get(key) ??
      this.intern(key, { op, name: '', positive: true, args, size: args.reduce((sum, { size }) => sum + size, 0) })
    );
  }

  not(term: Term): Term {
    const negation =
      this.negations.get(term) ??
      (term.op === 'literal'
        ? this.literal(term.name, !term.positive)
        : this.join(
            term.op === 'and' ? 'or' : 'and',
            term.args.map((arg) => this.not(arg)),
          ));
    this.negations.set(term, negation).set(negation, term);
    return negation;
  }

  of(formula: Formula): Term {
    const convert = (part: Formula): Term => {
      if (part.op === 'const') return this.join(part.value ? 'and' : 'or', []);
      if (part.op === 'var') return this.literal(part.name);
      return part.op === 'not'
        ? this.not(convert(part.arg))
        : this.join(part.op === 'and' ? 'and' : 'or', part.args.map(convert));
    };
    return convert(pushNegations(hasXor(formula) ? simplify(formula) : formula));
  }
}

export function formulaOf({ op, name, positive, args }: Term): Formula {
  if (op === 'literal') return positive ? variable(name) : not(variable(name));
  return args.length === 0 ? constant(op === 'and' ? 1 : 0) : (op === 'and' ? and : or)(args.map(formulaOf));
}
