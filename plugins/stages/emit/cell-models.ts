// Writes cells.v, the simulation models of the cells that a circuit uses.
import {
  and,
  type Bounds,
  type Cell,
  type Gate,
  nameSupply,
  nextValue,
  sameBounds,
  verilogIdentifier,
} from 'rubato-eda/model';
import { writeTernary } from './expression.ts';
import { pickFunction } from './random-delay.ts';
import type { Instance, Structure } from './structure.ts';

/** A delay with no upper bound is simulated as up to twice its lower bound, and this much more. */
export const UNBOUNDED_SPAN = 10;

/** Characters for the path of the circuit in a simulation. Tools must take identifiers of this length. */
const LONGEST_SCOPE = 1024;

const header = (
  nanoseconds: number,
): string => `// Written by Rubato: simulation models with random delays inside each instance's range.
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
  real rise_min = RISE_MIN, rise_max = RISE_MAX, fall_min = FALL_MIN, fall_max = FALL_MAX;
  integer seed, change = 0, due = 0;
  assign out = value;

${pickFunction(UNBOUNDED_SPAN)}

  task take_delays(input real rise_from, input real rise_to, input real fall_from, input real fall_to);
    begin
      rise_min = rise_from;
      rise_max = rise_to;
      fall_min = fall_from;
      fall_max = fall_to;
    end
  endtask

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
      if (next !== value) due <= #(UNIT * (next === 1 ? pick(rise_min, rise_max) : pick(fall_min, fall_max))) change;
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

/**
 * Gives each instance its own delays, where those are not its cell's. The circuit may lie anywhere in a simulation, so
 * a model knows its instance only by the end of its path.
 */
function writeInstanceDelays(
  instances: readonly Instance[],
  drivers: ReadonlyMap<string, string>,
  path: string,
): string[] {
  const settings = instances.flatMap(({ name, outputs }) =>
    outputs.flatMap(({ gate, output }) => {
      if (gate.instant || (sameBounds(gate.rise, output.rise) && sameBounds(gate.fall, output.fall))) return [];
      const delays = delayParameters(gate.rise, gate.fall).map(([, value]) => value);
      const isNamed = `${path}[8*${name.length + 1}:1] == ".${name}"`;
      return `    if (${isNamed}) ${drivers.get(output.pin)}.take_delays(${delays.join(', ')});`;
    }),
  );
  if (settings.length === 0) return [];
  const longest = instances.reduce((most, { name }) => Math.max(most, name.length), 0);
  return [
    `  reg [8*${LONGEST_SCOPE + longest}:1] ${path};`,
    '  initial #0 begin',
    `    $sformat(${path}, "%m");`,
    ...settings,
    '  end',
  ];
}

/** A grant or a WAIT may lose its rise, but not because its own request goes. */
function writeRequestCheck(request: string, driver: string): string[] {
  return [
    `  always @(negedge ${request}) if (${driver}.target === 1 && ${driver}.value === 0)`,
    `    if (!${driver}.may_glitch && !$test$plusargs("glitches")) ${driver}.fail("hazard");`,
  ];
}

/** The instances are all of one cell. */
function writeModel(instances: readonly Instance[]): string {
  const [{ cell }] = instances;
  const drivers = driverNames(cell);
  const inputs = cell.inputs.map(verilogIdentifier);
  const outputs = [...drivers.keys()].map(verilogIdentifier);
  const arbitrates = cell.kind === 'mutex' || cell.kind === 'wait';
  const body = cell.outputs.flatMap((output, at) => {
    const parameters = delayParameters(output.rise, output.fall);
    if (arbitrates) parameters.push(['ARBITER', 1]);
    const short = 'set' in output ? writeTernary(and([output.set, output.reset])) : "1'b0";
    const next = writeTernary(nextValue(output, output.pin));
    return [
      `  rubato_output #(${parameters.map(([name, value]) => `.${name}(${value})`).join(', ')})`,
      `    ${drivers.get(output.pin)} (.out(${verilogIdentifier(output.pin)}), .next(${next}), .short(${short}));`,
      ...(arbitrates ? writeRequestCheck(inputs[at], `${drivers.get(output.pin)}`) : []),
    ];
  });
  return [
    '',
    `module ${verilogIdentifier(cell.name)} (${[...outputs, ...inputs].join(', ')});`,
    `  output ${outputs.join(', ')};`,
    ...(inputs.length > 0 ? [`  input ${inputs.join(', ')};`] : []),
    ...body,
    ...writeInstanceDelays(instances, drivers, nameSupply([...cell.inputs, ...drivers.keys()])('path')),
    'endmodule',
    '',
  ].join('\n');
}

export function writeCellModels({ instances }: Structure, nanoseconds: number): string {
  const byCell = new Map<string, Instance[]>();
  for (const instance of instances)
    byCell.get(instance.cell.name)?.push(instance) ?? byCell.set(instance.cell.name, [instance]);
  const models = [...byCell].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, alike]) => writeModel(alike));
  return [header(nanoseconds), ...models, ...(models.length > 0 ? [outputModel(nanoseconds)] : [])].join('');
}

/** The model that drives each gate's net, by its path in the simulation of `scope`. */
export function driversIn({ instances }: Structure, scope: string): { gate: Gate; path: string }[] {
  return instances.flatMap(({ name, cell, outputs }) =>
    outputs.map(({ gate, output }) => ({ gate, path: `${scope}.${name}.${driverNames(cell).get(output.pin)}` })),
  );
}
