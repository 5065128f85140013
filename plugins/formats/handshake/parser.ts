// The syntax of handshaking expansions.
import { type Locator, suggest, Tokens } from 'rubato-eda';
import { and, type Bounds, constant, delayProblem, type Formula, not, or, variable } from 'rubato-eda/model';
import type { Clause, Delay, Edge, Module, Name, Port, Statement, Unit, Wait } from './program.ts';

const KINDS = {
  // A line that was commented out whole may end in two closers.
  comment: /\/\/.*|\/\*[\s\S]*?(?:\*\/(?:\*\/)?|$)/,
  name: /[A-Za-z_][\w.!?]*/,
  number: /\d+(?:\.\d*)?(?:e[+-]?\d+)?/,
  operator: /->|=>|\|\|/,
};
const SKIP: Statement = { kind: 'sequence', parts: [] };
const ENDS = ['endprocess', 'endtestbench', 'endassumption', ']', ')', '|'];
/** Every place of a wait gets an edge of each alternative, so they multiply. */
const MOST_ALTERNATIVES = 1000;

class Parser {
  readonly tokens: Tokens;
  private readonly delays = new Map<string, readonly [Delay, Delay]>();
  private readonly constants = new Map<string, number>();
  /** Those of the module at hand. */
  private readonly dummies: Name[] = [];

  constructor(locator: Locator) {
    this.tokens = new Tokens(locator, KINDS, 'handshake.syntax');
  }

  name(): Name {
    return this.tokens.expectKind('name', 'a name');
  }

  private known<Value>(table: ReadonlyMap<string, Value>, what: string): Value {
    const name = this.name();
    const value = table.get(name.text.toLowerCase());
    if (value !== undefined) return value;
    throw this.tokens.error(
      `no ${what} is named ${name.text}`,
      name,
      'handshake.undeclared',
      suggest(name.text, table.keys()),
    );
  }

  private number(): number {
    if (this.tokens.takes('inf', 'infinity')) return Infinity;
    return this.tokens.peek().kind === 'name'
      ? this.known(this.constants, 'constant')
      : Number(this.tokens.expectKind('number', 'a number').text);
  }

  private bounds(): Delay {
    const { tokens } = this;
    const start = tokens.peek();
    const lower = this.number();
    const delay: Bounds = [lower, tokens.takes(',') ? this.number() : lower];
    const problem = delayProblem(delay);
    if (problem) throw tokens.error(problem, start, 'handshake.invalid');
    if (!tokens.takes(',')) return { delay };
    const kind = tokens.takes('u', 'n', 's')?.text.toLowerCase();
    if (!kind) throw tokens.unexpected('a distribution: U, N(mean,deviation) or S(value)');
    const [mean, deviation = 0] = tokens.sees('(')
      ? tokens.between('(', () => tokens.separated(',', () => this.number()), ')')
      : [];
    if (kind === 'u' || mean === undefined) return { delay };
    return {
      delay,
      distribution: kind === 'n' ? { kind: 'normal', mean, deviation } : { kind: 'constant', value: mean },
    };
  }

  private delayPair(): readonly [Delay, Delay] {
    if (!this.tokens.takes('<')) return this.known(this.delays, 'delay');
    const rise = this.bounds();
    const fall = this.tokens.takes(';') ? this.bounds() : rise;
    this.tokens.expect('>');
    return [rise, fall];
  }

  private optionalDelay(): Delay | undefined {
    return this.tokens.sees('<') ? this.tokens.between('<', () => this.bounds(), '>') : undefined;
  }

  private seesEdge(): boolean {
    let ahead = 0;
    while (this.tokens.peek(ahead).text === '(') ahead++;
    return this.tokens.peek(ahead).kind === 'name' && ['+', '-'].includes(this.tokens.peek(ahead + 1).text);
  }

  private edge(): Edge {
    const { tokens } = this;
    const name = this.name();
    const sign = tokens.takes('+', '-')?.text;
    if (!sign) throw tokens.unexpected('"+" or "-"');
    const early = tokens.takes('@');
    const instance = tokens.takes('/') ? this.number() : undefined;
    return { ...name, sign: sign === '+' ? '+' : '-', instance, initial: !!(early ?? tokens.takes('@')) };
  }

