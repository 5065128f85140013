// The syntax of Verilog's expressions, ranges and delays.
import type { Token, Tokens } from 'rubato-eda';
import type { Bit } from 'rubato-eda/model';
import type { Constant, Expression, Range, WrittenDelay } from './tree.ts';

/** The binary operators, from the loosest to the tightest. */
const LEVELS = ['||', '&&', '|', '^', '&'] as const;
/** The least that IEEE 1364 lets a tool limit a vector to. */
const WIDEST_BUS = 65_536;
const UNSIZED_WIDTH = 32;
const BASES: Readonly<Record<string, readonly [prefix: string, digits: RegExp]>> = {
  b: ['0b', /^[01]+$/],
  o: ['0o', /^[0-7]+$/],
  d: ['', /^\d+$/],
  h: ['0x', /^[\da-f]+$/],
};

export function readName(tokens: Tokens): string {
  return tokens.expectKind('name', 'a name').text.replace(/^\\/, '');
}

function readIndex(tokens: Tokens): number {
  const token = tokens.expectKind('number', 'an index');
  if (/^\d+$/.test(token.text) && Number(token.text) < WIDEST_BUS) return Number(token.text);
  throw tokens.error(`an index is a whole number below ${WIDEST_BUS}`, token);
}

export function readRange(tokens: Tokens): Range | undefined {
  if (!tokens.takes('[')) return undefined;
  const first = readIndex(tokens);
  const last = tokens.takes(':') ? readIndex(tokens) : first;
  tokens.expect(']');
  return [first, last];
}

function readConstant(tokens: Tokens, token: Token): Constant {
  const refuse = (why: string) => tokens.error(`${token.text.slice(0, 40)} ${why}`, token);
  const text = token.text.replace(/[\s_]/g, '').toLowerCase();
  const [, size, sign, base, digits] = /^(?:(\d*)'(s?)(\w))?(.*)$/.exec(text) ?? [];
  const [prefix, legal] = BASES[base ?? 'd'];
  if (!legal.test(digits)) throw refuse('is no constant of zeros and ones');
  if (digits.length > WIDEST_BUS || Number(size) > WIDEST_BUS) throw refuse(`is wider than ${WIDEST_BUS} bits`);
  if (size && Number(size) === 0) throw refuse('has no bits');
  const value = BigInt(prefix + digits).toString(2);
  const signed = base === undefined || sign === 's';
  // Tools disagree on which bit of these is the sign.
  if (!size && signed && (sign || value.length >= UNSIZED_WIDTH)) throw refuse("needs a size, such as the 8 of 8'd5");
  const width = size ? Number(size) : Math.max(UNSIZED_WIDTH, value.length);
  if (value.length > width) {
    const message = `${token.text.slice(0, 40)} does not fit its size, and loses its upper bits`;
    tokens.locator.warn(token.at, 'netlist.width', message);
  }
  const bits = [...value.padStart(width, '0').slice(-width)].map((bit): Bit => (bit === '1' ? 1 : 0));
  return { op: 'bits', at: token.at, bits, sized: !!size, signed };
}

export function readOperand(tokens: Tokens): Expression {
  const { at, kind } = tokens.peek();
  if (tokens.sees('~', '!'))
    return { op: tokens.next().text === '~' ? '~' : '!', at, args: [tokens.nested(() => readOperand(tokens))] };
  if (kind === 'number') return readConstant(tokens, tokens.next());
  if (kind === 'name') return { op: 'name', at, name: readName(tokens), range: readRange(tokens) };
  const expression = (): Expression => readExpression(tokens);
  if (tokens.sees('(')) return tokens.between('(', expression, ')');
  if (tokens.sees('{')) return { op: '{', at, args: tokens.between('{', () => tokens.separated(',', expression), '}') };
  throw tokens.unexpected('a net, a constant or a bracket');
}

function readLevel(tokens: Tokens, depth: number): Expression {
  if (depth === LEVELS.length) return readOperand(tokens);
  const op = LEVELS[depth];
  const args = [readLevel(tokens, depth + 1)];
  while (tokens.sees(op) || (op === '^' && tokens.sees('~^', '^~'))) {
    const { text, at } = tokens.next();
    const arg = readLevel(tokens, depth + 1);
    args.push(text === op ? arg : { op: '~', at, args: [arg] });
  }
  return args.length > 1 ? { op, at: args[0].at, args } : args[0];
}

export function readExpression(tokens: Tokens): Expression {
  return tokens.nested(() => {
    const first = readLevel(tokens, 0);
    if (!tokens.takes('?')) return first;
    const whenTrue = readExpression(tokens);
    tokens.expect(':');
    return { op: '?', at: first.at, args: [first, whenTrue, readExpression(tokens)] };
  });
}

function readFigure(tokens: Tokens): number {
  const token = tokens.expectKind('number', 'a delay, as a number');
  const text = token.text.replaceAll('_', '');
  if (!/^\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text)) throw tokens.error(`"${token.text}" is no delay`, token);
  return Number(text);
}

/** `#2`, `#(1, 2)` for rise and fall, or `#(1:2:3)` for a range. A third delay leads to z, which no gate drives. */
export function readDelay(tokens: Tokens): WrittenDelay | undefined {
  const hash = tokens.takes('#');
  if (!hash) return undefined;
  const figures = (): number[] => tokens.separated(':', () => readFigure(tokens));
  const edges = tokens.sees('(') ? tokens.between('(', () => tokens.separated(',', figures), ')') : [figures()];
  if (edges.length > 3 || edges.some(({ length }) => length > 3))
    throw tokens.error('a delay has at most three parts, each of at most three figures', hash);
  const [rise, fall = rise] = edges;
  return { at: hash.at, rise, fall };
}
