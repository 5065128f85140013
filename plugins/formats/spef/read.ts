// Reads SPEF (IEEE 1481) as one capacitance for each net. A coupling counts once, as if to ground. Resistance is left out.
import { Locator, parseTriple, type ReadParasitics, type SourceFile, type Token, Tokens } from 'rubato-eda';
import { type Bounds, hullOf } from 'rubato-eda/model';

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
const NET_KEYWORDS = ['*d_net', '*r_net', '*d_pnet', '*r_pnet'];
const INDEX = /^\*\d+/;

class SpefReader {
  private readonly tokens: Tokens;
  private readonly nets = new Map<string, ReadParasitics['nets'][number]>();
  private readonly names = new Map<string, string>();
  private divider = '/';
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
      else if (tokens.takes('*c_unit')) this.capacitanceUnit();
      else if (tokens.takes('*divider')) this.divider = this.word('a divider').text;
      else if (tokens.takes('*bus_delimiter')) this.busDelimiters = this.arguments().join('');
      else if (tokens.takes('*design_flow'))
        this.totalsIncludePins = this.arguments().some((flow) => /PIN_CAP\s+INPUT/i.test(flow));
      else if (tokens.sees('*cap', '*end')) throw tokens.error('this belongs to no net');
      else this.skip();
    }
    return [...this.nets.values()];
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

  private capacitanceUnit(): void {
    const factor = this.word('a number');
    const unit = Number(factor.text) * (PICOFARADS.get(this.word('PF or FF').text.toLowerCase()) ?? 0);
    if (!(unit > 0 && unit < Infinity)) throw this.tokens.error('expected a unit, such as 1 PF or 1 FF', factor);
    this.unit = unit;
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

  /** The sum of a section *CAP. An entry is a number, one node or for a coupling two, and a value. */
  private capacitors(): Bounds | undefined {
    const { tokens } = this;
    let sum: Bounds | undefined;
    while (tokens.peek().kind === 'word') {
      if (!/^\d+$/.test(tokens.peek().text)) throw tokens.unexpected('the number of a capacitor');
      tokens.next();
      this.word('a node');
      if (!parseTriple(tokens.peek().text)) this.word('a node or a capacitance');
      const [least, most] = this.capacitance();
      sum = [(sum?.[0] ?? 0) + least, (sum?.[1] ?? 0) + most];
    }
    if (tokens.sees('*sc')) throw tokens.error('sensitivities to process parameters are not supported');
    return sum;
  }

  private net(): void {
    const { tokens } = this;
    const keyword = tokens.next();
    const name = this.name(this.word('the name of a net'));
    const total = this.capacitance();
    let parts: Bounds | undefined;
    while (!tokens.takes('*end')) {
      if (tokens.sees(...NET_KEYWORDS) || tokens.peek().kind === 'end') throw tokens.unexpected('"*END"');
      if (!parts && tokens.takes('*cap')) parts = this.capacitors();
      else if (tokens.sees('*cap')) throw tokens.error(`${name} has two sections *CAP`);
      else this.skip();
    }
    // A physical net, such as a supply, is not in the netlist.
    if (/pnet$/i.test(keyword.text)) return;
    if (this.nets.has(name)) throw tokens.error(`the net ${name} is given twice`, keyword);
    // Tools differ on whether the total has the couplings. Where it is not the sum of its parts, both must hold.
    const picofarads: Bounds = this.totalsIncludePins ? (parts ?? [0, total[1]]) : hullOf([total, parts ?? total]);
    this.nets.set(name, { name, picofarads, origin: tokens.locator.origin(keyword.at) });
  }
}

export function readSpef(source: SourceFile): ReadParasitics {
  return { nets: new SpefReader(new Locator(source)).read(), diagnostics: [] };
}
