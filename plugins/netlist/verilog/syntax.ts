import { type Locator, type Token, Tokens } from 'rubato-eda';
import type { Bit, Bounds } from 'rubato-eda/model';
import { readBounds } from '../text.ts';

export type Range = readonly [first: number, last: number];

export type Expression = { readonly at: number } & (
  | { readonly op: 'name'; readonly name: string; readonly range?: Range }
  /** The most significant first. */
  | { readonly op: 'bits'; readonly bits: readonly Bit[]; readonly sized: boolean }
  | { readonly op: '~' | '!' | '&' | '|' | '^' | '&&' | '||' | '?' | '{'; readonly args: readonly Expression[] }
);

export interface Delay {
  readonly rise: Bounds;
  readonly fall: Bounds;
}

interface Placed {
  readonly at: number;
  /** The offset of the token before it, so that the comments between the two are its own. */
  readonly after: number;
  readonly delay?: Delay;
}

export interface Assignment extends Placed {
  readonly target: Expression;
  readonly value: Expression;
}

export interface Instance extends Placed {
  readonly type: string;
  readonly name: string;
  readonly connections: readonly { readonly port?: string; readonly value?: Expression; readonly at: number }[];
}

export interface Module {
  readonly name: string;
  readonly at: number;
  end: number;
  readonly ports: string[];
  readonly nets: Map<string, { direction?: string; range?: Range }>;
  readonly items: (Assignment | Instance)[];
}

const KINDS = {
  comment: /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/,
  skip: /\(\*(?!\))[\s\S]*?(?:\*\)|$)|`(?:timescale|default_nettype|celldefine|endcelldefine|resetall).*/,
  name: /[A-Za-z_][\w$]*|\\\S+/,
  number: /\d*'[sS]?[bBdDhHoO][\w?]+|\d[\w.]*/,
  operator: /&&|\|\||~\^|\^~/,
};
const DIRECTIONS = ['input', 'output', 'inout'];
const NET_TYPES = ['wire', 'logic', 'tri', 'supply0', 'supply1'];
const BEHAVIOURAL = [
  'always',
  'always_comb',
  'always_ff',
  'always_latch',
  'initial',
  'reg',
  'generate',
  'function',
  'task',
  'parameter',
  'localparam',
  'defparam',
  'integer',
  'real',
  'primitive',
  '`',
];
const LEVELS = ['||', '&&', '|', '^', '&'] as const;
const WIDEST_BUS = 65_536;

class Parser {
  readonly tokens: Tokens;

  constructor(locator: Locator) {
    this.tokens = new Tokens(locator, KINDS, 'netlist.syntax');
    this.tokens.exactCase = true;
  }

  private name(): string {
    return this.tokens.expectKind('name', 'a name').text.replace(/^\\/, '');
  }

  private index(): number {
    const token = this.tokens.expectKind('number', 'an index');
    if (/^\d+$/.test(token.text) && Number(token.text) < WIDEST_BUS) return Number(token.text);
    throw this.tokens.error(`an index is a whole number below ${WIDEST_BUS}`, token);
  }

  private range(): Range | undefined {
    if (!this.tokens.takes('[')) return undefined;
    const first = this.index();
    const last = this.tokens.takes(':') ? this.index() : first;
    this.tokens.expect(']');
    return [first, last];
  }

