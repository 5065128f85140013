/**
 * Adds a reset to a speed-independent circuit, at as few cells as it takes for the inputs to settle all the others. A cell
 * gives way to one with a pin more, or gets a gate after it, from whose output its feedback is then taken.
 *
 * Invariant: with the reset released, each changed cell is the same function with a longer delay, which is always safe.
 */
import {
  and,
  type Bit,
  constant,
  evaluate,
  type Formula,
  type Net,
  type Netlist,
  nextValue,
  not,
  or,
  settleNets,
  substitute,
  variable,
} from 'rubato-eda/model';
import { complement } from '../assemble.ts';
import { CONNECTION, type Matcher } from './matcher.ts';
import { type Naming, netlistOf, type Part } from './parts.ts';

type Reset = NonNullable<Netlist['reset']>;

const areaOf = (parts: readonly Part[]): number => parts.reduce((sum, { cell }) => sum + cell.area, 0);

class Resetter {
  private readonly spec: Net;
  private readonly reset: Reset;
  private readonly matcher: Matcher;
  private readonly naming: Naming;
  /** The inverter on the reset, which is built if some cell needs it. */
  private readonly invertedReset: Part;
  private original = new Set<Part>();
  private readonly inner = new Map<string, string>();

  constructor(spec: Net, reset: Reset, matcher: Matcher, naming: Naming) {
    this.spec = spec;
    this.reset = reset;
    this.matcher = matcher;
    this.naming = naming;
    const net = naming.freshName(`not_${reset.net}`);
    this.invertedReset = { cell: naming.inverter, inputs: [reset.net], net, initial: reset.active };
  }

  run(start: readonly Part[]): Part[] | undefined {
    let parts = start;
    this.original = new Set(start);
    for (let open = this.unsettled(parts); open.length > 0; open = this.unsettled(parts)) {
      const area = areaOf(this.completed(parts));
      const trials = open.flatMap((part) =>
        this.forcedVersions(part, parts).map((version) => {
          const changed = parts.flatMap((each) => (each === part ? version : each));
          const settled = Math.max(1, open.length - this.unsettled(changed).length);
          return { changed, cost: (areaOf(this.completed(changed)) - area + this.matcher.inverterArea) / settled };
        }),
      );
      const [best] = trials.sort((a, b) => a.cost - b.cost);
      if (!best) return undefined;
      parts = best.changed;
    }
    return this.completed(parts);
  }

  private completed(parts: readonly Part[]): Part[] {
    return parts.some(({ inputs }) => inputs.includes(this.invertedReset.net))
      ? [...parts, this.invertedReset]
      : [...parts];
  }

  private heldValues(parts: readonly Part[]): Map<string, Bit> {
    const { spec, reset } = this;
    const inputs = spec.signals.filter(({ kind }) => kind === 'input');
    const known = new Map<string, Bit>(inputs.map(({ name, initial }) => [name, initial]));
    settleNets(netlistOf(this.completed(parts), spec, undefined).netlist.gates, known.set(reset.net, reset.active));
    return known;
  }

  /** The parts that the reset does not hold at their initial values, and that no earlier change has made. */
  private unsettled(parts: readonly Part[]): Part[] {
    const known = this.heldValues(parts);
    return parts.filter((part) => this.original.has(part) && known.get(part.net) !== part.initial);
  }

  private innerName(net: string, role: string): string {
    const name = this.inner.get(`${role} ${net}`) ?? this.naming.freshName(`${net}_${role}`);
    this.inner.set(`${role} ${net}`, name);
    return name;
  }

  private forcedVersions(part: Part, parts: readonly Part[]): Part[][] {
    const { cell, inputs, net } = part;
    const [output] = cell.outputs;
    const wired = substitute(nextValue(output, output.pin), (pin) => variable(inputs[cell.inputs.indexOf(pin)] ?? net));
    const own = part.level === undefined ? wired : constant(part.level);
    const replaced = 'set' in output ? [] : this.forced(own, part);
    // No gate after a cell can settle the state inside it.
    if (cell === CONNECTION || (cell.kind === 'state' && !this.heldValues(parts).has(net))) return replaced;
    // A cell that the initial state excites switches while the reset is held, and the gate after it is excited in its place.
    const values = new Map([
      ...this.spec.signals.map(({ name, initial }) => [name, initial] as const),
      ...parts.map((each) => [each.net, each.initial] as const),
    ]);
    const early = {
      ...part,
      net: this.innerName(net, 'early'),
      initial: evaluate(own, (name) => values.get(name) ?? 0),
    };
    return [...replaced, ...this.forced(variable(early.net), part).map((gates) => [early, ...gates])];
  }

  /** The ways to drive a part's net with a function, and with its initial value while the reset is held. */
  private forced(formula: Formula, { net, initial }: Part): Part[][] {
    const { reset } = this;
    const held = reset.active ? variable(reset.net) : not(variable(reset.net));
    const { names, options } = this.matcher.optionsFor(initial ? or([formula, held]) : and([formula, not(held)]), net);
    return options.flatMap(({ cell, inverted, pins, literals, needsInverter }) => {
      if (!cell || (needsInverter && !inverted)) return [];
      if (literals.some((literal) => literal & 1 && names[literal >> 1] !== reset.net)) return [];
      const core = inverted ? this.innerName(net, 'n') : net;
      const netOf = (literal: number): string => {
        const name = names[literal >> 1];
        if (name === net) return (literal & 1) === inverted ? core : net;
        return literal & 1 ? this.invertedReset.net : name;
      };
      const inputs = cell.inputs.flatMap((name) =>
        pins.filter(([pin]) => pin === name).map(([, literal]) => netOf(literal)),
      );
      const first = { cell, inputs, net: core, initial: inverted ? complement(initial) : initial };
      return [inverted ? [first, { cell: this.naming.inverter, inputs: [core], net, initial }] : [first]];
    });
  }
}

/** Nothing if some loop has only cells that hold state inside, and that the library has no version of with a reset. */
export function withReset(
  parts: readonly Part[],
  spec: Net,
  reset: Reset,
  matcher: Matcher,
  naming: Naming,
): Part[] | undefined {
  return new Resetter(spec, reset, matcher, naming).run(parts);
}
