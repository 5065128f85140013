// A small Liberty library of made-up cells, in two drive strengths.

/** `drive` divides the effect of the load, and multiplies what the output may carry. */
function cell(name, area, text, drive, slowness) {
  const inputs = [...new Set(text.match(/[A-D]/g))];
  const table = (kind, base) => {
    const row = `"${base * slowness}, ${(base + 2 / drive) * slowness}"`;
    return `${kind} (grid) { values (${row}, ${row}); }`;
  };
  const tables = [
    ...['cell_rise', 'cell_fall'].map((kind) => table(kind, 0.05)),
    ...['rise_transition', 'fall_transition'].map((kind) => table(kind, 0.02)),
  ];
  const arcs = inputs.map((pin) => `timing () { related_pin : "${pin}"; ${tables.join(' ')} }`);
  return `cell (${name}) { area : ${area};
    ${inputs.map((pin) => `pin (${pin}) { direction : input; capacitance : 0.002; }`).join(' ')}
    pin (Y) { direction : output; function : "${text}"; max_capacitance : ${0.05 * drive}; ${arcs.join(' ')} } }`;
}

const CELLS = [
  ['inv1', 1, '!A', 1],
  ['inv4', 2.5, '!A', 4],
  ['buf1', 2, 'A', 1],
  ['buf8', 5, 'A', 8],
  ['nand2', 2, '!(A & B)', 1],
  ['nor2', 2, '!(A | B)', 1],
];

export function smallLiberty({ name = 'small', slowness = 1, more = [] } = {}) {
  return `library (${name}) { time_unit : "1ns"; capacitive_load_unit (1, pf); delay_model : table_lookup;
    lu_table_template (grid) { variable_1 : input_net_transition; variable_2 : total_output_net_capacitance;
      index_1 ("0, 1"); index_2 ("0, 1"); }
    ${[...CELLS, ...more].map(([own, area, text, drive = 1]) => cell(own, area, text, drive, slowness)).join('\n')} }`;
}
