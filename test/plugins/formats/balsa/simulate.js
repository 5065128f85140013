// Puts a compiled design in Icarus, offers it the inputs that the interpreter took, and compares what comes out.
import { expect } from 'vitest';
import { parseBalsa } from '../../../../plugins/formats/balsa/read.ts';
import { interpret } from '../../../oracle/balsa.js';
import { dice } from '../../../oracle/dice.js';
import { compileVerilog } from '../../../support/icarus.js';

/** Ports that a select chooses between share one driver, since their requests must exclude each other. */
export function driversOf({ inputs, rivals }) {
  const leader = new Map();
  const leaderOf = (name) => (leader.has(name) ? leaderOf(leader.get(name)) : name);
  for (const [first, ...others] of rivals)
    for (const other of others) if (leaderOf(other) !== leaderOf(first)) leader.set(leaderOf(other), leaderOf(first));
  const drivers = new Map();
  for (const input of inputs) drivers.set(leaderOf(input[0]), [...(drivers.get(leaderOf(input[0])) ?? []), input]);
  return [...drivers.values()];
}

const RESET_TIME = 500;

function testbench(design, ports, log, watched, delays) {
  const pause = (name, edge) => `#($dist_uniform(seed, ${(delays[name]?.[edge] ?? [1, 10]).join(', ')}))`;
  const width = new Map(ports.map((port) => [port.name, port.width]));
  const wires = ports.flatMap(({ name, width: bits, direction }) => [
    [`${name}_r`, 1, direction === 'input'],
    [`${name}_a`, 1, direction !== 'input'],
    ...(bits > 0 ? [[`${name}_d`, bits, direction === 'input']] : []),
  ]);
  // A design with a reset starts with it held, for longer than an edge takes to pass through the control.
  const hasReset = /input rst;/.test(design);
  const start = hasReset ? 2 * RESET_TIME : 1;
  if (hasReset) wires.push(['rst', 1, true]);
  // Data is valid only from the request to the acknowledgment's return.
  const offer = ([name, value]) => {
    const data = (text) => (width.get(name) ? `${name}_d = ${text};` : '');
    return `${pause(name, 'rise')}; ${data(`${width.get(name)}'d${value}`)} ${name}_r = 1; wait (${name}_a);
      ${pause(name, 'fall')} ${name}_r = 0; wait (!${name}_a); ${data('$random(seed)')}`;
  };
  const take = ({ name, width: bits }) => `always begin
      wait (${name}_r); $display("@ ${name} %0d %0t", ${bits ? `${name}_d` : 0}, $realtime);
      ${pause(name, 'rise')} ${name}_a = 1; wait (!${name}_r); ${pause(name, 'fall')} ${name}_a = 0; end`;
  return `\`timescale 1ns / 1fs
    module bench;
    integer seed;
    ${wires.map(([name, bits, ours]) => `${ours ? 'reg' : 'wire'} [${bits - 1}:0] ${name}${ours ? ` = ${Number(name === 'rst')}` : ''};`).join('\n')}
    ${/^module (\S+_top) /m.exec(design)[1]} dut (${wires.map(([name]) => `.${name}(${name})`).join(', ')});
    initial begin $timeformat(-9, 1, "", 0); if (!$value$plusargs("seed=%d", seed)) seed = 1; #60000 $finish; end
    ${hasReset ? `initial #${RESET_TIME} rst = 0;` : ''}
    ${driversOf(log)
      .map((inputs) => `initial begin #${start}; ${inputs.map(offer).join('\n')} end`)
      .join('\n')}
    ${ports
      .filter(({ direction }) => direction !== 'input')
      .map(take)
      .join('\n')}
    ${watched.map(({ name }) => `always @(dut.${name}_q) if ($realtime > 0) $display("@ =${name} %0d 0", dut.${name}_q);`).join('\n')}
    endmodule`;
}

/** Gives the values and times on each output port in the last of the runs, and how many values were compared. */
export async function expectSameValues(text, design, { seeds = [1, 2], steps = 200, supply, delays = {} } = {}) {
  const program = await parseBalsa({ name: 'program.balsa', text }, async () => undefined);
  const { below } = dice(seeds[0]);
  const random = () => BigInt(below(2) ? below(4) : below(2 ** 31));
  const log = interpret(program, { supply: supply ?? random, choose: below, steps });
  const ports = [...program.ports];
  if (/input activate_r/.test(design)) {
    ports.unshift({ name: 'activate', width: 0, direction: 'input' });
    log.inputs.unshift(['activate', 0n]);
  }
  const variables = [...log.variables.keys()];
  const watched = variables.filter(({ name }) => design.includes(` ${name}_q =`) && !design.includes(`${name}_1_q`));
  const simulate = compileVerilog({ 'design.v': design, 'bench.v': testbench(design, ports, log, watched, delays) });
  const wanted = [...log.outputs, ...watched.map((each) => [`=${each.name}`, log.variables.get(each)])];
  let seen;
  for (const seed of seeds) {
    const lines = simulate(seed).split('\n');
    const records = lines.filter((line) => line.startsWith('@ ')).map((line) => line.split(' '));
    seen = (port) =>
      records.filter((record) => record[1] === port).map(([, , value, time]) => ({ value, time: +time }));
    for (const [name, values] of wanted) {
      const simulated = seen(name).map(({ value }) => value);
      expect(simulated.slice(0, values.length), `${name}, seed ${seed}`).toEqual(values.map(String));
    }
    expect(lines.filter((line) => !line.startsWith('@ ')).slice(0, log.printed.length)).toEqual(log.printed);
  }
  return { seen, compared: wanted.flatMap(([, values]) => values).length + log.printed.length };
}
