// Builds the netlist of one cone for each signal: the core, then an inverter if the core is inverted, then the padding.
// Invariant: equal inner gates are built once, and every net starts at the value that the signals' initial values give
// it.
import { type Bit, constant, evaluate, type Gate, type Net, type Netlist, nameSupply } from 'rubato-eda/model';
import { ArbiterBuilder } from './arbiter-cells.ts';
import type { Arbiter } from './arbitration.ts';
import type { Cone } from './cones.ts';
import type { Tree } from './cover.ts';
import { NetlistBuilder, type OutputNet } from './netlist-builder.ts';
import type { Padding } from './padding.ts';
import type { Usable } from './patterns.ts';
import { isSelf, signalBehind } from './states.ts';
import { formulaOf, type Term } from './terms.ts';
import type { Tie } from './ties.ts';

export interface Choice {
  readonly cone: Cone;
  readonly padding: Padding;
}

export interface Target {
  readonly net: Net;
  readonly inverter?: Usable;
  readonly arbiters: ReadonlyMap<string, Arbiter>;
  readonly reset?: Netlist['reset'];
  /** What stands for a plain wire and for each constant, if the netlist is to have only cells. */
  readonly wire?: readonly Usable[];
  readonly ties?: readonly [low: Tie | undefined, high: Tie | undefined];
}

export interface Mapping {
  readonly choices: readonly Choice[];
  readonly netlist: Netlist;
  readonly area: number;
  readonly cells: number;
  /** For each net, the signals whose cones hold it. */
  readonly owners: ReadonlyMap<string, readonly string[]>;
  /** The nets from each cone's top cell to its signal, which padding slows down. */
  readonly outputPaths: ReadonlyMap<string, string>;
}

/** Areas are decimals, and their sum is rounded to hide the error of adding them. */
const AREA_DECIMALS = 6;

export const roundArea = (area: number): number => Number(area.toFixed(AREA_DECIMALS));

export const complement = (value: Bit): Bit => (value ? 0 : 1);

class Assembler {
  private readonly target: Target;
  private readonly builder = new NetlistBuilder();
  private readonly freshName: (stem: string) => string;
  private readonly initialValues: Map<string, Bit>;
  private readonly modules: ReadonlyMap<string, string | undefined>;
  /** The net of each inner gate, by the key of its tree. */
  private readonly built = new Map<string, string>();
  private readonly arbiters: ArbiterBuilder;
  private readonly owners = new Map<string, string[]>();
  private readonly outputPaths = new Map<string, string>();

  constructor(target: Target) {
    const { net, reset } = target;
    this.target = target;
    this.freshName = nameSupply([...net.signals.map(({ name }) => name), reset?.net ?? '']);
    this.arbiters = new ArbiterBuilder(this.builder, this.freshName);
    this.modules = new Map(net.signals.map(({ name, module }) => [name, module]));
    this.initialValues = new Map(net.signals.map(({ name, initial }) => [name, initial]));
    if (reset) this.initialValues.set(reset.net, complement(reset.active));
  }

  run(choices: readonly Choice[]): Mapping {
    const { builder, owners, outputPaths } = this;
    const { net, reset } = this.target;
    for (const choice of choices) this.addSignal(choice);
    if (reset) {
      // The circuit is verified with the reset released.
      const released = this.atRest(reset.net);
      builder.addAssignment(released, constant(released.initial));
    }
    const ports = (kind: string): string[] => net.signals.filter((each) => each.kind === kind).map(({ name }) => name);
    const netlist = {
      name: net.name,
      inputs: ports('input'),
      outputs: ports('output'),
      gates: builder.gates,
      environment: [],
      ...(reset && { reset }),
    };
    const area = roundArea(builder.area);
    return { choices, netlist, area, cells: builder.cells, owners, outputPaths };
  }

  private initialValueOf(name: string): Bit {
    const { signal, inverted } = signalBehind(name);
    const value = this.initialValues.get(signal) ?? 0;
    return inverted ? complement(value) : value;
  }

