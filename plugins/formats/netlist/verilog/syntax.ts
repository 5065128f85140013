// The syntax of Verilog's modules and their items.
import { type Locator, type Token, Tokens } from 'rubato-eda';
import { NO_DIRECTIVES, readDirective } from './directives.ts';
import { readDelay, readExpression, readName, readOperand, readRange } from './parse-expression.ts';
import { PRIMITIVES } from './primitives.ts';
import { type Connection, type Declaration, type Module, type Placed, referencesIn } from './tree.ts';

const KINDS = {
  // Attributes, which change no simulation, count as comments.
  comment: /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|\(\*(?!\))[\s\S]*?(?:\*\)|$)/,
  directive: /`\w*/,
  name: /[A-Za-z_][\w$]*|\\\S+/,
  number: /(?:\d[\d_]*\s*)?'[sS]?[bBdDhHoO]\s*[\w?]+|\d[\d_.]*[eE][+-]\d+|\d[\w.]*/,
  operator: /&&|\|\||~\^|\^~/,
};
const DIRECTIONS = ['input', 'output', 'inout'] as const;
const NET_TYPES = ['wire', 'logic', 'tri', 'uwire', 'supply0', 'supply1'];
const UNSUPPORTED = `always always_comb always_ff always_latch initial reg generate function task parameter localparam
  defparam integer real primitive timeunit timeprecision wand wor triand trior tri0 tri1 trireg`.split(/\s+/);

/** What a declaration says before its names. */
type Head = Omit<Declaration, 'at'> & { readonly type?: string };

class Parser {
  readonly tokens: Tokens;
  private directives = NO_DIRECTIVES;

  constructor(locator: Locator) {
    this.tokens = new Tokens(locator, KINDS, 'netlist.syntax');
    this.tokens.exactCase = true;
  }

  private invalid(message: string, place: { at: number }, hint?: string): Error {
    return this.tokens.error(message, place, 'netlist.invalid', hint);
  }

  private refuseUnsupported(): void {
    const { tokens } = this;
    const token = tokens.peek();
    if (token.kind !== 'directive' && !tokens.sees(...UNSUPPORTED)) return;
    const hint = 'Rubato reads instances and assign statements, and directives between modules.';
    throw tokens.error(`"${token.text}" is not supported`, token, 'netlist.unsupported', hint);
  }

  private head(): Head {
    const { tokens } = this;
    const direction = DIRECTIONS.find((each) => tokens.takes(each));
    const type = tokens.takes(...NET_TYPES)?.text;
    this.refuseUnsupported();
    const signed = !!tokens.takes('signed');
    return { direction, type, signed, range: readRange(tokens) };
  }

  /** Declares the next name. A port may be declared twice, for its direction and for its type. */
  private declare({ nets, items }: Module, { direction, type, signed, range }: Head, placed: Placed): string {
    const { at } = this.tokens.peek();
    const name = readName(this.tokens);
    const before = nets.get(name);
    if (before?.direction && direction && before.direction !== direction)
      throw this.invalid(`${name} is declared as ${before.direction} and as ${direction}`, { at });
    if (before?.range && range && before.range.join() !== range.join())
      throw this.invalid(`${name} is declared with two different ranges`, { at });
    nets.set(name, {
      at: before?.at ?? at,
      direction: direction ?? before?.direction,
      range: range ?? before?.range,
      signed: signed || !!before?.signed,
    });
    if (type?.startsWith('supply')) {
      // One signed bit extends to every bit of a bus.
      const value = { op: 'bits', at, bits: [type === 'supply1' ? 1 : 0], sized: false, signed: true } as const;
      items.push({ ...placed, target: { op: 'name', at, name }, value });
    }
    return name;
  }

  private declaration(module: Module, placed: Placed): void {
    const { tokens } = this;
    const head = this.head();
    const delay = readDelay(tokens);
    tokens.separated(',', () => {
      const { at } = tokens.peek();
      const name = this.declare(module, head, placed);
      const unsupported = (message: string) =>
        tokens.error(message, { at }, 'netlist.unsupported', 'Write an assign statement.');
      if (!tokens.takes('=')) {
        if (delay) throw unsupported(`the delay on the net ${name} is not supported`);
        return;
      }
      if (head.type === 'logic') throw unsupported(`${name} is a variable, which this sets only once`);
      module.items.push({ ...placed, delay, target: { op: 'name', at, name }, value: readExpression(tokens) });
    });
  }

  private connection(): Connection {
    const { tokens } = this;
    const { at } = tokens.peek();
    const value = () => (tokens.sees(',', ')') ? undefined : readExpression(tokens));
    if (!tokens.takes('.')) return { at, value: value() };
    return { at, port: readName(tokens), value: tokens.between('(', value, ')') };
  }

  private instances({ items }: Module, placed: Placed): void {
    const { tokens } = this;
    const primitive = PRIMITIVES.has(tokens.peek().text);
    const type = readName(tokens);
    const delay = readDelay(tokens);
    const list = (): Connection[] => (tokens.sees(')') ? [] : tokens.separated(',', () => this.connection()));
    tokens.separated(',', () => {
      const name = tokens.sees('(') ? `$${items.length}` : readName(tokens);
      const connections = tokens.between('(', list, ')');
      const named = connections.find(({ port }) => port !== undefined);
      if (named && primitive) throw this.invalid(`the terminals of "${type}" have no names`, named);
      if (named && connections.some(({ port, value }) => port === undefined && value))
        throw this.invalid('an instance connects its ports either by name or by position', named);
      items.push({ ...placed, delay, type, name, primitive, connections });
    });
  }

  private specifyBlock(module: Module, at: number): void {
    const { tokens } = this;
    while (!tokens.takes('endspecify')) {
      if (tokens.sees('endmodule')) throw tokens.unexpected('"endspecify"');
      tokens.next();
    }
    module.hasPathDelays = true;
    const message = 'the delays of a specify block are not used';
    tokens.locator.warn(at, 'netlist.ignored', message, 'Set them with netlist.delays.');
  }

  private item(module: Module): void {
    const { tokens } = this;
    const placed = { at: tokens.peek().at, after: tokens.peek(-1).at };
    if (tokens.sees('`celldefine', '`endcelldefine')) {
      this.directives = readDirective(tokens, this.directives);
      return;
    }
    this.refuseUnsupported();
    if (tokens.takes('specify')) {
      this.specifyBlock(module, placed.at);
      return;
    }
    if (tokens.sees(...DIRECTIONS, ...NET_TYPES)) this.declaration(module, placed);
    else if (tokens.takes('assign')) {
      const delay = readDelay(tokens);
      tokens.separated(',', () => {
        const target = readOperand(tokens);
        tokens.expect('=');
        module.items.push({ ...placed, delay, target, value: readExpression(tokens) });
      });
    } else this.instances(module, placed);
    tokens.expect(';');
  }

  private portList(module: Module): void {
    const { tokens } = this;
    if (!tokens.takes('(') || tokens.takes(')')) return;
    let head: Head | undefined;
    tokens.separated(',', () => {
      this.refuseUnsupported();
      if (tokens.sees(...DIRECTIONS)) head = this.head();
      module.ports.push(head ? this.declare(module, head, { at: module.at, after: module.at }) : readName(tokens));
    });
    tokens.expect(')');
  }

  private checkPorts({ name, at, ports, nets }: Module): void {
    const undirected = ports.find((port) => !nets.get(port)?.direction);
    if (undirected !== undefined)
      throw this.invalid(`the port ${undirected} of ${name} has no direction`, { at }, 'Declare it input or output.');
    const listed = new Set(ports);
    for (const [net, declaration] of nets) {
      if (declaration.direction && !listed.has(net))
        throw this.invalid(`the ${declaration.direction} ${net} is not in the port list of ${name}`, declaration);
    }
  }

  private declareImplicitNets({ items, nets, implicitNets }: Module): void {
    for (const item of items) {
      const parts = 'target' in item ? [item.target, item.value] : item.connections.flatMap(({ value }) => value ?? []);
      for (const { name, at } of parts.flatMap(referencesIn)) {
        if (nets.has(name)) continue;
        if (!implicitNets) throw this.invalid(`${name} is not declared, and the default net type is none`, { at });
        nets.set(name, { at, signed: false });
      }
    }
  }

  private module(): Module {
    const { tokens } = this;
    this.refuseUnsupported();
    const { at } = tokens.expect('module');
    const module: Module = {
      ...this.directives,
      name: readName(tokens),
      at,
      end: at,
      hasPathDelays: false,
      ports: [],
      nets: new Map(),
      items: [],
    };
    this.portList(module);
    tokens.expect(';');
    while (!tokens.sees('endmodule')) this.item(module);
    module.end = tokens.next().at;
    this.checkPorts(module);
    this.declareImplicitNets(module);
    return module;
  }

  modules(): Module[] {
    const { tokens } = this;
    const modules: Module[] = [];
    while (tokens.peek().kind !== 'end' || modules.length === 0) {
      if (tokens.peek().kind === 'directive') this.directives = readDirective(tokens, this.directives);
      else modules.push(this.module());
    }
    return modules;
  }
}

export function parseVerilog(locator: Locator): { modules: Module[]; comments: readonly Token[] } {
  const parser = new Parser(locator);
  const { comments } = parser.tokens;
  const isAttribute = ({ text }: Token): boolean => text.startsWith('(*');
  const open = comments.find((token) => isAttribute(token) && !token.text.slice(2).endsWith('*)'));
  if (open) throw parser.tokens.error('the attribute is not closed', open);
  return { modules: parser.modules(), comments: comments.filter((token) => !isAttribute(token)) };
}
