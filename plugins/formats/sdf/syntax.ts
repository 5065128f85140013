// SDF as nested lists.
import { type Locator, type Token, Tokens } from 'rubato-eda';

export interface List {
  readonly items: readonly Item[];
  readonly at: number;
}

export type Item = List | Token;

const KINDS = {
  skip: /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/,
  string: /"(?:\\.|[^"\\\n])*"/,
  word: /(?:\\.|(?!\/\/)[^\s()"\\])+/,
};

export const isList = (item: Item | undefined): item is List => item !== undefined && 'items' in item;

/** The text of a word or a string; for anything else, none. */
export const textOf = (item: Item | undefined): string => (item && !isList(item) ? item.text : '');

export const keywordOf = ({ items }: List): string => textOf(items[0]).toUpperCase();

export function parseSdf(locator: Locator): List {
  const tokens = new Tokens(locator, KINDS, 'sdf.syntax');
  const list = (): List => {
    const { at } = tokens.expect('(');
    const items: Item[] = [];
    while (!tokens.takes(')')) {
      if (tokens.sees('(')) items.push(tokens.nested(list));
      else if (['word', 'string'].includes(tokens.peek().kind)) items.push(tokens.next());
      else throw tokens.unexpected('")"');
    }
    return { items, at };
  };
  const root = list();
  if (keywordOf(root) !== 'DELAYFILE') throw tokens.error('expected "(DELAYFILE"', root);
  if (tokens.peek().kind !== 'end') throw tokens.unexpected('the end');
  return root;
}
