// Writes cells.v, the simulation models of the cells that a circuit uses.
import {
  and,
  type Bounds,
  type Cell,
  type CellOutput,
  type Gate,
  nameSupply,
  nextValue,
  sameBounds,
  verilogIdentifier,
} from 'rubato-eda/model';
import { writeTernary } from './expression.ts';
import { pickFunction } from './random-delay.ts';
import type { Structure } from './structure.ts';

/** A delay with no upper bound is simulated as up to twice its lower bound, and this much more. */
export const UNBOUNDED_SPAN = 10;

const header = (
  nanoseconds: number,
): string => `// Written by Rubato: simulation models with random delays inside each cell's range.
// One time unit of the specification is ${nanoseconds} ns. +seed=N picks other delays, and +glitches lets hazards pass.
\`timescale 1ns / 1fs
`;

// The time in femtoseconds keeps unrelated events from falling together.
const outputModel = (nanoseconds: number): string => `
// One cell output: it follows "next" after a delay, in units of the specification. A negative maximum is unbounded.
module rubato_output (out, next, short);
  localparam real UNIT = ${nanoseconds};
  parameter real RISE_MIN = 0, RISE_MAX = -1, FALL_MIN = 0, FALL_MAX = -1, START = 0;
  parameter ARBITER = 0;
  output out;
  input next, short;

  reg value, target, started = 0, may_glitch = 0;
  integer seed, change = 0, due = 0;
  assign out = value;

${pickFunction(UNBOUNDED_SPAN)}

  task fail(input [8*13:1] what);
    $fatal(1, "FAIL: %0s in %m at %0.3f ns", what, $realtime);
  endtask

  // A value forced on the output net at the time START becomes the initial state. With none, the output is unknown.
  initial begin
    if (!$value$plusargs("seed=%d", seed)) seed = 1;
    seed = seed * 7919 + $random;
    #(UNIT * START + 0.000001) value = out;
    target = out;
    started = 1;
  end

  always @(next or short or started) if (started) begin
    #0 if (short === 1) fail("short circuit");
    if (next !== target) begin
      if (next === value && ^{value, target} !== 1'bx && !ARBITER && !may_glitch && !$test$plusargs("glitches"))
        fail("hazard");
      target = next;
      change = change + 1;
      if (next !== value) due <= #(UNIT * (next === 1 ? pick(RISE_MIN, RISE_MAX) : pick(FALL_MIN, FALL_MAX))) change;
    end
  end

  always @(due) if (due == change) value = target;
endmodule
`;

function delayParameters(rise: Bounds, fall: Bounds): [name: string, value: number][] {
  const finite = (time: number): number => (time === Infinity ? -1 : time);
  return [
    ['RISE_MIN', rise[0]],
    ['RISE_MAX', finite(rise[1])],
    ['FALL_MIN', fall[0]],
    ['FALL_MAX', finite(fall[1])],
  ];
}

/** The instance inside a cell's model that drives each of its output pins. */
function driverNames({ inputs, outputs }: Cell): Map<string, string> {
  const fresh = nameSupply([...inputs, ...outputs.map(({ pin }) => pin)]);
  return new Map(outputs.map(({ pin }) => [pin, fresh('driver')]));
}

function writeModel(cell: Cell): string {
  const drivers = driverNames(cell);
  const inputs = cell.inputs.map(verilogIdentifier);
  const outputs = [...drivers.keys()].map(verilogIdentifier);
  const body = cell.outputs.flatMap((output) => {
    const parameters = delayParameters(output.rise, output.fall);
    if (cell.kind === 'mutex') parameters.push(['ARBITER', 1]);
    const short = 'set' in output ? writeTernary(and([output.set, output.reset])) : "1'b0";
    const next = writeTernary(nextValue(output, output.pin));
    return [
      `  rubato_output #(${parameters.map(([name, value]) => `.${name}(${value})`).join(', ')})`,
      `    ${drivers.get(output.pin)} (.out(${verilogIdentifier(output.pin)}), .next(${next}), .short(${short}));`,
    ];
  });
  return [
    '',
    `module ${verilogIdentifier(cell.name)} (${[...outputs, ...inputs].join(', ')});`,
    `  output ${outputs.join(', ')};`,
    ...(inputs.length > 0 ? [`  input ${inputs.join(', ')};`] : []),
    ...body,
    'endmodule',
    '',
  ].join('\n');
}

export function writeCellModels({ instances }: Structure, nanoseconds: number): string {
  const cells = new Map(instances.map(({ cell }) => [cell.name, cell]));
  const models = [...cells.values()].sort((a, b) => (a.name < b.name ? -1 : 1)).map(writeModel);
  return [header(nanoseconds), ...models, ...(models.length > 0 ? [outputModel(nanoseconds)] : [])].join('');
}

/** The model that drives each gate's net, by its path in the simulation of `scope`. */
export function driversIn({ instances }: Structure, scope: string): { gate: Gate; output: CellOutput; path: string }[] {
  return instances.flatMap(({ name, cell, outputs }) =>
    outputs.map((each) => ({ ...each, path: `${scope}.${name}.${driverNames(cell).get(each.output.pin)}` })),
  );
}

/** Gives each instance its own delays in the simulation of `scope`, where those are not the ones of its cell's model. */
export function writeInstanceDelays(structure: Structure, scope: string): string[] {
  return driversIn(structure, scope).flatMap(({ gate, output, path }) => {
    if (gate.instant || (sameBounds(gate.rise, output.rise) && sameBounds(gate.fall, output.fall))) return [];
    const settings = delayParameters(gate.rise, gate.fall).map(([name, value]) => `${path}.${name} = ${value}`);
    return `  defparam ${settings.join(', ')};`;
  });
}
