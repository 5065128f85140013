// Reads the delays of SDF (IEEE 1497). What could change a delay and is not understood is refused, never passed over.
import {
  type CellDelays,
  Locator,
  parseTriple,
  type ReadDelays,
  type SourceFile,
  type StatedDelay,
  type Terminal,
  type WireDelay,
} from 'rubato-eda';
import type { Bounds } from 'rubato-eda/model';
import { type Item, isList, keywordOf, type List, parseSdf, textOf } from './syntax.ts';

const HEADER = ['SDFVERSION', 'DESIGN', 'DATE', 'VENDOR', 'PROGRAM', 'VERSION', 'VOLTAGE', 'PROCESS', 'TEMPERATURE'];
const NOT_VERIFIED = ['TIMINGCHECK', 'TIMINGENV', 'PATHPULSE', 'PATHPULSEPERCENT'];
const UNSUPPORTED = ['INCREMENT', 'DEVICE', 'NETDELAY', 'RETAIN', 'LABEL'];
const NANOSECONDS: Readonly<Record<string, number>> = { s: 1e9, ms: 1e6, us: 1e3, ns: 1, ps: 1e-3, fs: 1e-6 };
/** One value for both edges, or rise and fall, or those and the edges to and from Z and X. */
const VALUE_COUNTS = [1, 2, 3, 6, 12];

type Path = CellDelays['paths'][number];

class SdfReader {
  readonly cells: CellDelays[] = [];
  readonly wires: WireDelay[] = [];
  private readonly locator: Locator;
  private readonly ignored = new Set<string>();
  private divider = '.';
  private nanoseconds = 1;

  constructor(locator: Locator) {
    this.locator = locator;
  }

  file(root: List): void {
    const entries = this.entries(root.items.slice(1));
    for (const entry of entries) {
      const keyword = keywordOf(entry);
      const text = entry.items.slice(1).map(textOf).join('');
      if (keyword === 'DIVIDER') this.divider = /^[./]$/.test(text) ? text : this.fail(entry, 'the divider is . or /');
      else if (keyword === 'TIMESCALE') {
        const [, factor, unit] = /^(10{0,2})(?:\.0*)?([munpf]?s)$/.exec(text.toLowerCase()) ?? [];
        this.nanoseconds = unit
          ? Number(factor) * NANOSECONDS[unit]
          : this.fail(entry, 'expected a unit, such as 1ns or 100ps');
      } else if (keyword !== 'CELL' && !HEADER.includes(keyword)) this.other(entry);
    }
    for (const entry of entries) if (keywordOf(entry) === 'CELL') this.cell(entry);
  }

  private fail({ at }: Item, message: string): never {
    throw this.locator.error(at, 'sdf.syntax', message);
  }

  private entries(items: readonly Item[]): List[] {
    return items.map((item) => (isList(item) ? item : this.fail(item, 'expected "("')));
  }

  /** An entry that gives no delay where it stands. */
  private other(entry: List): void {
    const keyword = keywordOf(entry);
    if (UNSUPPORTED.includes(keyword)) {
      const hint = 'Write ABSOLUTE delays, with IOPATH and INTERCONNECT.';
      throw this.locator.error(entry.at, 'sdf.unsupported', `${keyword} is not supported`, hint);
    }
    if (!NOT_VERIFIED.includes(keyword)) this.fail(entry, `"(${keyword.slice(0, 40)}" does not belong here`);
    if (!this.ignored.has(keyword)) this.locator.warn(entry.at, 'sdf.ignored', `no ${keyword} is verified`);
    this.ignored.add(keyword);
  }

  /** The entries inside those with one keyword. */
  private within(keyword: string, entries: readonly List[]): List[] {
    for (const entry of entries) if (keywordOf(entry) !== keyword) this.other(entry);
    return entries.filter((entry) => keywordOf(entry) === keyword).flatMap(({ items }) => this.entries(items.slice(1)));
  }

  /** The levels of a hierarchical name. */
  private levels(text: string): string[] {
    const levels = text.match(new RegExp(String.raw`(?:\\.|[^\\${this.divider}])+`, 'g')) ?? [];
    return levels.map((level) => level.replace(/\\(.)/g, '$1'));
  }

