// Reads SPEF (IEEE 1481) as the capacitance and the network of each net. A coupling counts once for each net, as if to ground.
import {
  Locator,
  parseTriple,
  type ReadParasitics,
  type SourceFile,
  type Terminal,
  type Token,
  Tokens,
  type WireNetwork,
} from 'rubato-eda';
import type { Bounds } from 'rubato-eda/model';
import { type Capacitor, type ListedNet, withCouplings } from './couplings.ts';

const KINDS = {
  skip: /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/,
  string: /"(?:\\.|[^"\\\n])*"/,
  keyword: /\*[A-Za-z_]\w*/,
  word: /(?:\\.|(?!\/\/)[^\s"\\])+/,
};

const PICOFARADS = new Map([
  ['pf', 1],
  ['ff', 1e-3],
]);
/** A microfarad. No wire on a chip comes near it, and sums of such stay finite. */
const MOST_PICOFARADS = 1e6;
const OHMS = new Map([
  ['ohm', 1],
  ['kohm', 1e3],
]);
/** A teraohm, which is an open wire. */
const MOST_OHMS = 1e12;
const NET_KEYWORDS = ['*d_net', '*r_net', '*d_pnet', '*r_pnet'];
const INDEX = /^\*\d+/;

class SpefReader {
  private readonly tokens: Tokens;
  private readonly nets = new Map<string, ListedNet>();
  private readonly names = new Map<string, string>();
  private divider = '/';
  private delimiter = ':';
  private ohms: number | undefined;
  private busDelimiters = '[]';
  private unit: number | undefined;
  private totalsIncludePins = false;

  constructor(locator: Locator) {
    this.tokens = new Tokens(locator, KINDS, 'spef.syntax');
  }

  read(): ReadParasitics['nets'] {
    const { tokens } = this;
    if (!tokens.takes('*spef')) throw tokens.unexpected('"*SPEF"');
    while (tokens.peek().kind !== 'end') {
      if (tokens.sees(...NET_KEYWORDS)) this.net();
      else if (tokens.takes('*name_map')) this.nameMap();
      else if (tokens.takes('*c_unit')) this.unit = this.unitOf(PICOFARADS);
      else if (tokens.takes('*r_unit')) this.ohms = this.unitOf(OHMS);
      else if (tokens.takes('*delimiter')) this.delimiter = this.word('a delimiter').text;
      else if (tokens.takes('*divider')) this.divider = this.word('a divider').text;
      else if (tokens.takes('*bus_delimiter')) this.busDelimiters = this.arguments().join('');
      else if (tokens.takes('*design_flow'))
        this.totalsIncludePins = this.arguments().some((flow) => /PIN_CAP\s+INPUT/i.test(flow));
      else if (tokens.sees('*cap', '*end')) throw tokens.error('this belongs to no net');
      else this.skip();
    }
    return withCouplings([...this.nets.values()], this.delimiter);
  }

  private skip(): void {
    if (this.tokens.peek().kind === 'symbol') throw this.tokens.unexpected('a name, a number or a closed string');
    this.tokens.next();
  }

  private word(what: string): Token {
    return this.tokens.expectKind('word', what);
  }

  private arguments(): string[] {
    const texts: string[] = [];
    while (['word', 'string'].includes(this.tokens.peek().kind)) texts.push(this.tokens.next().text);
    return texts;
  }

  private nameMap(): void {
    const { tokens } = this;
    while (tokens.peek().kind === 'word') {
      const index = tokens.next();
      if (INDEX.exec(index.text)?.[0] !== index.text) throw tokens.error('expected an index, such as *12', index);
      if (this.names.has(index.text)) throw tokens.error(`${index.text} is mapped twice`, index);
      this.names.set(index.text, this.word('a name').text);
    }
  }

  private unitOf(units: ReadonlyMap<string, number>): number {
    const names = [...units.keys()].map((name) => name.toUpperCase());
    const factor = this.word('a number');
    const unit = Number(factor.text) * (units.get(this.word(names.join(' or ')).text.toLowerCase()) ?? 0);
    if (!(unit > 0 && unit < Infinity))
      throw this.tokens.error(`expected a unit, such as 1 ${names.join(' or 1 ')}`, factor);
    return unit;
  }

  private name(token: Token): string {
    const mapped = token.text.replace(INDEX, (index) => {
      const name = this.names.get(index);
      if (name === undefined) throw this.tokens.error(`the name map has no ${index}`, token);
      return name;
    });
    const [open, close] = this.busDelimiters;
    const plain = new Map([
      [open, '['],
      [close, ']'],
      [this.divider, '.'],
    ]);
    return mapped.replace(/\\(.)|./g, (character, escaped?: string) => escaped ?? plain.get(character) ?? character);
  }

  private capacitance(): Bounds {
    const { tokens, unit } = this;
    const token = this.word('a capacitance');
    if (unit === undefined) throw tokens.error('no *C_UNIT says what unit this is in', token);
    const range = parseTriple(token.text);
    if (!range || range[0] < 0 || range[1] * unit > MOST_PICOFARADS)
      throw tokens.error(`expected a capacitance of 0 to ${MOST_PICOFARADS} pF`, token);
    return [range[0] * unit, range[1] * unit];
  }

  /** The entries of a section, each after its number. */
  private entries<Entry>(what: string, entry: () => Entry): Entry[] {
    const { tokens } = this;
    const entries: Entry[] = [];
    while (tokens.peek().kind === 'word') {
      if (!/^\d+$/.test(tokens.peek().text)) throw tokens.unexpected(`the number of a ${what}`);
      tokens.next();
      entries.push(entry());
    }
    if (tokens.sees('*sc')) throw tokens.error('sensitivities to process parameters are not supported');
    return entries;
  }

  /** A node keeps its delimiter, which a divider of the same character would not. */
  private node(token = this.word('a node')): string {
    const { instance, pin } = this.terminal(token);
    return instance === undefined ? pin : `${instance}${this.delimiter}${pin}`;
  }

  private terminal(token: Token): Terminal {
    const { text } = token;
    const at = text.replace(/\\./g, '__').lastIndexOf(this.delimiter);
    const part = (from: number, to?: number): string => this.name({ ...token, text: text.slice(from, to) });
    return at > 0 ? { instance: part(0, at), pin: part(at + 1) } : { pin: part(0) };
  }

  private capacitor(): Capacitor {
    const nodes = [this.node()];
    if (!parseTriple(this.tokens.peek().text)) nodes.push(this.node(this.word('a node or a capacitance')));
    return { nodes, picofarads: this.capacitance() };
  }

  private resistor(): WireNetwork['resistors'][number] {
    const nodes = [this.node(), this.node()] as const;
    const token = this.word('a resistance');
    const range = parseTriple(token.text);
    const unit = this.ohms ?? 1;
    if (!range || range[0] < 0 || range[1] * unit > MOST_OHMS)
      throw this.tokens.error(`expected a resistance of 0 to ${MOST_OHMS} ohms`, token);
    return { nodes, ohms: range[1] * unit };
  }

  private net(): void {
    const { tokens, totalsIncludePins: isTotalLoose } = this;
    const keyword = tokens.next();
    const name = this.name(this.word('the name of a net'));
    const stated = this.capacitance();
    let capacitors: Capacitor[] | undefined;
    let resistors: WireNetwork['resistors'] = [];
    const terminals: WireNetwork['terminals'][number][] = [];
    while (!tokens.takes('*end')) {
      if (tokens.sees(...NET_KEYWORDS) || tokens.peek().kind === 'end') throw tokens.unexpected('"*END"');
      if (!capacitors && tokens.takes('*cap')) capacitors = this.entries('capacitor', () => this.capacitor());
      else if (tokens.sees('*cap')) throw tokens.error(`${name} has two sections *CAP`);
      else if (tokens.takes('*res')) resistors = resistors.concat(this.entries('resistor', () => this.resistor()));
      else if (tokens.sees('*p', '*i')) {
        const isPort = tokens.next().text.toLowerCase() === '*p';
        const token = this.word('a pin or a port');
        terminals.push({ ...(isPort ? { pin: this.name(token) } : this.terminal(token)), node: this.node(token) });
      } else this.skip();
    }
    // A physical net, such as a supply, is not in the netlist.
    if (/pnet$/i.test(keyword.text)) return;
    if (this.nets.has(name)) throw tokens.error(`the net ${name} is given twice`, keyword);
    const total: Bounds = isTotalLoose ? [0, stated[1]] : stated;
    const isReduced = /^\*r/i.test(keyword.text) || (this.ohms === undefined && resistors.length > 0);
    if (isReduced) resistors = [];
    const origin = tokens.locator.origin(keyword.at);
    this.nets.set(name, {
      name,
      total,
      isTotalLoose,
      isReduced,
      capacitors: capacitors ?? [],
      resistors,
      terminals,
      origin,
    });
  }
}

export function readSpef(source: SourceFile): ReadParasitics {
  return { nets: new SpefReader(new Locator(source)).read(), diagnostics: [] };
}
