// The widths and signs of IEEE 1364: an operand is extended to the width of its context before any operator acts.
import { and, choose, constant, type Formula, not, or, xor } from 'rubato-eda/model';
import type { Expression, Operation, Reference } from './tree.ts';

/** What an expression is by itself, before a context widens it. */
export interface Shape {
  readonly width: number;
  readonly signed: boolean;
  /** The width without the constants that have no size; 0 if there is nothing else. */
  readonly statedWidth: number;
}

/** What the names in an expression mean. */
export interface Names {
  shapeOfNet(reference: Reference): Shape;
  bitsOfNet(reference: Reference): Formula[];
  /** Counts work towards the limit on the size of a netlist. */
  spend(bits: number, at: number): void;
  fail(at: number, message: string, hint?: string): never;
}

const ONE_BIT: Shape = { width: 1, signed: false, statedWidth: 1 };

/** The operands that share the width of the result. The others stand by themselves. */
function sharingOperands({ op, args }: Operation): readonly Expression[] {
  return op === '?' ? args.slice(1) : args;
}

export function shapeOf(expression: Expression, names: Names): Shape {
  names.spend(1, expression.at);
  switch (expression.op) {
    case 'bits': {
      const { bits, signed, sized } = expression;
      return { width: bits.length, signed, statedWidth: sized ? bits.length : 0 };
    }
    case 'name':
      return names.shapeOfNet(expression);
    case '!':
    case '&&':
    case '||':
      return ONE_BIT;
    case '{': {
      let width = 0;
      for (const arg of expression.args) {
        const shape = shapeOf(arg, names);
        if (shape.statedWidth !== shape.width) names.fail(arg.at, 'a constant in a concatenation needs a size');
        width += shape.width;
      }
      return { width, signed: false, statedWidth: width };
    }
    default:
      return sharingOperands(expression)
        .map((arg) => shapeOf(arg, names))
        .reduce((a, b) => ({
          width: Math.max(a.width, b.width),
          signed: a.signed && b.signed,
          statedWidth: Math.max(a.statedWidth, b.statedWidth),
        }));
  }
}

/** The lowest `width` bits. Bits above the given ones repeat the sign, or are 0. */
function resize(bits: readonly Formula[], width: number, signed: boolean): Formula[] {
  if (bits.length >= width) return bits.slice(bits.length - width);
  return new Array<Formula>(width - bits.length).fill(signed ? bits[0] : constant(0)).concat(bits);
}

/** No operator carries from a higher bit to a lower one, so only the bits that are asked for are computed. */
function lowestBits(expression: Expression, width: number, signed: boolean, names: Names): Formula[] {
  names.spend(width, expression.at);
  if (expression.op === 'bits') return resize(expression.bits.map(constant), width, signed);
  if (expression.op === 'name') return resize(names.bitsOfNet(expression), width, signed);
  const { op, args } = expression;
  const truth = (arg: Expression): Formula => or(evaluate(arg, names));
  if (op === '!') return resize([not(truth(args[0]))], width, false);
  if (op === '&&' || op === '||') return resize([(op === '&&' ? and : or)(args.map(truth))], width, false);
  if (op === '{') {
    const joined = args.flatMap((arg) => evaluate(arg, names));
    return resize(joined, width, false);
  }
  const operands = sharingOperands(expression).map((arg) => lowestBits(arg, width, signed, names));
  if (op === '~') return operands[0].map(not);
  if (op === '?') {
    const condition = truth(args[0]);
    return operands[0].map((whenTrue, bit) => choose(condition, whenTrue, operands[1][bit]));
  }
  const join = { '&': and, '|': or, '^': xor }[op];
  return operands[0].map((_, bit) => join(operands.map((operand) => operand[bit])));
}

/** The bits that an expression gives to a target of `width` bits, or else its own; the most significant first. */
export function evaluate(expression: Expression, names: Names, width?: number): Formula[] {
  const shape = shapeOf(expression, names);
  return lowestBits(expression, width ?? shape.width, shape.signed, names);
}

/** For each bit of `evaluate`, whether it is a net or a constant as it stands, with no operator on it. */
export function plainBits(expression: Expression, names: Names, width = shapeOf(expression, names).width): boolean[] {
  if (expression.op !== '{') return new Array(width).fill(expression.op === 'name' || expression.op === 'bits');
  const own = expression.args.flatMap((arg) => plainBits(arg, names));
  return new Array<boolean>(width).fill(true).concat(own).slice(-width);
}