  private cell(entry: List): void {
    const [type, instance, ...rest] = this.entries(entry.items.slice(1));
    if (!instance || keywordOf(type) !== 'CELLTYPE' || keywordOf(instance) !== 'INSTANCE' || instance.items.length > 2)
      this.fail(entry, 'a cell starts with (CELLTYPE "name") (INSTANCE path)');
    const name = textOf(instance.items[1]);
    const scope = this.levels(name);
    const paths: Path[] = [];
    for (const delay of this.within('ABSOLUTE', this.within('DELAY', rest))) {
      const keyword = keywordOf(delay);
      if (keyword === 'INTERCONNECT' || keyword === 'PORT') this.wire(delay, scope);
      else if (keyword === 'COND' || keyword === 'CONDELSE') paths.push(this.path(delay.items.at(-1) ?? delay));
      else if (keyword === 'IOPATH') paths.push(this.path(delay));
      else this.other(delay);
    }
    if (paths.length === 0) return;
    const cell = textOf(type.items[1]).replace(/^"|"$/g, '');
    this.cells.push({
      cell,
      ...(name !== '*' && { instance: scope.join('.') }),
      paths,
      origin: this.locator.origin(entry.at),
    });
  }

  private path(entry: Item): Path {
    if (!isList(entry) || keywordOf(entry) !== 'IOPATH') this.fail(entry, 'expected "(IOPATH"');
    const [, input, output, ...values] = entry.items;
    // An input may come with an edge, as (posedge A).
    const pins = [isList(input) ? input.items[1] : input, output];
    const [from, to] = pins.map(
      (pin) => this.levels(textOf(pin)).join('.') || this.fail(entry, 'a path needs two pins'),
    );
    return { from, to, ...this.delay(entry, values) };
  }

  private wire(entry: List, scope: readonly string[]): void {
    const terminal = (item: Item | undefined): Terminal => {
      const own = this.levels(textOf(item));
      const pin = own.pop() ?? this.fail(entry, 'expected a pin or a port');
      const instance = [...scope, ...own].join('.');
      return instance ? { instance, pin } : { pin };
    };
    const items = entry.items.slice(1);
    const from = keywordOf(entry) === 'INTERCONNECT' ? terminal(items.shift()) : undefined;
    const to = terminal(items.shift());
    const { rise, fall, origin } = this.delay(entry, items);
    if (!rise || !fall) this.fail(entry, 'a wire needs a delay for both edges');
    // Taken as 0, it would hide that this branch is ahead of the others.
    if (Math.min(rise[0], fall[0]) < 0) this.fail(entry, 'a wire cannot have a delay below 0');
    this.wires.push({ from, to, rise, fall, origin });
  }

  private delay(entry: List, items: readonly Item[]): StatedDelay {
    const values = this.entries(items).map((value) => this.value(value));
    if (!VALUE_COUNTS.includes(values.length)) this.fail(entry, 'a delay has 1, 2, 3, 6 or 12 values');
    return { rise: values[0], fall: values[values.length > 1 ? 1 : 0], origin: this.locator.origin(entry.at) };
  }

  private value(list: List): Bounds | undefined {
    const [first] = list.items;
    // After the delay there may be limits on pulses, as ((1) (2)). Any pulse that short is a hazard already.
    if (isList(first)) return this.value(first);
    if (UNSUPPORTED.includes(keywordOf(list))) this.other(list);
    const text = list.items
      .map((item) => textOf(item) || '(')
      .join(' ')
      .replace(/ ?: ?/g, ':');
    if (text === '' || text === '::') return undefined;
    const [least, most] = parseTriple(text) ?? this.fail(list, 'expected a number, or min:typ:max');
    return [least * this.nanoseconds, most * this.nanoseconds];
  }
}

export function readSdf(source: SourceFile): ReadDelays {
  const locator = new Locator(source);
  const reader = new SdfReader(locator);
  reader.file(parseSdf(locator));
  return { cells: reader.cells, wires: reader.wires, diagnostics: locator.diagnostics };
}