  /** Any nesting of `&` and `|` over edges, as a product of sums. */
  private edges(): Edge[][] {
    const { tokens } = this;
    const operand = (): Edge[][] => {
      if (!tokens.takes('(')) return [[this.edge()]];
      const inner = tokens.nested(() => this.edges());
      tokens.expect(')');
      return inner;
    };
    const alternatives = tokens.separated('|', () => tokens.separated('&', operand).flat());
    const width = Math.max(...alternatives.map(({ length }) => length));
    if (alternatives.length > MOST_ALTERNATIVES)
      throw tokens.error('a wait has too many alternatives', tokens.peek(), 'handshake.too-big');
    // Only one alternative ever happens, so each of its edges may share a place with any one of the others'.
    return Array.from({ length: width }, (_, at) => alternatives.flatMap((all) => all[Math.min(at, all.length - 1)]));
  }

  private level(): Formula {
    const { tokens } = this;
    const operand = (): Formula => {
      if (tokens.takes('~')) return not(tokens.nested(operand));
      if (tokens.sees('true', 'false')) return constant(tokens.next().text.toLowerCase() === 'true' ? 1 : 0);
      if (!tokens.takes('(')) return variable(this.name().text);
      const inner = tokens.nested(() => this.level());
      tokens.expect(')');
      return inner;
    };
    return or(tokens.separated('|', () => and(tokens.separated('&', operand))));
  }

  private wait(): Wait {
    const { at } = this.tokens.peek();
    if (this.tokens.takes('skip')) return { kind: 'edges', all: [] };
    const delay = this.optionalDelay();
    return !delay && this.seesEdge()
      ? { kind: 'edges', all: this.edges() }
      : { kind: 'level', at, delay, level: this.level() };
  }

  private selection(at: number): Statement {
    const { tokens } = this;
    const branches = tokens.separated('|', () => {
      const wait = this.wait();
      const weight = tokens.sees('(') ? tokens.between('(', () => this.number(), ')') : undefined;
      let weighed: Statement[] = [wait];
      if (typeof weight === 'number') {
        weighed =
          wait.kind === 'level' ? [{ ...wait, weight }] : [wait, { kind: 'level', at, level: constant(1), weight }];
      }
      const body = tokens.takes('->') ? this.parallel() : SKIP;
      const repeats = !!tokens.takes('*');
      if (repeats) tokens.takes(';', ':');
      return { body: { kind: 'sequence', parts: [...weighed, body] } as const, repeats };
    });
    tokens.expect(']');
    return branches.length === 1 && !branches[0].repeats ? branches[0].body : { kind: 'choice', at, branches };
  }

  private simple(): Statement {
    const { tokens } = this;
    const { at } = tokens.peek();
    if (tokens.takes('skip')) return SKIP;
    if (tokens.takes('[')) return this.selection(at);
    if (tokens.sees('*', '(')) {
      const loops = tokens.takes('*');
      tokens.expect(loops ? '[' : '(');
      const body = this.body();
      tokens.expect(loops ? ']' : ')');
      return loops ? { kind: 'loop', at, body } : body;
    }
    const delay = this.optionalDelay();
    if (tokens.peek().kind !== 'name') throw tokens.unexpected('a statement');
    if (this.seesEdge()) return { kind: 'action', edge: this.edge(), delay };
    const name = this.name();
    this.dummies.push(name);
    return { kind: 'dummy', name, delay };
  }

  private sequence(): Statement {
    const { tokens } = this;
    const parts = [tokens.nested(() => this.simple())];
    while (tokens.takes(';', ':') && !tokens.sees(...ENDS) && !(tokens.sees('*') && tokens.peek(1).text !== '['))
      parts.push(tokens.nested(() => this.simple()));
    return parts.length > 1 ? { kind: 'sequence', parts } : parts[0];
  }

  private parallel(): Statement {
    const parts = this.tokens.separated('||', () => this.sequence());
    return parts.length > 1 ? { kind: 'parallel', parts } : parts[0];
  }

  private body(): Statement {
    const { at } = this.tokens.peek();
    const bodies = this.tokens.separated('|', () => this.parallel());
    return bodies.length > 1
      ? { kind: 'choice', at, branches: bodies.map((body) => ({ body, repeats: false })) }
      : bodies[0];
  }

