// Writes signoff.tcl: a fixed checker, then the circuit and what its proof rests on as that checker's data.
import type { ConstraintsSetting } from 'rubato-eda';
import {
  type Bounds,
  type Constraints,
  estimatedLoad,
  type Fork,
  isUnbounded,
  type Library,
  type Netlist,
  type PathOrdering,
} from 'rubato-eda/model';
import { CHECKS } from './checker/checks.ts';
import { DELAYS } from './checker/delays.ts';
import { ELECTRICAL } from './checker/electrical.ts';
import { LOOPS } from './checker/loops.ts';
import { STRUCTURE } from './checker/structure.ts';
import { type Circuit, circuitOf } from './circuit.ts';
import { verifiedBounds } from './limits.ts';
import { tclList, tclName, tclNumber } from './tcl.ts';

const HEAD = `# Written by Rubato. Source it in OpenSTA after the library of one corner, the netlist, constraints.sdc and any SPEF.
# It checks what the proof of the circuit rests on, which stands at the end of this file, with times in ns.
# The timer's delays are widened by the spread that stands there. For another fraction, first: set rubato_spread 0.2
# If the environment needs some ns for each input, though the specification does not say so: set rubato_response 0.02
# To demand parasitics or SDF on every net: set rubato_prelayout 0. To do without, before layout: set rubato_prelayout 1`;

/** OpenSTA needs a Liberty library, which a design with orderings is taken to get before layout. */
export function hasSignoffScript({ orderings, bounds }: Constraints, library: Library | undefined): boolean {
  return (orderings ?? bounds ?? library?.fileUnits) !== undefined;
}

function describeCircuit({ inputs, cells, wires, constants, unmapped }: Circuit, { outputs }: Netlist): string[] {
  const gates = cells.map(({ gate, cell, pin, inputs }) => {
    if (gate.instant) return `untimed ${tclName(gate.output)} {is taken to have no delay}`;
    const pins = inputs.map((each) => `${tclName(each.pin)} ${tclName(each.net)} ${Number(each.isRead)}`);
    return `gate ${[gate.output, cell, pin].map(tclName).join(' ')} ${tclList(pins)}`;
  });
  return [
    ...inputs.map((port) => `input ${tclName(port)}`),
    ...outputs.map(
      (port) => `output ${tclName(port)} ${tclName(String(constants.get(port) ?? wires.get(port) ?? port))}`,
    ),
    ...gates,
    ...cells.map(({ gate, instance }) => `instance ${tclName(gate.output)} ${tclName(instance)}`),
    ...[...wires].map(([net, stem]) => `wire ${tclName(net)} ${tclName(stem)}`),
    ...unmapped.map(({ output }) => `untimed ${tclName(output)} {is no cell}`),
  ];
}

/** OpenSTA does not tell a pin's max_capacitance. Layout may add any cell, so each has its least of all corners. */
function describeLimits(library: Library | undefined): string[] {
  const limits = new Map<string, number>();
  for (const { name, electrical } of [library, ...(library?.corners ?? [])].flatMap((each) => each?.cells ?? [])) {
    for (const { pin, maxLoad } of electrical?.pins ?? []) {
      const key = `${tclName(name)} ${tclName(pin)}`;
      if (maxLoad !== undefined) limits.set(key, Math.min(maxLoad, limits.get(key) ?? Infinity));
    }
  }
  return [...limits].map(([key, picofarads]) => `limit ${key} ${tclNumber(picofarads)}`);
}

/** The library's wire load at each fan-out that a net of the circuit may have. */
function describeEstimates({ gates }: Netlist, library: Library | undefined): string[] {
  const { wireLoad } = library ?? {};
  if (!wireLoad) return [];
  const pins = new Map<string, number>();
  for (const [, net] of gates.flatMap((gate) => gate.pins ?? [])) pins.set(net, (pins.get(net) ?? 0) + 1);
  const fanouts = Array.from({ length: Math.max(0, ...pins.values()) + 1 }, (_, at) => at + 1);
  return [`estimates ${fanouts.map((fanout) => tclNumber(estimatedLoad(wireLoad, fanout))).join(' ')}`];
}

export function writeSignoff(
  netlist: Netlist,
  constraints: Constraints,
  { library, nanoseconds }: ConstraintsSetting,
): string | undefined {
  if (!hasSignoffScript(constraints, library)) return undefined;
  const circuit = circuitOf(netlist, library);
  const range = (bounds: Bounds): string => tclList(bounds.map((time) => tclNumber(time * nanoseconds)));
  const path = (edges: readonly string[]): string => tclList(edges.map(tclName));
  const inputsOf = ({ inputs = {} }: PathOrdering): string =>
    tclList(Object.entries(inputs).map(([edge, bounds]) => `${tclName(edge)} ${range(bounds)}`));
  const race = (each: PathOrdering, fast: readonly string[]): string =>
    `${tclName(each.from)} ${path(fast)} ${path(each.slow)} ${inputsOf(each)}`;
  const fork = (each: Fork): string =>
    `fork ${race(each, each.fast.slice(0, -1))} ${tclName(each.edge)} ${tclName(each.reader ?? '')}`;
  const { orderings = [], forks } = constraints;
  const isSecondName = (net: string, [, upper]: Bounds): boolean => circuit.wires.has(net) && upper === 0;
  const bounds = verifiedBounds(netlist, constraints).filter(
    ({ net, rise, fall }) =>
      !circuit.constants.has(net) &&
      !circuit.inputs.includes(net) &&
      ![rise, fall].every((each) => isUnbounded(each) || isSecondName(net, each)),
  );
  // Bounds are widened by the spread already, and would leave no room for a wire if it counted again.
  const spread = bounds.length > 0 ? 0 : (library?.conditions?.spread ?? 0);
  const data = [
    `spread ${tclNumber(spread)}`,
    ...describeCircuit(circuit, netlist),
    ...describeLimits(library),
    ...describeEstimates(netlist, library),
    ...orderings.map((each) => `ordering ${race(each, each.fast)}`),
    ...(forks?.map(fork) ?? ['isochronic']),
    ...bounds.map(
      ({ net, rise, fall, corner = '' }) => `bounds ${tclName(corner)} ${tclName(net)} ${range(rise)} ${range(fall)}`,
    ),
  ];
  const checker = [STRUCTURE, LOOPS, DELAYS, ELECTRICAL, CHECKS].join('');
  return `${HEAD}\n${checker}\nrubato::check {\n${data.map((line) => `  ${line}\n`).join('')}}\n`;
}
