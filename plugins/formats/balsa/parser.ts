// The part of the Balsa parser that reads declarations and commands.
import type { Token, Tokens } from 'rubato-eda';
import { nameSupply } from 'rubato-eda/model';
import { Expressions } from './expressions.ts';
import { type Channel, type Command, type Printed, type Program, sourcesOf, usesOf, type Value } from './program.ts';
import { BASIC, bits, CLOSERS, type Meaning, refuseUnsupported, type Text, type Type, unsupported } from './scope.ts';

export const KINDS = {
  comment: /\(--[\s\S]*?--\)|--.*/,
  string: /"(?:[^"\\\n]|\\.)*"/,
  name: /[A-Za-z_]\w*/,
  number: /\d\w*/,
  operator: /#define\b|:=|<-|->|\|\||\.\.|\/=|<=|>=/,
};

/** Calls are expanded, so a short program can have very many. */
const MOST_COMMANDS = 20_000;

type ChannelMeaning = Meaning & { kind: 'channel' };

/** Reads declarations and commands straight into a checked program. A call reads its procedure again. */
export class Parser extends Expressions {
  /** The last procedure, which is the design. */
  top: (Text & { readonly name: string }) | undefined;
  private fresh = nameSupply([]);
  private commands = 0;

  constructor(tokens: Tokens) {
    super(tokens, BASIC);
  }

  private misuse(at: Token, message: string) {
    return this.tokens.error(message, at, 'balsa.misuse');
  }

  private newChannel(name: Token, type: Type, direction: Channel['direction']): ChannelMeaning {
    return {
      kind: 'channel',
      type,
      way: direction,
      channel: { kind: 'channel', name: this.fresh(name.text), width: type.width, direction },
    };
  }

  /** Reads one declaration, if one is next. */
  declaration(local: boolean): boolean {
    const { tokens } = this;
    refuseUnsupported(tokens);
    const isSync = local && tokens.sees('sync') && !this.scope.find(tokens.peek(1).text);
    const keyword = tokens.takes(
      'type',
      'constant',
      'procedure',
      '#define',
      'public',
      'private',
      ...(local ? ['local', 'variable', 'channel'] : []),
      ...(isSync ? ['sync'] : []),
    )?.text;
    const declare = (name: Token, meaning: Meaning): void => {
      this.scope = this.scope.with(name.text, meaning);
    };
    if (keyword === 'variable')
      for (const [name, type] of this.declarators())
        declare(name, {
          kind: 'variable',
          type,
          variable: { kind: 'variable', name: this.fresh(name.text), width: type.width },
        });
    else if (keyword === 'channel')
      for (const [name, type] of this.declarators()) declare(name, this.newChannel(name, type, 'local'));
    else if (keyword === 'sync')
      for (const name of tokens.separated(',', () => tokens.expectKind('name', 'a name')))
        declare(name, this.newChannel(name, bits(0), 'local'));
    else if (keyword === 'type' || keyword === 'constant' || keyword === 'procedure' || keyword === '#define') {
      const name = tokens.expectKind('name', 'a name');
      const text = { tokens, start: tokens.position, scope: this.scope };
      if (keyword === 'type') declare(name, { kind: 'type', type: tokens.expect('is') && this.type() });
      else if (keyword === 'constant') {
        const at = tokens.expect('=');
        const constant = this.expression();
        const [read] = sourcesOf(constant.value);
        if (read) throw this.mistyped(at, `the constant ${name.text} cannot depend on ${read.name}`);
        const type = tokens.takes(':') && this.type();
        declare(name, {
          kind: 'constant',
          constant: type ? { value: this.fitted(constant, type, at), type } : constant,
        });
      } else if (keyword === '#define') {
        const { line } = tokens.locator.origin(name.at);
        while (tokens.peek().kind !== 'end' && tokens.locator.origin(tokens.peek().at).line === line) tokens.next();
        declare(name, { kind: 'macro', ...text });
      } else {
        const names = this.fresh;
        this.fresh = nameSupply([]);
        tokens.nested(() => this.procedure());
        this.scope = text.scope;
        this.fresh = names;
        declare(name, { kind: 'procedure', ...text });
        if (!local) this.top = { ...text, name: name.text };
      }
    }
    return keyword !== undefined;
  }

  /** From after its name. Without actuals, its ports are new channels. */
  private procedure(bind?: (formal: ChannelMeaning, index: number) => Channel): Omit<Program, 'name'> {
    const { tokens } = this;
    const ports: Channel[] = [];
    if (tokens.takes('(')) {
      tokens.separated(';', () => {
        refuseUnsupported(tokens);
        if (tokens.sees('array')) throw unsupported(tokens, 'an array of ports');
        const way = tokens.takes('input', 'output', 'sync')?.text;
        if (way !== 'input' && way !== 'output' && way !== 'sync')
          throw tokens.unexpected('"input", "output" or "sync"');
        const declared =
          way === 'sync'
            ? tokens.separated(',', (): [Token, Type] => [tokens.expectKind('name', 'a name'), bits(0)])
            : this.declarators();
        for (const [name, type] of declared) {
          const formal = this.newChannel(name, type, way);
          ports.push(bind?.(formal, ports.length) ?? formal.channel);
          this.scope = this.scope.with(name.text, { ...formal, channel: ports[ports.length - 1] });
        }
      });
      tokens.expect(')');
    }
    tokens.expect('is');
    while (this.declaration(true));
    return { ports, body: tokens.sees('begin') ? this.single() : this.command() };
  }

