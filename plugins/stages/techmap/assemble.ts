import {
  type Bit,
  type Cell,
  constant,
  evaluate,
  type Gate,
  type Net,
  type Netlist,
  nameSupply,
  rewire,
  variable,
} from 'rubato-eda/model';
import type { Cone } from './cones.ts';
import type { Tree } from './cover.ts';
import type { Padding } from './padding.ts';
import type { Usable } from './patterns.ts';
import { isSelf } from './states.ts';
import { formulaOf } from './terms.ts';

export interface Choice {
  readonly cone: Cone;
  readonly padding: Padding;
}

export interface Target {
  readonly net: Net;
  readonly inverter?: Usable;
  readonly mutex: Cell;
  readonly reset?: Netlist['reset'];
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

/** Builds the netlist of some cones. Equal inner gates are built once. */
export function assemble({ net, inverter, mutex, reset }: Target, choices: readonly Choice[]): Mapping {
  const signals = new Map(net.signals.map((signal) => [signal.name, signal]));
  const values = new Map(net.signals.map(({ name, initial }) => [name, initial]));
  const fresh = nameSupply([...signals.keys(), reset?.net ?? '']);
  const [gates, shared, owners, outputPaths] = [
    [] as Gate[],
    new Map<string, string>(),
    new Map<string, string[]>(),
    new Map<string, string>(),
  ];
  let [area, cells] = [0, 0];
  if (reset) values.set(reset.net, reset.active ? 0 : 1);
  const read = (name: string): Bit =>
    name[0] === '~' ? (values.get(name.slice(1)) ? 0 : 1) : (values.get(isSelf(name) ? name.slice(1) : name) ?? 0);
  const place = (
    cell: Cell,
    nets: readonly string[],
    outputs: readonly (readonly [string, Bit])[],
    more: Partial<Gate>,
  ): void => {
    const pins = [
      ...cell.outputs.map(({ pin }, at) => [pin, outputs[at][0]] as const),
      ...cell.inputs.map((pin, at) => [pin, nets[at]] as const),
    ];
    const wired = new Map(pins);
    area += cell.area;
    cells++;
    for (const [at, output] of cell.outputs.entries()) {
      const behaviour = rewire(output, (pin) => variable(wired.get(pin) ?? pin));
      gates.push({
        output: outputs[at][0],
        cell: cell.name,
        ...more,
        ...behaviour,
        initial: outputs[at][1],
        rise: output.rise,
        fall: output.fall,
        pins,
      });
    }
  };
  const requests = new Map<string, string>();
  for (const { cone, padding } of choices) {
    const { signal, core, inverted, rival } = cone;
    const module = signals.get(signal)?.module;
    const placed = module ? { module } : {};
    const chain = [...(inverted && inverter ? [inverter] : []), ...padding.cells];
    const own = (name: string): string => {
      owners.set(name, [...new Set([...(owners.get(name) ?? []), signal])]);
      return name;
    };
    const top = chain.length > 0 && core.gate ? fresh(`${signal}_${inverted ? 'n' : 'early'}`) : signal;
    const build = (tree: Tree): string => {
      const { gate, term, key, inputs } = tree;
      if (!gate) return isSelf(term.name) ? top : term.name;
      const nets = inputs.map(build);
      const output = shared.get(key) ?? fresh(term.op === 'literal' ? `not_${nets[0]}` : `${signal}_g`);
      if (!shared.has(key)) place(gate.cell, nets, [[output, evaluate(formulaOf(term), read)]], placed);
      shared.set(key, output);
      return own(output);
    };
    own(signal);
    outputPaths.set(signal, signal);
    if (rival !== undefined) {
      const [request, other] = [build(core), requests.get(rival)];
      requests.set(signal, request);
      if (other)
        place(
          mutex,
          [other, request],
          [
            [rival, read(rival)],
            [signal, read(signal)],
          ],
          { ...placed, mutex: fresh('mutex') },
        );
      continue;
    }
    let [last, value]: [string, Bit] = [top, read(inverted ? `~${signal}` : signal)];
    if (core.gate) place(core.gate.cell, core.inputs.map(build), [[own(top), value]], placed);
    else if (chain.length > 0 && core.term.size > 0) last = core.term.name;
    else
      gates.push({
        output: signal,
        function: formulaOf(core.term),
        initial: value,
        rise: [0, 0],
        fall: [0, 0],
        ...placed,
      });
    if (core.gate) outputPaths.set(top, signal);
    for (const [at, link] of core.term.size > 0 ? chain.entries() : []) {
      const output = own(at === chain.length - 1 ? signal : fresh(`${signal}_d`));
      if (link === inverter) value = value ? 0 : 1;
      place(link.cell, [last], [[output, value]], placed);
      outputPaths.set(output, signal);
      last = output;
    }
  }
  if (reset)
    gates.push({
      output: reset.net,
      function: constant(read(reset.net)),
      initial: read(reset.net),
      rise: [0, 0],
      fall: [0, 0],
    });
  const ports = (kind: string): string[] => net.signals.flatMap((signal) => (signal.kind === kind ? signal.name : []));
  const netlist = {
    name: net.name,
    inputs: ports('input'),
    outputs: ports('output'),
    gates,
    environment: [],
    ...(reset && { reset }),
  };
  return { choices, netlist, area: Number(area.toFixed(6)), cells, owners, outputPaths };
}
