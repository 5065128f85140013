// The part of the Balsa parser that reads types and expressions.
import type { InputError, Token, Tokens } from 'rubato-eda';
import type { Operator, Value } from './program.ts';
import { bits, refuseUnsupported, type Scope, type Text, type Type, type Typed, unsupported } from './scope.ts';

/** Far wider than any datapath. It keeps a mistyped width from filling the memory. */
const WIDEST = 4096;
/** Macros and calls are expanded, so a short program can have very many. */
const MOST_OPERANDS = 200_000;
/** Each operator of a chain deepens the tree, which is walked by recursion. */
const LONGEST_CHAIN = 200;
const LEVELS: readonly Readonly<Record<string, Operator>>[] = [
  { or: '|', xor: '^' },
  { and: '&' },
  { '=': '==', '/=': '!=' },
  { '<': '<', '<=': '<=', '>': '>', '>=': '>=' },
  { '+': '+', '-': '-' },
];

const constantOf = (value: bigint, width: number): Value => ({
  op: 'constant',
  value: BigInt.asUintN(width, value),
  width,
});

function sliceOf(of: Value, low: number, width: number): Value {
  if (of.op === 'constant') return constantOf(of.value >> BigInt(low), width);
  if (width === of.width) return of;
  return of.op === 'slice' ? { ...of, low: of.low + low, width } : { op: 'slice', of, low, width };
}

function resized({ value, signed }: Pick<Typed, 'value' | 'signed'>, width: number): Value {
  if (width <= value.width) return sliceOf(value, 0, width);
  if (value.op === 'constant' && !signed) return constantOf(value.value, width);
  const fill = signed
    ? new Array(width - value.width).fill(sliceOf(value, value.width - 1, 1))
    : [constantOf(0n, width - value.width)];
  return { op: 'join', parts: [value, ...fill], width };
}

function literalOf(value: bigint): Typed {
  const width = value.toString(2).length;
  return { value: constantOf(value, width), type: bits(width), literal: true };
}

const describe = (type: Type): string =>
  type.kind === 'bits'
    ? `${type.width} bits`
    : `${type.kind === 'array' ? 'an array' : 'a record'} of ${type.width} bits`;

/** Reads types and expressions, and checks them as it goes. */
export class Expressions {
  tokens: Tokens;
  scope: Scope;
  private operands = 0;

  constructor(tokens: Tokens, scope: Scope) {
    this.tokens = tokens;
    this.scope = scope;
  }

  /** Reads a stored text in a scope, and comes back. */
  within<Result>({ tokens, start, scope }: Text, read: () => Result): Result {
    const before = this.tokens;
    const outer = this.scope;
    const position = tokens.position;
    this.tokens = tokens;
    this.scope = scope;
    tokens.position = start;
    const result = before.nested(read);
    this.tokens = before;
    this.scope = outer;
    tokens.position = position;
    return result;
  }

  mistyped(at: Token, message: string): InputError {
    return this.tokens.error(message, at, 'balsa.type');
  }

  number(): number {
    const at = this.tokens.peek();
    const { value } = this.level(LEVELS.length - 1);
    if (value.op !== 'constant') throw unsupported(this.tokens, 'an index or a size that is no constant', at);
    if (value.value > WIDEST) throw this.tokens.error(`sizes and indices go up to ${WIDEST}`, at, 'balsa.too-big');
    return Number(value.value);
  }

  private sized<Sized extends { width: number }>(sized: Sized): Sized {
    if (sized.width > WIDEST)
      throw this.tokens.error(`a value may have up to ${WIDEST} bits`, this.tokens.peek(), 'balsa.too-big');
    return sized;
  }

  type(): Type {
    const { tokens } = this;
    refuseUnsupported(tokens);
    if (tokens.takes('array')) {
      const first = this.number();
      const last = tokens.takes('..') ? this.number() : undefined;
      tokens.expect('of');
      const element = tokens.nested(() => this.type());
      const count = last === undefined ? first : Math.abs(last - first) + 1;
      return this.sized({
        kind: 'array',
        first: last === undefined ? 0 : Math.min(first, last),
        element,
        width: count * element.width,
      });
    }
    if (tokens.takes('record')) {
      const fields = tokens
        .separated(';', () => (tokens.sees('end') ? [] : tokens.nested(() => this.declarators())))
        .flat()
        .map(([name, type]) => [name.text, type] as const);
      refuseUnsupported(tokens);
      tokens.expect('end');
      return this.sized({ kind: 'record', fields, width: fields.reduce((sum, [, { width }]) => sum + width, 0) });
    }
    const named = this.scope.find(tokens.peek().text);
    if (named?.kind === 'type') return tokens.next() && named.type;
    const width = this.number();
    refuseUnsupported(tokens);
    tokens.expect('bits');
    return bits(width);
  }