  program(top: Text & { name: string }): Program {
    return { name: top.name, ...this.within(top, () => this.procedure()) };
  }

  private channel(way: 'input' | 'output'): [string, ChannelMeaning] {
    const name = this.tokens.expectKind('name', 'a channel');
    const meaning = this.scope.get(name, this.tokens);
    if (meaning.kind !== 'channel') throw this.misuse(name, `${name.text} is no channel`);
    const { channel } = meaning;
    if (channel.direction === 'sync') channel.direction = way;
    if (meaning.open || [meaning.way, channel.direction].includes(way === 'input' ? 'output' : 'input')) {
      throw this.misuse(
        name,
        `${name.text} cannot be ${way === 'input' ? 'read' : 'written'} here: it is ${meaning.open ? 'being read' : `an ${way === 'input' ? 'output' : 'input'}`}`,
      );
    }
    return [name.text, meaning];
  }

  private enclosed(
    channels: readonly [string, ChannelMeaning][],
    body: () => Command,
  ): { channels: Channel[]; body: Command } {
    const { scope } = this;
    if (new Set(channels.map(([, { channel }]) => channel)).size < channels.length)
      throw this.misuse(this.tokens.peek(-1), 'a channel is named twice');
    this.scope = channels.reduce((inner, [name, meaning]) => inner.with(name, { ...meaning, open: true }), scope);
    const branch = { channels: channels.map(([, { channel }]) => channel), body: body() };
    this.scope = scope;
    return branch;
  }

  private alternatives<Item>(item: () => Item): Item[] {
    this.tokens.takes('|');
    return this.tokens.separated('|', item);
  }

  private conditional(origin: Command['origin'], condition: () => Value): Command {
    const { tokens } = this;
    const arms = this.alternatives(() => [condition(), tokens.expect('then') && this.command()] as const);
    const otherwise: Command = tokens.takes('else') ? this.command() : { kind: 'sequence', parts: [], origin };
    tokens.expect('end');
    return {
      kind: 'choose',
      origin,
      conditions: arms.map(([test]) => test),
      bodies: [...arms.map(([, body]) => body), otherwise],
    };
  }

  private repetition(origin: Command['origin'], loops: boolean): Command {
    const { tokens } = this;
    const before = loops && !tokens.sees('while') ? this.command() : undefined;
    if (before && tokens.takes('end')) return { kind: 'loop', origin, body: before };
    if (loops) tokens.expect('while');
    const condition = this.expressionOf(bits(1));
    const body: Command = tokens.takes('then') ? this.command() : { kind: 'sequence', parts: [], origin };
    if (tokens.sees('|', 'also')) throw unsupported(tokens, 'a loop with several guards, or with "also",');
    tokens.expect('end');
    return { kind: 'while', origin, before, condition, body };
  }

  private call(name: Token, procedure: Text): Command {
    const { tokens, scope } = this;
    tokens.expect('(');
    const actuals = tokens.sees(')') ? [] : tokens.separated(',', () => tokens.expectKind('name', 'a channel'));
    tokens.expect(')');
    const miscounted = () => tokens.error(`${name.text} has another number of ports`, name, 'balsa.type');
    const { ports, body } = this.within(procedure, () =>
      this.procedure(({ way, type }, index) => {
        if (!actuals[index]) throw miscounted();
        const actual = scope.get(actuals[index], tokens);
        const fits =
          actual.kind === 'channel' &&
          !actual.open &&
          actual.type.width === type.width &&
          (way === 'sync' || [way, 'local', 'sync'].includes(actual.way));
        if (!fits)
          throw tokens.error(
            `this must be a channel of ${type.width} bits that can serve as ${way}`,
            actuals[index],
            'balsa.misuse',
          );
        return actual.channel;
      }),
    );
    if (ports.length < actuals.length) throw miscounted();
    return body;
  }

  private transfer(origin: Command['origin']): Command {
    const { tokens } = this;
    const channels = tokens.separated(',', () => this.channel('input'));
    const arrow = tokens.expect('->');
    const body = (): Command => {
      if (channels.length > 1 || tokens.sees('then')) return tokens.between('then', () => this.command(), 'end');
      const [[, { channel, type }]] = channels;
      const read = { value: { op: 'read', from: channel, width: type.width }, type } as const;
      const target = this.scope.get(tokens.peek(), tokens);
      if (target.kind === 'variable')
        return (
          tokens.next() && { kind: 'assign', origin, to: target.variable, value: this.fitted(read, target.type, arrow) }
        );
      const [, to] = this.channel('output');
      return { kind: 'send', origin, to: to.channel, value: this.fitted(read, to.type, arrow) };
    };
    return { kind: 'select', origin, branches: [this.enclosed(channels, body)] };
  }

