// Writes a design that has a datapath as one Verilog file.
import {
  type Cell,
  type Datapath,
  type Library,
  type Netlist,
  namesRead,
  rewire,
  variable,
  verilogIdentifier,
} from 'rubato-eda/model';
import { type ResetPlan, writeGlitchWindow } from './start.ts';
import type { Structure } from './structure.ts';

/** `isReset` is an expression that holds while the design is reset. */
const delayModel = (isReset?: string): string => `
// A matched delay, with a random delay inside its range.
module rubato_delay (out, in);
  parameter real RISE_MIN = 0, RISE_MAX = 0, FALL_MIN = 0, FALL_MAX = 0;
  output reg out = 0;
  input in;
  integer seed;
  initial begin
    if (!$value$plusargs("seed=%d", seed)) seed = 1;
    seed = seed * 7919 + $random;
  end
  always begin : follow
    wait (in === ~out${isReset ? ` && !(${isReset})` : ''});
    #((in ? RISE_MIN : FALL_MIN) + (in ? RISE_MAX - RISE_MIN : FALL_MAX - FALL_MIN) * $dist_uniform(seed, 0, 1000) / 1000.0) out = in;
  end${isReset ? `\n  always @(${isReset}) if (${isReset}) begin\n    out = 0;\n    disable follow;\n  end` : ''}
endmodule
`;

/** Equations as one cell each, so that they too are simulated with random delays. */
export function asCells(netlist: Netlist): { netlist: Netlist; library: Library } {
  const cells: Cell[] = [];
  const gates = netlist.gates.map((gate, index) => {
    const nets = namesRead(gate).filter((name) => name !== gate.output);
    const pinOf = (name: string): string => (name === gate.output ? 'Y' : `A${nets.indexOf(name)}`);
    const outputs = [{ pin: 'Y', ...rewire(gate, (name) => variable(pinOf(name))), rise: gate.rise, fall: gate.fall }];
    cells.push({ name: `rubato_gate${index}`, kind: 'state', area: 0, inputs: nets.map(pinOf), outputs });
    return {
      ...gate,
      cell: `rubato_gate${index}`,
      pins: [gate.output, ...nets].map((name) => [pinOf(name), name] as const),
    };
  });
  return { netlist: { ...netlist, gates }, library: { name: 'equations', cells } };
}

/** One file with the datapath, the control and the models of its cells. */
export function writeDesign(
  { ports, verilog, variables = [], requirements }: Datapath,
  netlist: Netlist,
  structure: Structure,
  control: string,
  plan?: ResetPlan,
): Record<string, string> {
  const id = verilogIdentifier;
  const { module } = structure;
  const { reset } = netlist;
  const outer = [...ports, ...(reset ? [{ name: reset.net, direction: 'input', width: 1 }] : [])];
  const signals = [...netlist.inputs, ...netlist.outputs, ...(reset ? [reset.net] : [])];
  const gates = netlist.gates.filter(({ output }) => output !== reset?.net);
  const isReset = reset && `control.${id(reset.net)} === 1'b${reset.active}`;
  const lines = [
    `module ${module}_top (${outer.map(({ name }) => id(name)).join(', ')});`,
    ...outer.map(({ name, direction, width }) => `  ${direction} ${width > 1 ? `[${width - 1}:0] ` : ''}${id(name)};`),
    ...signals.filter((name) => !outer.some((port) => port.name === name)).map((name) => `  wire ${id(name)};`),
    ...verilog.map((line) => `  ${line}`),
    ...(isReset ? variables.map((name) => `  always @(${isReset}, ${name}) if (${isReset}) ${name} = 0;`) : []),
    `  ${module} control (${signals.map((name) => `.${id(name)}(${id(name)})`).join(', ')});`,
    ...(plan ? writeGlitchWindow(plan, structure, 'control', '1') : []),
    '',
    `  // The initial state, for a simulation${plan ? ' that does not start with the reset held' : ''}.`,
    `  initial ${plan ? `#0 if (${id(plan.net)} !== ${plan.active}) ` : ''}begin`,
    ...gates.map(({ output, initial }) => `    force control.${id(output)} = ${initial};`),
    '    #0.000002;',
    ...gates.map(({ output }) => `    release control.${id(output)};`),
    '  end',
    'endmodule',
  ];
  const head =
    '// Written by Rubato. Each channel c is a four-phase push handshake on c_r and c_a, with its data on c_d.\n// One time unit of the specification is 1 ns here, whatever the library.\n`timescale 1ns / 1fs\n';
  return {
    'design.v': `${head}\n${lines.join('\n')}\n${delayModel(isReset)}\n${control}`,
    'bundling.json': `${JSON.stringify({ format: 1, requirements }, null, 2)}\n`,
  };
}
