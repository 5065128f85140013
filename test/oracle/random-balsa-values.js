// Random Balsa expressions, each as text and as a function of the store. They compute on unbounded integers, and share
// nothing with the compiler. `level` is how tightly the text binds, so brackets stand only where they must.
const [ATOM, SUM, ORDER, EQUALITY, AND, OR] = [6, 5, 4, 3, 2, 1];

const OPERATORS = {
  '+': [SUM, (a, b) => a + b],
  '-': [SUM, (a, b) => a - b],
  '<': [ORDER, (a, b) => a < b],
  '<=': [ORDER, (a, b) => a <= b],
  '>': [ORDER, (a, b) => a > b],
  '>=': [ORDER, (a, b) => a >= b],
  '=': [EQUALITY, (a, b) => a === b],
  '/=': [EQUALITY, (a, b) => a !== b],
  and: [AND, (a, b) => a & b],
  or: [OR, (a, b) => a | b],
  xor: [OR, (a, b) => a ^ b],
};

const bracketed = ({ text, level }, least) => (level < least ? `(${text})` : text);
const atom = (text, of) => ({ text, level: ATOM, of });

function binary(op, a, b) {
  const [level, apply] = OPERATORS[op];
  const text = `${bracketed(a, level)} ${op} ${bracketed(b, level + 1)}`;
  return { text, level, of: (store) => BigInt(apply(a.of(store), b.of(store))) };
}

export const read = ({ name }) => atom(name, (store) => store.get(name) ?? 0n);

const cast = (inner, width) =>
  atom(`(${inner.text} as ${width} bits)`, (store) => BigInt.asUintN(width, inner.of(store)));

/** All the bits of some variables, the first one lowest. */
export function concatenation(sources) {
  const width = sources.reduce((sum, each) => sum + each.width, 0);
  const text = `(${sources.map(({ name }) => `#${name}`).join(' @ ')} as ${width} bits)`;
  return atom(text, (store) =>
    sources.reduceRight((high, each) => (high << BigInt(each.width)) | read(each).of(store), 0n),
  );
}

/** Expressions over `sources`, which are variables and open channels as `{ name, width }`. */
export function randomValues({ below, pick, chance }, sources) {
  function literal(limit = 16) {
    const value = below(limit);
    const text = pick([
      `${value}`,
      `${value}`,
      `0x${value.toString(16)}`,
      `0b${value.toString(2)}`,
      `0${value.toString(8)}`,
    ]);
    return atom(text, () => BigInt(value));
  }

  function slice() {
    const source = pick(sources);
    const ends = [below(source.width), below(source.width)];
    const [low, width] = [Math.min(...ends), Math.abs(ends[0] - ends[1]) + 1];
    const text = `(#${source.name}[${ends.join(' .. ')}] as ${width} bits)`;
    return atom(text, (store) => BigInt.asUintN(width, read(source).of(store) >> BigInt(low)));
  }

  function field(depth) {
    const [low, high] = [sized(2, depth), sized(3, depth)];
    const [name, of] = pick([
      ['low', low.of],
      ['high', high.of],
    ]);
    if (chance(0.5)) return atom(`(pair {${low.text}, ${high.text}}).${name}`, of);
    return atom(`(pair {${low.text}, ${high.text}} as 5 bits)`, (store) => low.of(store) + 4n * high.of(store));
  }

  /** Operators on the bits of differences, which may be negative. */
  function onDifferences(depth) {
    const width = 1 + below(4);
    const difference = () => binary('-', cast(number(depth), width), cast(number(depth), width));
    const first = difference();
    if (chance(0.5)) return binary(pick(['and', 'or', 'xor']), first, difference());
    return atom(`not (${first.text})`, (store) => ~first.of(store));
  }

  /** Of any width, and maybe negative. */
  function number(depth) {
    const leaves = [
      literal,
      ...(sources.length > 0 ? [slice, () => read(pick(sources)), () => read(pick(sources))] : []),
    ];
    if (depth <= 0 || chance(0.3)) return pick(leaves)();
    return pick([
      () => binary('+', number(depth - 1), number(depth - 1)),
      () => binary('-', number(depth - 1), number(depth - 1)),
      () => sized(1 + below(6), depth - 1),
      () => condition(depth - 1),
      () => field(depth - 1),
      () => onDifferences(depth - 1),
      () => (sources.length > 0 ? concatenation([pick(sources), pick(sources)]) : literal()),
    ])();
  }

  /** Of exactly this width. */
  function sized(width, depth) {
    const fitting = sources.filter((source) => source.width === width);
    if (fitting.length > 0 && chance(0.4)) return read(pick(fitting));
    if (depth <= 0 || chance(0.6)) return cast(number(depth), width);
    const inner = sized(width, depth - 1);
    if (chance(0.6)) return binary(pick(['and', 'or', 'xor']), inner, sized(width, depth - 1));
    return atom(`not ${bracketed(inner, ATOM)}`, (store) => BigInt.asUintN(width, ~inner.of(store)));
  }

  function condition(depth) {
    if (chance(0.1)) return pick([atom('true', () => 1n), atom('false', () => 0n), sized(1, 0)]);
    if (depth > 0 && chance(0.4))
      return binary(pick(['and', 'or', 'xor', '=', '/=']), condition(depth - 1), condition(depth - 1));
    return binary(pick(['<', '<=', '>', '>=', '=', '/=']), number(depth), number(depth - 1));
  }

  /** A value or a range of a `case`, with its ends in either order. */
  function pattern() {
    const end = () => (chance(0.8) ? literal(8) : binary('-', literal(8), literal(4)));
    const ends = chance(0.5) ? [end()] : [end(), end()];
    const values = ends.map(({ of }) => of());
    return {
      text: ends.map(({ text }) => text).join(' .. '),
      has: (value) => values.some((each) => each <= value) && values.some((each) => each >= value),
    };
  }

  return { number, sized, condition, pattern };
}