  private unit(): Unit {
    const { tokens } = this;
    const keyword = tokens.takes('process', 'testbench', 'assumption', 'gate', 'constraint')?.text.toLowerCase();
    const name = this.name();
    if (keyword === 'assumption') {
      const message = `the assumption ${name.text} is taken for a process, so the circuit must enforce its order of outputs`;
      tokens.locator.warn(name.at, 'handshake.doubtful', message);
    }
    if (!keyword) {
      const instance = this.name();
      tokens.expect('(');
      const ports = tokens.sees(')')
        ? []
        : tokens.separated(',', () => [this.name(), tokens.expect('=>') && this.name()] as const);
      tokens.expect(')');
      tokens.expect(';');
      const actuals = new Map(ports.map(([formal, actual]) => [formal.text.toLowerCase(), actual.text.toLowerCase()]));
      for (const [formal, actual] of ports) {
        if (actuals.get(formal.text.toLowerCase()) === actual.text.toLowerCase()) continue;
        tokens.locator.warn(
          formal.at,
          'handshake.doubtful',
          `the port ${formal.text} is connected again, and this has no effect`,
        );
      }
      return { kind: 'instance', name: instance, module: name, ports };
    }
    tokens.expect(';');
    if (keyword !== 'gate' && keyword !== 'constraint') {
      const body = this.body();
      tokens.expect(`end${keyword}`);
      return { kind: keyword === 'testbench' ? 'testbench' : 'process', name, body };
    }
    const clauses: Clause[] = [];
    while (!tokens.takes(`end${keyword}`)) {
      const when = this.wait();
      tokens.expect('->');
      clauses.push({ when, delay: this.optionalDelay(), edges: keyword === 'gate' ? [[this.edge()]] : this.edges() });
      tokens.takes(';');
    }
    return { kind: keyword, name, clauses };
  }

  private declaration(keyword: string, ports: Map<string, Port>): void {
    const { tokens } = this;
    if (keyword === 'delay' || keyword === 'define') {
      const name = this.name().text.toLowerCase();
      tokens.expect('=');
      if (keyword === 'delay') this.delays.set(name, this.delayPair());
      else this.constants.set(name, this.number());
      return;
    }
    const names = tokens.separated(',', () => this.name());
    let settings: Pick<Port, 'initial' | 'delays'> = {};
    if (tokens.takes('=')) {
      tokens.expect('{');
      tokens.separated(',', () => {
        const start = tokens.peek();
        const value = tokens.takes('true', 'false')?.text.toLowerCase();
        if ((value ? 'initial' : 'delays') in settings)
          throw tokens.error(`this is a second ${value ? 'initial value' : 'delay'}`, start, 'handshake.invalid');
        settings = value
          ? { ...settings, initial: value === 'true' ? 1 : 0 }
          : { ...settings, delays: this.delayPair() };
      });
      tokens.expect('}');
    }
    for (const name of names) {
      const port: Port = { name, kind: keyword === 'input' ? 'input' : 'output', ...settings };
      const earlier = ports.get(name.text.toLowerCase());
      const said = ({ kind, initial, delays }: Port): string => JSON.stringify([kind, initial ?? 0, delays]);
      // A module may list an output among the signals that it reads as well.
      const [reading, driving] = port.kind === 'input' ? [port, earlier] : [earlier, port];
      const readsOwn =
        reading &&
        driving?.kind === 'output' &&
        said(reading) === said({ ...driving, kind: 'input', delays: undefined });
      if (earlier && !readsOwn && said(earlier) !== said(port))
        throw tokens.error(`${name.text} is declared twice, and differently`, name, 'handshake.invalid');
      ports.set(name.text.toLowerCase(), readsOwn ? driving : port);
    }
  }

  module(): Module {
    const { tokens } = this;
    tokens.expect('module');
    const name = this.name();
    const ports = new Map<string, Port>();
    const units: Unit[] = [];
    tokens.expect(';');
    while (!tokens.takes('endmodule')) {
      const keyword = tokens.takes('delay', 'define', 'input', 'output')?.text.toLowerCase();
      if (!keyword) units.push(this.unit());
      else this.declaration(keyword, ports);
      if (keyword) tokens.expect(';');
    }
    for (const { text, at } of this.dummies.splice(0).filter((each) => ports.has(each.text.toLowerCase())))
      tokens.locator.warn(
        at,
        'handshake.doubtful',
        `${text} is taken for a dummy, and changes no signal`,
        'Add its + or -.',
      );
    return { name, locator: tokens.locator, ports, units };
  }
}

export function parseProgram(locator: Locator): { includes: Name[]; modules: Module[] } {
  const parser = new Parser(locator);
  const { tokens } = parser;
  const includes: Name[] = [];
  const modules: Module[] = [];
  do {
    if (tokens.sees('include')) includes.push(tokens.between('include', () => parser.name(), ';'));
    else modules.push(parser.module());
  } while (tokens.peek().kind !== 'end');
  return { includes, modules };
}
