// Writes cells.v, the simulation models of the cells that a circuit uses.
import { and, type Bounds, type Cell, nameSupply, nextValue, sameBounds, verilogIdentifier } from 'rubato-eda/model';
import { writeExpression } from './expression.ts';
import { pickFunction } from './random-delay.ts';
import type { Structure } from './structure.ts';

const HEADER = `// Written by Rubato: simulation models with random delays inside each cell's range.
// One time unit of the specification is 1 ns. +seed=N picks other delays, and +glitches lets hazards pass.
\`timescale 1ns / 1fs
`;

// The time in femtoseconds keeps unrelated events from falling together.
const OUTPUT_MODEL = `
// One cell output: it follows "next" after a delay. A negative maximum is unbounded.
module rubato_output (out, next, short);
  parameter real RISE_MIN = 0, RISE_MAX = -1, FALL_MIN = 0, FALL_MAX = -1;
  parameter ARBITER = 0;
  output out;
  input next, short;

  reg value, target, started = 0;
  integer seed, change = 0, due = 0;
  assign out = value;

${pickFunction(10)}

  task fail(input [8*13:1] what);
    $fatal(1, "FAIL: %0s in %m at %0.3f", what, $realtime);
  endtask

  // A value forced on the output net at time 0 becomes the initial state.
  initial begin
    if (!$value$plusargs("seed=%d", seed)) seed = 1;
    seed = seed * 7919 + $random;
    #0.000001 value = out;
    target = out;
    started = 1;
  end

  always @(next or short or started) if (started) begin
    #0 if (short === 1) fail("short circuit");
    if (next !== target) begin
      if (next === value && ^{value, target} !== 1'bx && !ARBITER && !$test$plusargs("glitches")) fail("hazard");
      target = next;
      change = change + 1;
      if (next !== value) due <= #(next ? pick(RISE_MIN, RISE_MAX) : pick(FALL_MIN, FALL_MAX)) change;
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
    const short = 'set' in output ? writeExpression(and([output.set, output.reset])) : "1'b0";
    const next = writeExpression(nextValue(output, output.pin));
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

export function writeCellModels({ instances }: Structure): string {
  const cells = new Map(instances.map(({ cell }) => [cell.name, cell]));
  const models = [...cells.values()].sort((a, b) => (a.name < b.name ? -1 : 1)).map(writeModel);
  return [HEADER, ...models, ...(models.length > 0 ? [OUTPUT_MODEL] : [])].join('');
}

/** Gives each instance its own delays in the simulation of `scope`, where those are not the ones of its cell's model. */
export function writeInstanceDelays({ instances }: Structure, scope: string): string[] {
  return instances.flatMap(({ name, cell, outputs }) =>
    outputs.flatMap(({ gate, output }) => {
      if (gate.instant || (sameBounds(gate.rise, output.rise) && sameBounds(gate.fall, output.fall))) return [];
      const driver = `${scope}.${name}.${driverNames(cell).get(output.pin)}`;
      const settings = delayParameters(gate.rise, gate.fall).map(
        ([parameter, value]) => `${driver}.${parameter} = ${value}`,
      );
      return `  defparam ${settings.join(', ')};`;
    }),
  );
}