  /** One item, or the two ends of a range, which may come in either order. */
  range<End>(end: () => End): End[] {
    const first = end();
    return this.tokens.takes('..') ? [first, end()] : [first];
  }

  /** `a, b : type` */
  declarators(): [Token, Type][] {
    const names = this.tokens.separated(',', () => this.tokens.expectKind('name', 'a name'));
    this.tokens.expect(':');
    const type = this.type();
    return names.map((name) => [name, type]);
  }

  /** The value, if it is of the type that its place needs. */
  fitted(typed: Typed, type: Type, at: Token): Value {
    if (typed.literal && type.kind === 'bits' && typed.value.width <= type.width) return resized(typed, type.width);
    if (typed.type.width === type.width && (typed.type.kind === type.kind || type.width <= 1)) return typed.value;
    throw this.tokens.error(
      `this is ${describe(typed.type)}, and must be ${describe(type)}`,
      at,
      'balsa.type',
      'Cast it with "as".',
    );
  }

  expressionOf(type: Type): Value {
    const at = this.tokens.peek();
    return this.fitted(at.text === '{' ? this.construct(type) : this.expression(), type, at);
  }

  private construct(type: Type): Typed {
    const { tokens } = this;
    const open = tokens.expect('{');
    if (type.kind === 'bits' || (type.kind === 'array' && type.element.width === 0))
      throw this.mistyped(open, 'only a record or an array is built with braces');
    const types =
      type.kind === 'record'
        ? type.fields.map(([, field]) => field)
        : new Array<Type>(type.width / type.element.width).fill(type.element);
    const parts = types.map(
      (each, at) => (at === 0 || tokens.expect(',')) && tokens.nested(() => this.expressionOf(each)),
    );
    tokens.expect('}');
    return { value: { op: 'join', parts, width: type.width }, type };
  }

  private primary(): Typed {
    const { tokens } = this;
    refuseUnsupported(tokens);
    this.operands++;
    if (this.operands > MOST_OPERANDS)
      throw tokens.error('the expressions expand to too many operands', tokens.peek(), 'balsa.too-big');
    if (tokens.sees('(')) return tokens.between('(', () => this.expression(), ')');
    if (tokens.peek().kind === 'number') {
      const token = tokens.next();
      const digits = token.text.replaceAll('_', '').replace(/^0(?=\d)/, '0o');
      if (!/^(0x[\da-f]+|0b[01]+|0o[0-7]+|\d+)$/i.test(digits) || digits.length > WIDEST)
        throw tokens.error(`${token.text.slice(0, 40)} is no number`, token);
      return literalOf(BigInt(digits));
    }
    if (tokens.takes('not', '#')) {
      const smash = tokens.peek(-1).text === '#';
      const { value, type, signed } = tokens.nested(() => (smash ? this.primary() : this.postfix()));
      return smash
        ? { value, type: { kind: 'array', first: 0, element: bits(1), width: value.width } }
        : { value: { op: 'not', of: value, width: value.width }, type, signed };
    }
    const name = tokens.expectKind('name', 'an expression');
    const meaning = this.scope.get(name, tokens);
    if (meaning.kind === 'constant') return meaning.constant;
    if (meaning.kind === 'macro') return this.within({ ...meaning, scope: this.scope }, () => this.expression());
    if (meaning.kind === 'type')
      return meaning.type.width === 0 ? { value: constantOf(0n, 0), type: meaning.type } : this.construct(meaning.type);
    if (meaning.kind === 'variable')
      return { value: { op: 'read', from: meaning.variable, width: meaning.type.width }, type: meaning.type };
    if (meaning.kind === 'channel' && meaning.open)
      return { value: { op: 'read', from: meaning.channel, width: meaning.type.width }, type: meaning.type };
    throw tokens.error(
      `${name.text} has no value here`,
      name,
      'balsa.misuse',
      'A channel has one only inside its "select" or "-> then".',
    );
  }