  private constant(token: Token): Expression {
    const [, size, base = 'd', digits] = /^(?:(\d*)'s?(\w))?(.*)$/i.exec(token.text.replaceAll('_', '')) ?? [];
    try {
      const value = BigInt(({ b: '0b', o: '0o', h: '0x' }[base.toLowerCase()] ?? '') + digits).toString(2);
      const width = Number(size) || value.length;
      if (width > WIDEST_BUS) throw new RangeError();
      return {
        op: 'bits',
        at: token.at,
        sized: !!size,
        bits: [...value.padStart(width, '0').slice(-width)].map((bit) => (bit === '1' ? 1 : 0)),
      };
    } catch {
      throw this.tokens.error(`${token.text.slice(0, 40)} is no constant of zeros and ones`, token);
    }
  }

  private operand(): Expression {
    const { tokens } = this;
    const { at, kind } = tokens.peek();
    if (tokens.sees('~', '!'))
      return { op: tokens.next().text === '~' ? '~' : '!', at, args: [tokens.nested(() => this.operand())] };
    if (kind === 'number') return this.constant(tokens.next());
    if (kind === 'name') return { op: 'name', at, name: this.name(), range: this.range() };
    const open = tokens.takes('(', '{')?.text;
    if (!open) throw tokens.unexpected('a net, a constant or a bracket');
    const args = open === '(' ? [this.expression()] : tokens.separated(',', () => this.expression());
    tokens.expect(open === '(' ? ')' : '}');
    return open === '(' ? args[0] : { op: '{', at, args };
  }

  private level(depth: number): Expression {
    if (depth === LEVELS.length) return this.operand();
    const op = LEVELS[depth];
    const args = [this.level(depth + 1)];
    while (this.tokens.sees(op) || (op === '^' && this.tokens.sees('~^', '^~'))) {
      const { text, at } = this.tokens.next();
      const arg = this.level(depth + 1);
      args.push(text === op ? arg : { op: '~', at, args: [arg] });
    }
    return args.length > 1 ? { op, at: args[0].at, args } : args[0];
  }

  private expression(): Expression {
    return this.tokens.nested(() => {
      const first = this.level(0);
      if (!this.tokens.takes('?')) return first;
      const whenTrue = this.expression();
      this.tokens.expect(':');
      return { op: '?', at: first.at, args: [first, whenTrue, this.expression()] };
    });
  }

  /** `#2`, `#(1, 2)` for rise and fall, or `#(1:2:3)` for a range. */
  private delay(): Delay | undefined {
    const { tokens } = this;
    if (!tokens.takes('#')) return undefined;
    const one = (): Bounds => {
      const parts = tokens.separated(':', () => tokens.expectKind('number', 'a delay, as a number'));
      const wrong = parts.find(({ text }) => !/^\d+(\.\d+)?$/.test(text));
      if (wrong) throw tokens.error(`"${wrong.text}" is no delay`, wrong);
      return readBounds(parts[0].text, parts[parts.length - 1].text, parts[0].at, tokens.locator);
    };
    const bracketed = tokens.takes('(');
    const [rise, fall = rise] = bracketed ? tokens.separated(',', one) : [one()];
    if (bracketed) tokens.expect(')');
    return { rise, fall };
  }

  private declaration(): { direction?: string; type?: string; range?: Range } {
    const [direction, type] = [this.tokens.takes(...DIRECTIONS)?.text, this.tokens.takes(...NET_TYPES)?.text];
    this.refuseBehaviour();
    this.tokens.takes('signed');
    return { direction, type, range: this.range() };
  }

  private refuseBehaviour(): void {
    const { tokens } = this;
    if (!tokens.sees(...BEHAVIOURAL)) return;
    const what = tokens.sees('`') ? `\`${tokens.peek(1).text}` : tokens.peek().text;
    throw tokens.error(
      `"${what}" is not supported`,
      tokens.peek(),
      'netlist.unsupported',
      'Rubato reads instances and assign statements.',
    );
  }

  private connections(): Instance['connections'] {
    const { tokens } = this;
    tokens.expect('(');
    const connection = (): Instance['connections'][number] => {
      const { at } = tokens.peek();
      if (!tokens.takes('.')) return { at, value: tokens.sees(',', ')') ? undefined : this.expression() };
      const port = this.name();
      tokens.expect('(');
      const value = tokens.sees(')') ? undefined : this.expression();
      tokens.expect(')');
      return { at, port, value };
    };
    const connections = tokens.sees(')') ? [] : tokens.separated(',', connection);
    tokens.expect(')');
    return connections;
  }

  private item({ nets, items }: Module): void {
    const { tokens } = this;
    const placed = { at: tokens.peek().at, after: tokens.peek(-1).at };
    this.refuseBehaviour();
    if (tokens.takes('specify')) {
      while (!tokens.takes('endspecify')) tokens.next();
      tokens.locator.warn(
        placed.at,
        'netlist.ignored',
        'the delays of a specify block are not used',
        'Set them with netlist.delays.',
      );
      return;
    }
    if (tokens.sees(...DIRECTIONS, ...NET_TYPES)) {
      const { direction, type, range } = this.declaration();
      tokens.separated(',', () => {
        const target = { op: 'name', at: tokens.peek().at, name: this.name() } as const;
        nets.set(target.name, {
          direction: direction ?? nets.get(target.name)?.direction,
          range: range ?? nets.get(target.name)?.range,
        });
        if (type?.startsWith('supply'))
          items.push({
            ...placed,
            target,
            value: { op: 'bits', at: target.at, bits: [type === 'supply1' ? 1 : 0], sized: false },
          });
        if (tokens.takes('=')) items.push({ ...placed, target, value: this.expression() });
      });
    } else if (tokens.takes('assign')) {
      const delay = this.delay();
      tokens.separated(',', () => {
        const target = this.operand();
        tokens.expect('=');
        items.push({ ...placed, delay, target, value: this.expression() });
      });
    } else {
      const [type, delay] = [this.name(), this.delay()];
      tokens.separated(',', () =>
        items.push({
          ...placed,
          delay,
          type,
          name: tokens.sees('(') ? `$${items.length}` : this.name(),
          connections: this.connections(),
        }),
      );
    }
    tokens.expect(';');
  }

  module(): Module {
    const { tokens } = this;
    this.refuseBehaviour();
    const { at } = tokens.expect('module');
    const module: Module = { name: this.name(), at, end: at, ports: [], nets: new Map(), items: [] };
    let declared: ReturnType<Parser['declaration']> | undefined;
    if (tokens.takes('(') && !tokens.takes(')')) {
      tokens.separated(',', () => {
        if (tokens.sees(...DIRECTIONS)) declared = this.declaration();
        const name = this.name();
        module.ports.push(name);
        if (declared) module.nets.set(name, declared);
      });
      tokens.expect(')');
    }
    tokens.expect(';');
    while (!tokens.sees('endmodule')) this.item(module);
    module.end = tokens.next().at;
    return module;
  }
}

export function parseVerilog(locator: Locator): { modules: Module[]; comments: readonly Token[] } {
  const parser = new Parser(locator);
  const modules = [parser.module()];
  while (parser.tokens.peek().kind !== 'end') modules.push(parser.module());
  return { modules, comments: parser.tokens.comments };
}
