// Only what Yosys and OpenSTA read as well. Whatever else verification needs stands in comments.
import {
  type Bounds,
  formatBounds,
  type Gate,
  type Net,
  type Netlist,
  nextValue,
  sameBounds,
  UNBOUNDED,
  verilogIdentifier,
  verilogName,
} from 'rubato-eda/model';
import { wrapWords, writeExpression } from './expression.ts';
import type { Instance, Structure } from './structure.ts';

/** Says how a gate's delays differ from those that a reader would otherwise take. */
function delayRemarks(gate: Gate, usual: { rise: Bounds; fall: Bounds }): string[] {
  if (gate.instant) return ['  // This gate should have a short delay'];
  if (sameBounds(gate.rise, usual.rise) && sameBounds(gate.fall, usual.fall)) return [];
  return [`  // assume ${verilogName(gate.output)} rise ${formatBounds(gate.rise)} fall ${formatBounds(gate.fall)}`];
}

function writeInstance({ name, cell, pins, outputs }: Instance, usual: ReadonlyMap<string, Gate>): string[] {
  const connections = [...cell.outputs.map(({ pin }) => pin), ...cell.inputs].map((pin) => {
    const net = pins.get(pin);
    const signal = net === undefined ? '' : net === '0' || net === '1' ? `1'b${net}` : verilogIdentifier(net);
    return `.${verilogIdentifier(pin)}(${signal})`;
  });
  return [
    ...outputs.flatMap(({ gate, output }) => delayRemarks(gate, usual.get(gate.output) ?? output)),
    `  ${verilogIdentifier(cell.name)} ${name} (${connections.join(', ')});`,
  ];
}

/** Whether an assignment needs a delay in simulation, where none at all would be too fast. */
function isDelayed({ rise, fall, instant }: Gate): boolean {
  return !instant && (rise[0] > 0 || fall[0] > 0);
}

/** Down to the femtoseconds of the timescale. */
const DECIMALS = 6;

function writeAssignment(gate: Gate, nanoseconds: number): string[] {
  const next = nextValue(gate, gate.output);
  const inNanoseconds = (time: number): number =>
    nanoseconds === 1 ? time : Number((time * nanoseconds).toFixed(DECIMALS));
  const [rise, fall] = [gate.rise[0], gate.fall[0]].map(inNanoseconds);
  const delay = isDelayed(gate) ? `#(${rise}, ${fall}) ` : '';
  // A constant side leaves no trace in the function, so a reader could not tell the two apart again.
  const mayShort = 'set' in gate && gate.set.op !== 'const' && gate.reset.op !== 'const';
  // A reader takes these figures as units of the specification, so where they are not, a remark corrects them.
  const usual = (lower: number): Bounds => (delay ? [lower, lower] : UNBOUNDED);
  return [
    ...(next.op === 'const' && !delay ? [] : delayRemarks(gate, { rise: usual(rise), fall: usual(fall) })),
    ...(mayShort ? [`  // assume ${verilogName(gate.output)} is never set and reset at once`] : []),
    `  assign ${delay}${verilogIdentifier(gate.output)} = ${writeExpression(next)};`,
  ];
}

export function writeCircuit(
  spec: Net,
  netlist: Netlist,
  { module, instances, assignments }: Structure,
  { usual, nanoseconds = 1 }: { usual?: Netlist; nanoseconds?: number } = {},
): string {
  const usualGates = new Map(usual?.gates.map((gate) => [gate.output, gate]));
  const { outputs, environment, reset } = netlist;
  const inputs = [...netlist.inputs, ...(reset ? [reset.net] : [])];
  const gates = netlist.gates.filter(({ output }) => output !== reset?.net);
  const ports = new Set([...inputs, ...outputs]);
  const wires = gates.map(({ output }) => output).filter((net) => !ports.has(net));
  const declare = (kind: string, nets: readonly string[]) => nets.map((net) => `  ${kind} ${verilogIdentifier(net)};`);
  const values = [
    ...spec.signals.filter(({ name, kind }) => kind === 'input' && ports.has(name)),
    ...gates.map(({ output, initial }) => ({ name: output, initial })),
  ].map(({ name, initial }) => `${initial ? '' : '!'}${verilogName(name).replace(/^!/, '\\!')}`);
  const assumptions = environment.map(
    ({ transition, delay }) => `  // assume ${verilogName(transition)} ${formatBounds(delay)}`,
  );
  return [
    `// Written by Rubato.${instances.length > 0 ? ' Simulation models of the cells are in cells.v.' : ''}`,
    ...(assignments.some(isDelayed) ? ['`timescale 1ns / 1fs'] : []),
    `module ${module} (${[...ports].map(verilogIdentifier).join(', ')});`,
    ...declare('input', inputs),
    ...declare('output', outputs),
    ...declare('wire', wires),
    '',
    ...(assumptions.length > 0
      ? ['  // Verified only for these response times of the environment:', ...assumptions, '']
      : []),
    ...(reset ? [`  // assume ${verilogName(reset.net)} is a reset, released to ${1 - reset.active}`] : []),
    ...instances.flatMap((instance) => writeInstance(instance, usualGates)),
    ...assignments.filter(({ output }) => output !== reset?.net).flatMap((gate) => writeAssignment(gate, nanoseconds)),
    '',
    '  // signal values at the initial state:',
    ...wrapWords('  // ', values),
    'endmodule',
    '',
  ].join('\n');
}
