// Boolean formulas over names.
export type Bit = 0 | 1;

/** A Boolean formula over named signals. The builders below fold constants and flatten nesting. */
export type Formula =
  | { readonly op: 'const'; readonly value: Bit }
  | { readonly op: 'var'; readonly name: string }
  | { readonly op: 'not'; readonly arg: Formula }
  | { readonly op: 'and' | 'or' | 'xor'; readonly args: readonly Formula[] };

export function constant(value: Bit): Formula {
  return { op: 'const', value };
}

export function variable(name: string): Formula {
  return { op: 'var', name };
}

export function not(arg: Formula): Formula {
  if (arg.op === 'const') return constant(arg.value ? 0 : 1);
  return arg.op === 'not' ? arg.arg : { op: 'not', arg };
}

function junction(op: 'and' | 'or', operands: readonly Formula[]): Formula {
  const neutral = op === 'and' ? 1 : 0;
  const args: Formula[] = [];
  for (const operand of operands) {
    if (operand.op === op) for (const arg of operand.args) args.push(arg);
    else if (operand.op !== 'const') args.push(operand);
    else if (operand.value !== neutral) return operand;
  }
  return args.length > 1 ? { op, args } : (args[0] ?? constant(neutral));
}

export function and(operands: readonly Formula[]): Formula {
  return junction('and', operands);
}

export function or(operands: readonly Formula[]): Formula {
  return junction('or', operands);
}

export function xor(operands: readonly Formula[]): Formula {
  const args = operands.filter((operand) => operand.op !== 'const');
  const ones = operands.filter((operand) => operand.op === 'const' && operand.value === 1).length;
  const parity: Formula = args.length > 1 ? { op: 'xor', args } : (args[0] ?? constant(0));
  return ones % 2 ? not(parity) : parity;
}

export function evaluate(formula: Formula, read: (name: string) => Bit): Bit {
  switch (formula.op) {
    case 'const':
      return formula.value;
    case 'var':
      return read(formula.name);
    case 'not':
      return evaluate(formula.arg, read) ? 0 : 1;
    case 'and':
      return formula.args.every((arg) => evaluate(arg, read)) ? 1 : 0;
    case 'or':
      return formula.args.some((arg) => evaluate(arg, read)) ? 1 : 0;
    case 'xor':
      return formula.args.filter((arg) => evaluate(arg, read)).length % 2 ? 1 : 0;
  }
}

/** Replaces, all at once, each name for which `replace` gives a formula. */
export function substitute(formula: Formula, replace: (name: string) => Formula | undefined): Formula {
  if (formula.op === 'const') return formula;
  if (formula.op === 'var') return replace(formula.name) ?? formula;
  if (formula.op === 'not') return not(substitute(formula.arg, replace));
  return { and, or, xor }[formula.op](formula.args.map((arg) => substitute(arg, replace)));
}

/** The names that a formula mentions, in order of first appearance. */
export function support(formula: Formula): string[] {
  const names = new Set<string>();
  const visit = (part: Formula): void => {
    if (part.op === 'var') names.add(part.name);
    else if (part.op === 'not') visit(part.arg);
    else if (part.op !== 'const') part.args.forEach(visit);
  };
  visit(formula);
  return [...names];
}

/** Moves negations down to the names; that of an exclusive or goes to its first operand. */
export function pushNegations(formula: Formula, negated = false): Formula {
  switch (formula.op) {
    case 'const':
    case 'var':
      return negated ? not(formula) : formula;
    case 'not':
      return pushNegations(formula.arg, !negated);
    case 'xor':
      return { op: 'xor', args: formula.args.map((arg, index) => pushNegations(arg, negated && index === 0)) };
    default: {
      const args = formula.args.map((arg) => pushNegations(arg, negated));
      return (formula.op === 'and') === negated ? or(args) : and(args);
    }
  }
}