  private printed(): Printed | string {
    if (this.tokens.peek().kind === 'string') return this.tokens.next().text.slice(1, -1);
    const { value, signed } = this.expression();
    return { ...value, signed };
  }

  private single(): Command {
    const { tokens, scope } = this;
    const first = tokens.peek();
    const origin = tokens.locator.origin(first.at);
    refuseUnsupported(tokens);
    this.commands++;
    if (this.commands > MOST_COMMANDS)
      throw tokens.error(`the program expands to more than ${MOST_COMMANDS} commands`, first, 'balsa.too-big');
    if (tokens.sees('local', 'begin', '[')) {
      if (tokens.sees('local')) while (this.declaration(true));
      const closer = (tokens.takes('[') ?? tokens.expect('begin')).text === '[' ? ']' : 'end';
      const body = this.command();
      tokens.expect(closer);
      this.scope = scope;
      return body;
    }
    if (tokens.takes('continue')) return { kind: 'sequence', parts: [], origin };
    if (tokens.takes('loop', 'while')) return this.repetition(origin, first.text === 'loop');
    if (tokens.takes('if')) return this.conditional(origin, () => this.expressionOf(bits(1)));
    if (tokens.takes('case')) {
      const subject = this.expression();
      const at = tokens.expect('of');
      const matches = (): Value => this.matches(subject, at);
      return this.conditional(origin, () =>
        tokens.separated(',', matches).reduce((left, right) => ({ op: '|', left, right, width: 1 })),
      );
    }
    if (tokens.takes('select')) {
      const branches = this.alternatives(() =>
        this.enclosed(
          tokens.separated(',', () => this.channel('input')),
          () => tokens.expect('then') && this.command(),
        ),
      );
      if (branches.length > 1 && branches.some(({ channels }) => channels.length > 1))
        throw unsupported(tokens, 'a choice between groups of channels', first);
      return tokens.expect('end') && { kind: 'select', origin, branches };
    }
    if (tokens.takes('print')) return { kind: 'print', origin, items: tokens.separated(',', () => this.printed()) };
    if (tokens.takes('sync')) {
      const meaning = scope.get(tokens.peek(), tokens);
      const passive = meaning.kind === 'channel' && (meaning.way === 'input' || meaning.channel.direction === 'input');
      const [, { channel }] = this.channel(passive ? 'input' : 'output');
      if (channel.width > 0) throw this.misuse(first, `${channel.name} carries data, and "sync" has none`);
      return passive
        ? { kind: 'select', origin, branches: [{ channels: [channel], body: { kind: 'sequence', parts: [], origin } }] }
        : { kind: 'send', origin, to: channel, value: { op: 'constant', value: 0n, width: 0 } };
    }
    if (first.kind !== 'name') throw tokens.unexpected('a command');
    const meaning = scope.get(first, tokens);
    if (meaning.kind === 'procedure') return this.call(tokens.next(), meaning);
    if (meaning.kind === 'variable') {
      tokens.next();
      if (tokens.sees('.', '[')) throw unsupported(tokens, 'an assignment to a part of a variable');
      return {
        kind: 'assign',
        origin,
        to: meaning.variable,
        value: tokens.expect(':=') && this.expressionOf(meaning.type),
      };
    }
    if (tokens.peek(1).text !== '<-') return this.transfer(origin);
    const [, { channel, type }] = this.channel('output');
    return { kind: 'send', origin, to: channel, value: tokens.next() && this.expressionOf(type) };
  }

  private parallel(): Command {
    const { tokens } = this;
    const branches = tokens.separated('||', () => [tokens.peek(), tokens.nested(() => this.single())] as const);
    if (branches.length === 1) return branches[0][1];
    const before = usesOf({ kind: 'sequence', origin: branches[0][1].origin, parts: [] });
    for (const [at, command] of branches) {
      const uses = usesOf(command);
      for (const [ours, theirs] of [
        ['writes', 'writes'],
        ['writes', 'reads'],
        ['reads', 'writes'],
        ['sends', 'sends'],
        ['receives', 'receives'],
      ] as const) {
        const shared = [...uses[ours]].find((each) => before[theirs].has(each));
        if (shared) throw this.misuse(at, `this branch ${ours} ${shared.name} while a parallel one ${theirs} it`);
      }
      for (const kind of ['reads', 'writes', 'sends', 'receives'] as const)
        for (const each of uses[kind]) before[kind].add(each);
    }
    return { kind: 'parallel', origin: branches[0][1].origin, parts: branches.map(([, command]) => command) };
  }

  private command(): Command {
    const parts = [this.parallel()];
    while (this.tokens.takes(';') && !this.tokens.sees(...CLOSERS)) parts.push(this.parallel());
    return parts.length > 1 ? { kind: 'sequence', origin: parts[0].origin, parts } : parts[0];
  }
}
