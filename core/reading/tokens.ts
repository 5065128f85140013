import type { InputError } from '../flow/diagnostic.ts';
import type { Locator } from './locator.ts';

export interface Token {
  /** The name of the group of the pattern that matched, or `end`. */
  readonly kind: string;
  readonly text: string;
  readonly at: number;
}

const DEEPEST_NESTING = 200;

/** The tokens of a file, for a reader by recursive descent. */
export class Tokens {
  readonly locator: Locator;
  /** Tokens of the kind `comment`, which are kept apart. Those of the kind `skip` are dropped. */
  readonly comments: Token[] = [];
  position = 0;
  exactCase = false;
  private readonly list: Token[] = [];
  private readonly code: string;
  private depth = 0;

  /** Each kind is a regular expression without groups that capture. `code` is that of a syntax error. */
  constructor(locator: Locator, kinds: Readonly<Record<string, RegExp>>, code: string) {
    this.locator = locator;
    this.code = code;
    const { text } = locator.source;
    const names = Object.keys(kinds);
    const pattern = new RegExp(
      `\\s*(?:${Object.values(kinds)
        .map(({ source }) => `(${source})`)
        .join('|')}|(\\S)|$)`,
      'y',
    );
    for (let match = pattern.exec(text); match?.[0].trim(); match = pattern.exec(text)) {
      let group = 1;
      while (match[group] === undefined) group++;
      const token = {
        kind: names[group - 1] ?? 'symbol',
        text: match[group],
        at: pattern.lastIndex - match[group].length,
      };
      if (token.text.startsWith('/*') && !token.text.slice(2).endsWith('*/'))
        throw this.error('the comment is not closed', token);
      if (token.kind !== 'skip') (token.kind === 'comment' ? this.comments : this.list).push(token);
    }
    this.list.push({ kind: 'end', text: '', at: text.length });
  }

  peek(ahead = 0): Token {
    return this.list[Math.min(this.position + ahead, this.list.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind === 'end') throw this.error('the file ends too early');
    this.position++;
    return token;
  }

  /** Keywords match in any case, unless `exactCase` is set. */
  sees(...texts: string[]): boolean {
    const { text } = this.peek();
    return texts.includes(text) || (!this.exactCase && texts.includes(text.toLowerCase()));
  }

  takes(...texts: string[]): Token | undefined {
    return this.sees(...texts) ? this.next() : undefined;
  }

  expect(text: string): Token {
    if (this.sees(text)) return this.next();
    throw this.unexpected(`"${text}"`);
  }

  expectKind(kind: string, what: string): Token {
    if (this.peek().kind === kind) return this.next();
    throw this.unexpected(what);
  }

  between<Item>(open: string, item: () => Item, close: string): Item {
    this.expect(open);
    const inside = item();
    this.expect(close);
    return inside;
  }

  /** One item or more, with a separator between them. */
  separated<Item>(separator: string, item: () => Item): Item[] {
    const items = [item()];
    while (this.takes(separator)) items.push(item());
    return items;
  }

  /** Reads something that may hold more of its kind, within the limit on nesting. */
  nested<Item>(read: () => Item): Item {
    if (++this.depth > DEEPEST_NESTING) throw this.error(`constructs nest more than ${DEEPEST_NESTING} deep`);
    try {
      return read();
    } finally {
      this.depth--;
    }
  }

  unexpected(wanted: string): InputError {
    const { kind, text } = this.peek();
    return this.error(`expected ${wanted}, found ${kind === 'end' ? 'the end' : `"${text.slice(0, 40)}"`}`);
  }

  error(message: string, { at }: { at: number } = this.peek(), code = this.code, hint?: string): InputError {
    return this.locator.error(at, code, message, hint);
  }
}
