// A small Liberty library whose tables are made up from a seed, and random circuits of its cells.
import { dice } from '../oracle/dice.js';

const SLEWS = [0.01, 0.1, 0.5, 2];
const LOADS = [0.001, 0.01, 0.05, 0.3];
const CELLS = [
  ['INV', ['A'], '!A', 'negative_unate'],
  ['BUF', ['A'], 'A', 'positive_unate'],
  ['NAND2', ['A', 'B'], '!(A&B)', 'negative_unate'],
  ['NOR2', ['A', 'B'], '!(A|B)', 'negative_unate'],
  ['AO21', ['A', 'B', 'C'], '(A&B)|C', 'positive_unate'],
];

/** `slowness` scales every time, as a corner does. The tables are curved, and differ for each pin and edge. */
export function tableLibrary(seed, { slowness = 1, maxSlew = 3 } = {}) {
  const roll = dice(seed);
  const table = (type) => {
    const [base, perSlew, perLoad] = [roll.between(20, 60) / 1000, roll.between(5, 30) / 100, roll.between(2, 6)];
    const at = (slew, load) =>
      (slowness * (base + perSlew * slew + perLoad * load + Math.sqrt(slew * load) / 4)).toFixed(5);
    return `${type} (grid) { values (${SLEWS.map((slew) => `"${LOADS.map((load) => at(slew, load)).join(', ')}"`).join(', ')}); }`;
  };
  const cells = CELLS.map(([name, inputs, text, sense]) => {
    const load = () => roll.between(15, 40) / 10_000;
    const pins = inputs.map(
      (pin) => `pin (${pin}) { direction : input; rise_capacitance : ${load()}; fall_capacitance : ${load()}; }`,
    );
    const tables = () => ['cell_rise', 'cell_fall', 'rise_transition', 'fall_transition'].map(table).join('\n');
    const arcs = inputs.map((pin) => `timing () { related_pin : "${pin}"; timing_sense : ${sense};\n${tables()} }`);
    return `cell (${name}) { area : ${1 + inputs.length};\n${pins.join('\n')}\npin (Y) { direction : output; function : "${text}";\n${arcs.join('\n')} } }`;
  });
  const thresholds = ['rise', 'fall'].flatMap((edge) => [
    ...['input', 'output'].map((side) => `${side}_threshold_pct_${edge} : 50;`),
    `slew_lower_threshold_pct_${edge} : 20; slew_upper_threshold_pct_${edge} : 80;`,
  ]);
  return `library (made_up) { delay_model : table_lookup; time_unit : "1ns"; capacitive_load_unit (1, pf);
default_max_transition : ${maxSlew};
${thresholds.join('\n')}
lu_table_template (grid) { variable_1 : input_net_transition; variable_2 : total_output_net_capacitance;
index_1 ("${SLEWS.join(', ')}"); index_2 ("${LOADS.join(', ')}"); }
${cells.join('\n')}
}
`;
}

/** Without loops, since a timing tool would cut those. Instance `uN` drives the net `nN`, and the last one is the port y. */
export function randomCircuit(seed, size) {
  const roll = dice(seed);
  const nets = ['a', 'b'];
  const instances = Array.from({ length: size }, (_, at) => {
    const [cell, inputs] = roll.pick(CELLS);
    const wired = inputs.map((pin) => `.${pin}(${roll.pick(nets)})`);
    nets.push(at === size - 1 ? 'y' : `n${at}`);
    return `${cell} u${at} (${wired.join(', ')}, .Y(${nets.at(-1)}));`;
  });
  return `module top (a, b, y);\ninput a, b;\noutput y;\nwire ${nets.slice(2, -1).join(', ')};\n${instances.join('\n')}\nendmodule\n`;
}
