import { completeNetlist } from 'rubato-eda';
import { evaluate, parseFormula, support, UNBOUNDED } from 'rubato-eda/model';
import { describe, expect, test } from 'vitest';
import { readVerilog } from '../../../../plugins/formats/netlist/verilog/read.ts';
import { CELL_MODELS, CELLS, INPUT_BITS, OUTPUT_BITS, randomVerilog } from '../../../oracle/random-verilog.js';
import { cases } from '../../../support/cases.js';
import { icarus } from '../../../support/icarus.js';
import { makeProject } from '../../../support/project.js';

const BATCH = 200;
const COUNT = cases(800);
/** In femtoseconds: longer than any path, whose 64 steps take up to 2 µs each. */
const PERIOD = 1e12;
const FEMTOSECONDS = 1e6;

const bits = (name, count) => Array.from({ length: count }, (_, index) => `${name}[${count - 1 - index}]`);
const [INPUTS, OUTPUTS] = [bits('i', INPUT_BITS), bits('o', OUTPUT_BITS)];
const signals = (names, kind) => names.map((name) => ({ name, kind, initial: 0 }));
const spec = {
  name: 'any',
  signals: [...signals([...INPUTS, 't'], 'input'), ...signals([...OUTPUTS, 'z'], 'output')],
  transitions: [],
};
const library = {
  name: 'cells',
  cells: CELLS.map(({ name, inputs, outputs }) => ({
    name,
    inputs,
    outputs: Object.entries(outputs).map(([pin, text]) => ({
      pin,
      function: parseFormula(text),
      rise: UNBOUNDED,
      fall: UNBOUNDED,
    })),
  })),
};

/** For each design, `o` for every `i`, and how long `z` takes after t+ and t-, with the least and the greatest delays. */
function simulate(designs) {
  const bench = `\`timescale 1fs / 1fs
    module bench;
      reg [${INPUT_BITS - 1}:0] i; reg t = 0; time since = 0; integer row; event sample;
      ${designs
        .map(
          ({ top }, at) => `wire [${OUTPUT_BITS - 1}:0] o${at}; wire z${at};
            ${top} dut${at} (.i(i), .t(t), .o(o${at}), .z(z${at}));
            always @(sample) $display("${at} rows %b", o${at});
            always @(z${at}) if (since > 0) $display("${at} times %0d", $time - since);`,
        )
        .join('\n')}
      initial begin
        for (row = 0; row < ${2 ** INPUT_BITS}; row = row + 1) begin #1 i = row; #1 -> sample; end
        repeat (2) begin #(64'd${PERIOD}) since = $time; t = ~t; end
      end
    endmodule`;
  const project = makeProject({ 'all.v': [bench, CELL_MODELS, ...designs.map(({ text }) => text)].join('\n') });
  const results = designs.map(() => ({ rows: [], times: [] }));
  for (const corner of ['min', 'max']) {
    const compiled = project.exec('iverilog', `-T${corner}`, '-s', 'bench', '-o', corner, 'all.v');
    expect(compiled.status, compiled.output.replace(/^.*(warning|Padding|Pruning).*\n/gm, '')).toBe(0);
    for (const [, at, kind, value] of project.exec('vvp', '-n', corner).output.matchAll(/^(\d+) (\w+) (\w+)$/gm))
      if (kind === 'times' || corner === 'min') results[at][kind].push(value);
  }
  return results;
}

/** The same figures, from the netlist that Rubato reads. */
function predict({ top, text }) {
  const { netlist } = completeNetlist(readVerilog({ name: 'a.v', text }, { spec, library, top }), spec, { library });
  const gates = new Map(netlist.gates.map((gate) => [gate.output, gate]));
  expect(gates.size).toBe(netlist.gates.length);
  const settled = (inputs) => {
    const values = new Map(inputs);
    const valueAt = (net) => {
      if (!values.has(net)) values.set(net, evaluate(gates.get(net).function, valueAt));
      return values.get(net);
    };
    return valueAt;
  };
  const rows = Array.from({ length: 2 ** INPUT_BITS }, (_, row) =>
    OUTPUTS.map(settled(INPUTS.map((name, at) => [name, (row >> (INPUT_BITS - 1 - at)) & 1]))).join(''),
  );
  const arrival = (net, valueAt, end) => {
    if (net === 't') return 0;
    const gate = gates.get(net);
    const own = Math.round((valueAt(net) ? gate.rise : gate.fall)[end] * FEMTOSECONDS);
    return own + arrival(support(gate.function)[0], valueAt, end);
  };
  const times = [0, 1].flatMap((end) => [1, 0].map((t) => String(arrival('z', settled([['t', t]]), end))));
  return { rows, times };
}

describe.skipIf(!icarus)('random Verilog', () => {
  const starts = Array.from({ length: Math.ceil(COUNT / BATCH) }, (_, index) => index * BATCH);

  test.each(starts)('has the functions and delays that Icarus gives it, from seed %i', (start) => {
    const designs = Array.from({ length: Math.min(BATCH, COUNT - start) }, (_, at) => randomVerilog(start + at));
    const simulated = simulate(designs);
    for (const [at, design] of designs.entries()) expect(predict(design), design.text).toEqual(simulated[at]);
  });

  test('differs from Icarus once an operator or a timescale is changed', () => {
    const designs = Array.from({ length: 20 }, (_, seed) => randomVerilog(seed));
    const simulated = simulate(designs);
    const changed = (from, to) => designs.map(({ top, text }) => predict({ top, text: text.replace(from, to) }));
    const each = (results, key) => results.map((result) => result[key]);
    expect(each(changed(/ \| /g, ' & '), 'rows')).not.toEqual(each(simulated, 'rows'));
    expect(each(changed(/`timescale.*/g, ''), 'times')).not.toEqual(each(simulated, 'times'));
  });
});
