// Simulates a random program in Icarus, in an environment that gives its data no longer than the protocol demands.
import { compileControl } from '../../../../plugins/formats/balsa/control.ts';
import { readDelayTable } from '../../../../plugins/formats/balsa/delays.ts';
import { parseBalsa } from '../../../../plugins/formats/balsa/read.ts';
import { writeDesign } from '../../../../plugins/stages/emit/design.ts';
import { driversOf } from './simulate.js';

/** Mostly quick, and now and then slower than a whole command. */
const PAUSE = '#($dist_uniform(seed, 0, 2) ? $dist_uniform(seed, 1, 3) : $dist_uniform(seed, 1, 120))';
/** Far more than any of the programs takes. */
const PATIENCE = 2_000_000;

/** The token game of the control net as a module. It can do all that any circuit verified against the net can. */
function playedNet({ signals, places, transitions }) {
  const played = transitions.map(({ signal, edge, rules, post }) => {
    const { name, kind } = signals[signal] ?? {};
    const level = edge === '+' ? 1 : 0;
    const marked = rules.map(({ place }) => `place${place}`);
    const enabled = [...marked, ...(kind === 'input' ? [`${name} === ${level}`] : [])].join(' && ');
    const drive = name && kind !== 'input' ? `#($dist_uniform(seed, ${rules[0].delay})) ${name} = ${level};` : '';
    const moves = [...marked.map((place) => `${place} = 0;`), ...post.map((place) => `place${place} = 1;`)];
    return `always begin wait (${enabled}); if (${enabled}) begin ${drive} ${moves.join(' ')} end end`;
  });
  const ports = signals.map(({ name, kind }) => (kind === 'input' ? `input ${name}` : `output reg ${name} = 0`));
  return `module p (${ports.join(', ')});
    integer seed = 1;
    ${places.map(({ marked }, at) => `reg place${at} = ${Number(marked)};`).join('\n')}
    ${played.join('\n')}
    endmodule\n`;
}

/** `design.v` with the control net in the place of its circuit, which saves the time of synthesis. */
export async function designWithoutSynthesis({ text, table }) {
  const program = await parseBalsa({ name: 'p.balsa', text }, async () => undefined);
  const { net } = compileControl(program, readDelayTable({ name: 'p.delays.yaml', text: table }, []));
  const netlist = { inputs: [], outputs: net.signals.map(({ name }) => name), gates: [] };
  return writeDesign(net.datapath, netlist, { module: 'p', instances: [] }, playedNet(net))['design.v'];
}

/** Prints `PORT VALUE` at each request, and a line that starts with `fault` where the design breaks the protocol. */
export function benchFor(program) {
  const { ports, outputs } = program;
  const wires = ports.flatMap(({ name, width, direction }) => [
    direction === 'input' ? ['reg', `${name}_r`, ' = 0'] : ['wire', `${name}_r`],
    direction === 'input' ? ['wire', `${name}_a`] : ['reg', `${name}_a`, ' = 0'],
    ...(width > 0 ? [[`${direction === 'input' ? 'reg' : 'wire'} [${width - 1}:0]`, `${name}_d`]] : []),
  ]);
  const offer = ([name, value]) => {
    const { width } = ports.find((port) => port.name === name);
    const data = (text) => (width > 0 ? `${name}_d = ${width}'${text};` : '');
    return `${PAUSE}; ${data(`d${value}`)} ${name}_r = 1; wait (${name}_a); ${PAUSE} ${name}_r = 0; wait (!${name}_a); ${data('bx')}`;
  };
  const take = ({ name, width }) => `always begin
      wait (${name}_r); $display("${name} %0d", ${width > 0 ? `${name}_d` : 0});
      ${PAUSE} ${name}_a = 1; wait (!${name}_r); ${PAUSE} ${name}_a = 0;
    end
    ${width > 0 ? `always @(${name}_d) if (${name}_r || ${name}_a) $display("fault ${name}_d changes");` : ''}`;
  const handshakes = ports.flatMap(({ name }) => [`${name}_r`, `${name}_a`]);
  return `\`timescale 1ns / 1fs
    module bench;
    integer seed = 1;
    ${wires.map(([type, name, start = '']) => `${type} ${name}${start};`).join('\n')}
    p_top dut (${wires.map(([, name]) => `.${name}(${name})`).join(', ')});
    ${driversOf(program)
      .map((inputs) => `initial begin ${inputs.map(offer).join('\n')} end`)
      .join('\n')}
    ${ports
      .filter(({ direction }) => direction === 'output')
      .map(take)
      .join('\n')}
    initial #0.5 if (^{${handshakes}} === 1'bx) $display("fault a handshake wire is unknown");
    initial begin repeat (${outputs.get('last').length}) begin wait (last_a); wait (!last_a); end $finish; end
    initial #${PATIENCE} $finish;
    endmodule\n`;
}
