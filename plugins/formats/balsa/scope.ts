// The names and types of a Balsa program, and the words of the language that are not supported.
import { type InputError, suggest, type Token, type Tokens } from 'rubato-eda';
import type { Channel, Value, Variable } from './program.ts';

export type Type = { readonly width: number } & (
  | { readonly kind: 'bits' }
  | { readonly kind: 'array'; readonly first: number; readonly element: Type }
  | { readonly kind: 'record'; readonly fields: readonly (readonly [name: string, type: Type])[] }
);

export const bits = (width: number): Type => ({ kind: 'bits', width });

export interface Typed {
  readonly value: Value;
  readonly type: Type;
  /** A number that takes the width of its place, if it fits. */
  readonly literal?: boolean;
  /** A difference, in two's complement. */
  readonly signed?: boolean;
}

/** The body of a procedure or of a macro is read again at each use. */
export interface Text {
  readonly tokens: Tokens;
  readonly start: number;
  readonly scope: Scope;
}

export type Meaning =
  | { readonly kind: 'type'; readonly type: Type }
  | { readonly kind: 'constant'; readonly constant: Typed }
  | { readonly kind: 'variable'; readonly variable: Variable; readonly type: Type }
  /** `open` while its data can be read, and `way` as the procedure at hand may use it. */
  | {
      readonly kind: 'channel';
      readonly channel: Channel;
      readonly type: Type;
      readonly way: Channel['direction'];
      readonly open?: boolean;
    }
  | ({ readonly kind: 'procedure' | 'macro' } & Text);

/** A scope never changes, so a procedure sees only what was declared before it and cannot call itself. */
export class Scope {
  private readonly entry?: readonly [string, Meaning];
  private readonly outer?: Scope;

  constructor(entry?: readonly [string, Meaning], outer?: Scope) {
    this.entry = entry;
    this.outer = outer;
  }

  with(name: string, meaning: Meaning): Scope {
    return new Scope([name, meaning], this);
  }

  private *entries(): Generator<readonly [string, Meaning]> {
    for (let scope: Scope | undefined = this; scope?.entry; scope = scope.outer) yield scope.entry;
  }

  find(name: string): Meaning | undefined {
    for (const [known, meaning] of this.entries()) if (known === name) return meaning;
    return undefined;
  }

  get(name: Token, tokens: Tokens): Meaning {
    const meaning = this.find(name.text);
    if (meaning) return meaning;
    if (CLOSERS.includes(name.text)) throw tokens.error(`expected a name, found "${name.text}"`, name);
    throw tokens.error(
      `${name.text} is not declared`,
      name,
      'balsa.undeclared',
      suggest(
        name.text,
        [...this.entries()].map(([known]) => known),
      ),
    );
  }
}

/** What ends a command. */
export const CLOSERS = ['end', ']', '|', 'else', ''];

const UNSUPPORTED = [
  'parameter',
  'for',
  'shared',
  'function',
  'enumeration',
  'signed',
  'also',
  'arbitrate',
  'halt',
  'multicast',
  'over',
  'log',
  'sizeof',
  'let',
  'new',
  '*',
  '/',
  '%',
  '^',
];

export function unsupported(tokens: Tokens, what: string, at = tokens.peek()): InputError {
  return tokens.error(`${what} is not supported`, at, 'balsa.unsupported');
}

export function refuseUnsupported(tokens: Tokens): void {
  if (tokens.sees(...UNSUPPORTED)) throw unsupported(tokens, `"${tokens.peek().text}"`);
}

const flag = (value: bigint): Meaning => ({
  kind: 'constant',
  constant: { value: { op: 'constant', value, width: 1 }, type: bits(1) },
});

/** What the library `balsa.types.basic` declares, and the dataless `token`. */
export const BASIC: Scope = Object.entries({ bit: 1, boolean: 1, nibble: 4, byte: 8, cardinal: 32, token: 0 })
  .reduce((scope, [name, width]) => scope.with(name, { kind: 'type', type: bits(width) }), new Scope())
  .with('true', flag(1n))
  .with('false', flag(0n));
