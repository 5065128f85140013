// How the nets of each instance are named in the flat netlist.
import type { Locator } from 'rubato-eda';
import { type Formula, nameSupply, variable } from 'rubato-eda/model';
import { evaluate, type Names, type Shape } from './evaluate.ts';
import { type Expression, indicesOf, type Module, type Range, type Reference, widthOf } from './tree.ts';

/** Keeps a small file with a deep hierarchy from filling the memory. */
const MOST_BITS = 10_000_000;

/** One bit of a module's net. The bit 0 of `d` and the escaped name `\d[0] ` read alike, and are two nets. */
export interface LocalBit {
  readonly net: string;
  readonly index?: number;
}

/** The bits of a net, the most significant first. */
export function bitsOf(net: string, range?: Range): LocalBit[] {
  return range ? indicesOf(range).map((index) => ({ net, index })) : [{ net }];
}

export function spell({ net, index }: LocalBit): string {
  return index === undefined ? net : `${net}[${index}]`;
}

// No name of Verilog holds a blank.
const keyOf = ({ net, index }: LocalBit): string => `${net} ${index ?? ''}`;

/** What the instances of one design share: the names of the flat netlist, and the limit on its size. */
export class FlatNames {
  readonly locator: Locator;
  readonly freshInstance = nameSupply([]);
  private readonly unique = nameSupply([]);
  private bits = 0;

  constructor(locator: Locator) {
    this.locator = locator;
  }

  spend(bits: number, at: number): void {
    this.bits += bits;
    if (this.bits > MOST_BITS)
      throw this.locator.error(at, 'netlist.too-big', `the netlist expands to more than ${MOST_BITS} connections`);
  }

  /** A name that no other net has. Where two nets read alike, the one that is named first keeps the spelling. */
  freshNet(spelling: string): string {
    const legal = spelling
      .replace(/[~&|^()]/g, (each) => `%${each.charCodeAt(0).toString(16)}`)
      .replace(/^(0|1|true|false)$/, '%$1');
    // The mark keeps a renamed net from being taken for a signal of the specification.
    return this.unique(legal) === legal ? legal : this.unique(`${legal}%`);
  }
}

/** One instance of a module: what its names mean in the flat netlist. A net inside it is `instance.net`. */
export class Scope implements Names {
  readonly module: Module;
  readonly path: string;
  private readonly flat: FlatNames;
  /** For each bit of a connected port, what it is outside. */
  private readonly bound = new Map<string, Formula>();
  private readonly own = new Map<string, string>();

  constructor(module: Module, path: string, flat: FlatNames) {
    this.module = module;
    this.path = path;
    this.flat = flat;
  }

  qualified(name: string): string {
    return this.path ? `${this.path}.${name}` : name;
  }

  spend(bits: number, at: number): void {
    this.flat.spend(bits, at);
  }

  fail(at: number, message: string, hint?: string): never {
    throw this.flat.locator.error(at, 'netlist.invalid', message, hint);
  }

  bind(port: LocalBit, outside: Formula): void {
    this.bound.set(keyOf(port), outside);
  }

  /** The name that a bit has while no port binds it. */
  ownName(bit: LocalBit): string {
    const name = this.own.get(keyOf(bit)) ?? this.flat.freshNet(this.qualified(spell(bit)));
    this.own.set(keyOf(bit), name);
    return name;
  }

  bit(bit: LocalBit): Formula {
    return this.bound.get(keyOf(bit)) ?? variable(this.ownName(bit));
  }

  private select({ name, range, at }: Reference): Range | undefined {
    const declared = this.module.nets.get(name)?.range;
    if (!range) return declared;
    if (!declared || range.some((index) => index < Math.min(...declared) || index > Math.max(...declared)))
      this.fail(at, `${name} is declared without that bit`);
    if ((range[1] - range[0]) * (declared[1] - declared[0]) < 0)
      this.fail(at, `this selection runs the other way than the declaration of ${name}`);
    return range;
  }

  shapeOfNet(reference: Reference): Shape {
    const width = widthOf(this.select(reference));
    // A selection is unsigned, even of a whole signed net.
    const signed = !reference.range && !!this.module.nets.get(reference.name)?.signed;
    return { width, signed, statedWidth: width };
  }

  bitsOfNet(reference: Reference): Formula[] {
    const bits = bitsOf(reference.name, this.select(reference));
    this.spend(bits.length, reference.at);
    return bits.map((bit) => this.bit(bit));
  }

  /** The bits that a target names. */
  targets(expression: Expression): LocalBit[] {
    if (expression.op === '{') return expression.args.flatMap((arg) => this.targets(arg));
    if (expression.op !== 'name') this.fail(expression.at, 'only a net can be driven');
    this.spend(this.shapeOfNet(expression).width, expression.at);
    return bitsOf(expression.name, this.select(expression));
  }

  /** The nets of the flat netlist that a target names. */
  drivenNets(target: Expression): string[] {
    const { name, nets } = this.module;
    const input = this.targets(target).find(({ net }) => nets.get(net)?.direction === 'input');
    if (input && this.path)
      this.flat.locator.warn(target.at, 'netlist.ports', `${name} drives its own input ${input.net}`);
    return evaluate(target, this).map((bit) =>
      bit.op === 'var' ? bit.name : this.fail(target.at, 'this drives a port that is tied to a constant'),
    );
  }
}
