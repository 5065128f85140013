// A finished circuit as instances of cells, and those as a netlist.
import { type Bit, type Cell, constant, type Net, type Netlist, variable } from 'rubato-eda/model';
import { complement, roundArea } from '../assemble.ts';
import { NetlistBuilder } from '../netlist-builder.ts';
import type { Tie } from '../ties.ts';
import type { Circuit } from './circuit.ts';
import { CONNECTION } from './matcher.ts';

export interface Part {
  readonly cell: Cell;
  /** In the order of the cell's pins. A connection with none is a constant. */
  readonly inputs: readonly string[];
  readonly net: string;
  readonly initial: Bit;
  /** An inverter follows it, and makes the signal. */
  readonly isCore?: boolean;
  /** The value of a constant, which need not be its initial one. */
  readonly level?: Bit;
}

export interface Naming {
  readonly inverter: Cell;
  freshName(stem: string): string;
}

/** For a circuit whose wires are all built. A hidden signal keeps its name only if it keeps its polarity. */
export function partsOf({ behaviour, polarities, priced }: Circuit, { inverter, freshName }: Naming): Part[] {
  const { wires, values } = behaviour;
  const nets = wires.map(({ name }, wire) =>
    name === '' ? freshName('split') : polarities[wire] ? freshName(`${name}_n`) : name,
  );
  return priced.flatMap((each, wire): Part[] => {
    const { cell, inverted, pins } = each?.option ?? {};
    if (!cell || !pins) return [];
    const net = nets[wire];
    const initial = values[wire][0] === polarities[wire] ? 0 : 1;
    const isInverted = inverted !== polarities[wire] && pins.length > 0;
    const core = isInverted ? freshName(`not_${net}`) : net;
    const netOf = (literal: number): string =>
      literal >> 1 === wire && (literal & 1) === inverted ? core : nets[literal >> 1];
    const inputs = cell.inputs.flatMap((name) =>
      pins.filter(([pin]) => pin === name).map(([, literal]) => netOf(literal)),
    );
    if (pins.length === 0) return [{ cell, inputs, net, initial, level: inverted === polarities[wire] ? 0 : 1 }];
    if (!isInverted) return [{ cell, inputs, net, initial }];
    if (cell === CONNECTION) return [{ cell: inverter, inputs, net, initial }];
    return [
      { cell, inputs, net: core, initial: complement(initial), isCore: true },
      { cell: inverter, inputs: [core], net, initial },
    ];
  });
}

/** Leaves out what no signal of the specification depends on. */
export function usedParts(parts: readonly Part[], signals: ReadonlySet<string>): Part[] {
  const used = new Set(signals);
  for (const net of used) for (const input of parts.find((part) => part.net === net)?.inputs ?? []) used.add(input);
  return parts.filter(({ net }) => used.has(net));
}

export interface Built {
  readonly netlist: Netlist;
  readonly area: number;
  readonly cells: number;
}

export function netlistOf(
  parts: readonly Part[],
  spec: Net,
  reset: Netlist['reset'],
  ties?: readonly (Tie | undefined)[],
): Built {
  const builder = new NetlistBuilder();
  for (const { cell, inputs, net, initial, level = initial } of parts) {
    const tie = ties?.[level];
    if (cell !== CONNECTION) builder.addCell(cell, inputs, [{ net, initial }], {});
    else if (inputs.length > 0) builder.addAssignment({ net, initial }, variable(inputs[0]));
    else if (tie) builder.addCell(tie.cell, tie.inputs, [{ net, initial }], {});
    else builder.addAssignment({ net, initial }, constant(level));
  }
  if (reset)
    builder.addAssignment({ net: reset.net, initial: complement(reset.active) }, constant(complement(reset.active)));
  const ports = (kind: string): string[] => spec.signals.filter((each) => each.kind === kind).map(({ name }) => name);
  const { gates, cells } = builder;
  const netlist = { name: spec.name, inputs: ports('input'), outputs: ports('output'), gates, environment: [] };
  return { netlist: reset ? { ...netlist, reset } : netlist, area: roundArea(builder.area), cells };
}
