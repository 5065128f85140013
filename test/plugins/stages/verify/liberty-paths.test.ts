import { expect, test } from 'vitest';
import { passing, runOnNetlist } from '../../../support/flows.js';

const SPEC = '.inputs r\n.outputs g\n.graph\nr+ g+\ng+ r-\nr- g-\ng- r+\n.marking { <g-,r+> }\n.end\n';
const FLOW = { extends: 'verify', stages: { emit: { after: 'verify' } } };

const arc = (from, time) =>
  `timing () { related_pin: "${from}"; cell_rise (scalar) { values ("${time}"); } cell_fall (scalar) { values ("${time}"); } }`;
const output = (name, text, ...arcs) => `pin (${name}) { direction: output; function: "${text}"; ${arcs.join(' ')} }`;

test.each([
  ['its own arcs', [output('Y', 'A & B', arc('A', 0.2), arc('B', 0.3))], [20, 30]],
  [
    'an arc from another output',
    [output('N', '!(A & B)', arc('A B', 0.5)), output('Y', 'A & B', arc('N', 0.1))],
    [60, 60],
  ],
  [
    'both',
    [output('N', '!(A & B)', arc('B', 0.5), arc('A', 0.4)), output('Y', 'A & B', arc('N', 0.1), arc('A', 0.2))],
    [20, 60],
  ],
  ['no arc for one input', [output('Y', 'A & B', arc('A', 0.2))], [0, null]],
])("a Liberty output's delay covers every path from the inputs, with %s", async (_, outputs, rise) => {
  const cell = `cell (PART) { area: 1; pin (A, B) { direction: input; } ${outputs.join(' ')} }`;
  const files = {
    'c.v': 'module c (input r, output g); PART u (.A(r), .B(r), .Y(g)); endmodule',
    'l.lib': `library (l) { time_unit: "1ns"; ${cell} }`,
  };
  const outcome = await passing(runOnNetlist(FLOW, SPEC, files, { 'library.use': 'l.lib', 'library.spread': 0 }));
  expect(JSON.parse(outcome.files['netlist.json']).gates.find((gate) => gate.output === 'g').rise).toEqual(rise);
});

test.each([100, 10])("the SDC has the library's own times at a scale of %i", async (scale) => {
  const cell = `cell (PART) { area: 1; pin (A) { direction: input; } ${output('Y', 'A', arc('A', 0.2))} }`;
  const files = {
    'c.v': 'module c (input r, output g); PART u (.A(r), .Y(g)); endmodule',
    'l.lib': `library (l) { time_unit: "1ns"; ${cell} }`,
  };
  const set = { 'library.use': 'l.lib', 'library.spread': 0, 'library.scale': scale };
  const outcome = await passing(runOnNetlist('constrain', SPEC, files, set));
  expect(outcome.files['constraints.sdc']).toMatch(/^set_max_delay 0\.2 /m);
});