  private postfix(): Typed {
    const { tokens } = this;
    let typed = this.primary();
    for (let at = tokens.takes('[', '.'); at; at = tokens.takes('[', '.')) {
      const { type, value } = typed;
      if (at.text === '.') {
        const name = tokens.expectKind('name', 'a field');
        const fields = type.kind === 'record' ? type.fields : [];
        const index = fields.findIndex(([field]) => field === name.text);
        if (index < 0) throw this.mistyped(name, `there is no field ${name.text}`);
        typed = {
          value: sliceOf(
            value,
            fields.slice(0, index).reduce((sum, [, { width }]) => sum + width, 0),
            fields[index][1].width,
          ),
          type: fields[index][1],
        };
        continue;
      }
      if (type.kind !== 'array') throw this.mistyped(at, 'only an array has elements; "#" makes one of any value');
      const ends = this.range(() => tokens.nested(() => this.number()) - type.first);
      tokens.expect(']');
      const low = Math.min(...ends) * type.element.width;
      const high = (Math.max(...ends) + 1) * type.element.width;
      if (low < 0 || high > type.width) throw this.mistyped(at, 'the index lies outside the array');
      typed = {
        value: sliceOf(value, low, high - low),
        type: ends.length > 1 ? { ...type, first: 0, width: high - low } : type.element,
      };
    }
    return typed;
  }

  private joined(): Typed {
    const at = this.tokens.peek();
    const parts = this.tokens.separated('@', () => this.postfix());
    refuseUnsupported(this.tokens);
    const [{ type }] = parts;
    if (parts.length === 1) return parts[0];
    if (
      type.kind !== 'array' ||
      parts.some((part) => part.type.kind !== 'array' || part.type.element.width !== type.element.width)
    )
      throw this.mistyped(at, '"@" joins arrays of one element type');
    const value = this.sized({
      op: 'join',
      parts: parts.map((part) => part.value),
      width: parts.reduce((sum, part) => sum + part.value.width, 0),
    } as const);
    return { value, type: { ...type, first: 0, width: value.width } };
  }

  combine(op: Operator, a: Typed, b: Typed, at: Token): Typed {
    const adds = op === '+' || op === '-';
    const compares = !'+-&|^'.includes(op);
    const signed = a.signed || b.signed;
    if (
      a.value.width === 0 ||
      b.value.width === 0 ||
      ((a.type.kind !== 'bits' || b.type.kind !== 'bits') && (adds || a.type.width !== b.type.width))
    )
      throw this.mistyped(at, `"${at.text}" needs numbers`);
    if (!adds && !compares && a.value.width !== b.value.width && !a.literal && !b.literal)
      throw this.mistyped(at, `"${at.text}" joins ${a.value.width} bits with ${b.value.width}`);
    if (
      adds &&
      a.literal &&
      b.literal &&
      a.value.op === 'constant' &&
      b.value.op === 'constant' &&
      (op === '+' || a.value.value >= b.value.value)
    ) {
      return literalOf(a.value.value + (op === '+' ? b.value.value : -b.value.value));
    }
    const { width } = this.sized({
      width: Math.max(a.value.width, b.value.width) + Number(adds) + Number(signed ?? false),
    });
    // With the sign bits flipped, signed numbers compare as unsigned ones do.
    const operand = (typed: Typed): Value =>
      compares && signed
        ? { op: '^', left: resized(typed, width), right: constantOf(1n << BigInt(width - 1), width), width }
        : resized(typed, width);
    const value: Value = { op, left: operand(a), right: operand(b), width: compares ? 1 : width };
    return {
      value,
      type: adds || compares || a.literal ? bits(value.width) : { ...a.type, width },
      signed: !compares && (op === '-' || signed),
    };
  }

  /** Whether the subject of a `case` has the value, or lies in the range, that comes next. */
  matches(subject: Typed, at: Token): Value {
    const [a, b] = this.range(() => this.expression());
    if (!b) return this.combine('==', subject, a, at).value;
    const between = (low: Typed, high: Typed): Value => ({
      op: '&',
      width: 1,
      left: this.combine('>=', subject, low, at).value,
      right: this.combine('<=', subject, high, at).value,
    });
    if (a.value.op === 'constant' && b.value.op === 'constant')
      return a.value.value <= b.value.value ? between(a, b) : between(b, a);
    return { op: '|', width: 1, left: between(a, b), right: between(b, a) };
  }

  private level(depth: number): Typed {
    if (depth === LEVELS.length) return this.joined();
    let typed = this.level(depth + 1);
    for (let count = 0; this.tokens.sees(...Object.keys(LEVELS[depth])); count++) {
      const at = this.tokens.next();
      if (count > LONGEST_CHAIN) throw this.tokens.error('the expression is too long', at, 'balsa.too-big');
      typed = this.combine(LEVELS[depth][at.text], typed, this.level(depth + 1), at);
    }
    return typed;
  }

  expression(): Typed {
    let typed = this.tokens.nested(() => this.level(0));
    while (this.tokens.takes('as')) {
      const type = this.type();
      typed = { value: resized(typed, type.width), type };
    }
    return typed;
  }
}