  private atRest(net: string): OutputNet {
    return { net, initial: this.initialValueOf(net) };
  }

  private placementOf(signal: string): Pick<Gate, 'module'> {
    const module = this.modules.get(signal);
    return module ? { module } : {};
  }

  private addOwner(net: string, signal: string): void {
    const known = this.owners.get(net) ?? [];
    if (!known.includes(signal)) this.owners.set(net, [...known, signal]);
  }

  private addToOutputPath(net: string, signal: string): void {
    this.addOwner(net, signal);
    this.outputPaths.set(net, signal);
  }

  /** Builds what is not there yet of a tree in a signal's cone, and returns its net. Feedback is read from `top`. */
  private addTree({ gate, term, key, inputs }: Tree, signal: string, top: string): string {
    if (!gate) return isSelf(term.name) ? top : term.name;
    const nets = inputs.map((input) => this.addTree(input, signal, top));
    let net = this.built.get(key);
    if (net === undefined) {
      net = this.freshName(term.op === 'literal' ? `not_${nets[0]}` : `${signal}_g`);
      const initial = evaluate(formulaOf(term), (name) => this.initialValueOf(name));
      this.builder.addCell(gate.cell, nets, [{ net, initial }], this.placementOf(signal));
      this.built.set(key, net);
    }
    this.addOwner(net, signal);
    return net;
  }

  private addSignal({ cone, padding }: Choice): void {
    const { signal, core, inverted } = cone;
    const { inverter } = this.target;
    const chain = inverted && inverter ? [inverter, ...padding.cells] : padding.cells;
    // The output of the core's top cell is the signal itself, unless more cells follow it.
    const top = chain.length > 0 && core.gate ? this.freshName(`${signal}_${inverted ? 'n' : 'early'}`) : signal;
    this.addToOutputPath(signal, signal);
    const arbiter = this.target.arbiters.get(signal);
    if (arbiter) {
      const net = this.addTree(core, signal, top);
      const request = { signal: this.atRest(signal), net, placement: this.placementOf(signal) };
      for (const inner of this.arbiters.add(arbiter, request)) this.addOwner(inner, signal);
      return;
    }
    const value = this.initialValueOf(signal);
    const initial = inverted ? complement(value) : value;
    if (core.gate) {
      const inputs = core.inputs.map((input) => this.addTree(input, signal, top));
      this.builder.addCell(core.gate.cell, inputs, [{ net: top, initial }], this.placementOf(signal));
      this.addToOutputPath(top, signal);
      this.addChain(chain, { net: top, initial }, signal);
    } else if (chain.length > 0 && core.term.size > 0) {
      this.addChain(chain, { net: core.term.name, initial }, signal);
    } else {
      this.addConnection({ net: signal, initial }, core.term);
    }
  }

  /** A signal that is a constant, or a copy of another. */
  private addConnection(output: OutputNet, term: Term): void {
    const { wire = [], ties } = this.target;
    const formula = formulaOf(term);
    const placement = this.placementOf(output.net);
    const tie = formula.op === 'const' ? ties?.[formula.value] : undefined;
    if (tie) this.builder.addCell(tie.cell, tie.inputs, [output], placement);
    else if (formula.op === 'var' && wire.length > 0) this.addChain(wire, { ...output, net: formula.name }, output.net);
    else this.builder.addAssignment(output, formula, placement);
  }

  /** Cells with one input, in a row from a net to the signal. */
  private addChain(chain: readonly Usable[], from: OutputNet, signal: string): void {
    let previous = from;
    for (const [at, link] of chain.entries()) {
      const net = at === chain.length - 1 ? signal : this.freshName(`${signal}_d`);
      const initial = link === this.target.inverter ? complement(previous.initial) : previous.initial;
      this.builder.addCell(link.cell, [previous.net], [{ net, initial }], this.placementOf(signal));
      this.addToOutputPath(net, signal);
      previous = { net, initial };
    }
  }
}

export function assemble(target: Target, choices: readonly Choice[]): Mapping {
  return new Assembler(target).run(choices);
}
