import type { Locator } from 'rubato-eda';
import { and, choose, constant, type Formula, not, or, variable, xor } from 'rubato-eda/model';
import type { Expression, Module, Range } from './syntax.ts';

/** The bits of a net, the most significant first. */
export function bitNames(name: string, range?: Range): string[] {
  if (!range) return [name];
  const [first, last] = range;
  return Array.from(
    { length: Math.abs(first - last) + 1 },
    (_, offset) => `${name}[${first + Math.sign(last - first) * offset}]`,
  );
}

/** One instance of a module: what its names mean in the flat netlist. */
export class Scope {
  readonly module: Module;
  readonly path: string;
  /** For each bit of a connected port, what it is outside. */
  readonly bound = new Map<string, Formula>();
  private readonly locator: Locator;
  private readonly spend: (bits: number, at: number) => void;
  private readonly flatName: (scope: Scope, bit: string) => string;

  constructor(module: Module, path: string, locator: Locator, spend: Scope['spend'], flatName: Scope['flatName']) {
    this.module = module;
    this.path = path;
    this.locator = locator;
    this.spend = spend;
    this.flatName = flatName;
  }

  qualified(name: string): string {
    return this.path ? `${this.path}.${name}` : name;
  }

  bit(name: string): Formula {
    return this.bound.get(name) ?? variable(this.flatName(this, name));
  }

  /** The value of an expression, as wide as it is by itself. */
  bits(expression: Expression): Formula[] {
    const bits = this.evaluate(expression);
    this.spend(bits.length, expression.at);
    return bits;
  }

  /** Only a constant without a size may be narrower than where it goes. */
  sized(expression: Expression, width: number): Formula[] {
    const bits = this.bits(expression);
    if (bits.length === width) return bits;
    if (expression.op === 'bits' && !expression.sized && bits.length < width)
      return [...new Array(width - bits.length).fill(constant(0)), ...bits];
    throw this.locator.error(
      expression.at,
      'netlist.invalid',
      `this is ${bits.length} bits wide, and must be ${width}`,
    );
  }

  private evaluate(expression: Expression): Formula[] {
    if (expression.op === 'bits') return expression.bits.map(constant);
    if (expression.op === 'name') {
      const { name, range, at } = expression;
      const declared = this.module.nets.get(name)?.range;
      if (
        range &&
        !range.every((index) => declared && index >= Math.min(...declared) && index <= Math.max(...declared))
      ) {
        throw this.locator.error(at, 'netlist.invalid', `${name} is declared without that bit`);
      }
      return bitNames(name, range ?? declared).map((bit) => this.bit(bit));
    }
    const { op, args } = expression;
    const truth = (arg: Expression): Formula => or(this.bits(arg));
    if (op === '{') return args.flatMap((arg) => this.bits(arg));
    if (op === '~') return this.bits(args[0]).map(not);
    if (op === '!') return [not(truth(args[0]))];
    if (op === '&&' || op === '||') return [(op === '&&' ? and : or)(args.map(truth))];
    const [first, ...rest] = op === '?' ? args.slice(1) : args;
    const lead = this.bits(first);
    const operands = [lead, ...rest.map((arg) => this.sized(arg, lead.length))];
    const condition = op === '?' ? truth(args[0]) : constant(0);
    const join =
      op === '?' ? ([a, b]: readonly Formula[]) => choose(condition, a, b) : { '&': and, '|': or, '^': xor }[op];
    return lead.map((_, bit) => join(operands.map((operand) => operand[bit])));
  }
}
