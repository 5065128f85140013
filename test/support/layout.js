// Small circuits as they come back from layout.
import { run } from './flows.js';
import { example } from './project.js';
import { BUFFER, gate, netlistOf, pluginOf } from './tiny.js';

/** It works as long as b rises within 25, the time from a- to c-. */
export const RACE = example('race/race.g');
export const RACE_GATES = [gate('b', '~a', [10, 20]), gate('d', 'b | c', [1, 2])];

export const signOff = (spec, gates, set = {}, more = {}) =>
  run('signoff', spec, set, { files: netlistOf(gates), netlist: 'n.json', ...more });

/** A verifier that passes the first design, and reaches its limit on every other. */
export function limitedAfterOneProof() {
  let asked = 0;
  const verdict = { exact: true, method: 'a stand-in', findings: [], states: 1, reason: 'too many states' };
  const verify = () => ({ ...verdict, status: asked++ === 0 ? 'pass' : 'limit' });
  const engine = { name: 'limited', summary: '', load: () => ({ verify }) };
  return {
    plugins: [pluginOf((registry) => registry.engine('verifier', engine))],
    set: { 'engines.verifier': 'limited' },
  };
}

/** A buffer that takes `base` ns, and 1 ns more for each pF, beside a diode of 0.25 pF and a filler. */
export const liberty = (base = 0.1, limit = 10) => `library (tiny) {
  time_unit : "1ns"; capacitive_load_unit (1, pf);
  lu_table_template (by_load) { variable_1 : total_output_net_capacitance; index_1 ("0, 1"); }
  cell (BUF) { area : 1; pg_pin (RAIL) { pg_type : primary_power; }
    pin (A) { direction : input; capacitance : 0; }
    pin (Y) { direction : output; function : "A"; max_capacitance : ${limit};
      timing () { related_pin : "A"; timing_sense : positive_unate;
        cell_rise (by_load) { values ("${base}, ${base + 1}"); } cell_fall (by_load) { values ("${base}, ${base + 1}"); } } } }
  cell (DIODE) { area : 1; pin (A) { direction : input; capacitance : 0.25; } }
  cell (FILL) { area : 1; }
}`;

/** Options under which a delay on that library is exactly what its table gives, in units of 10 ps. */
export const EXACT = {
  'library.use': 'tiny.lib',
  'library.load': 0,
  'library.wire': 0,
  'library.slew': 0,
  'library.spread': 0,
};

export const moduleOf = (body, more = '') => `module top (input a, ${more}output b);\n${body}\nendmodule\n`;

export const onLayout = (flow, spec, verilog, set = {}, files = {}) =>
  run(flow, spec, set, { files: { 'n.v': verilog, 'tiny.lib': liberty(), ...files }, netlist: 'n.v' });

export const spefOf = (nets, head = '*C_UNIT 1 PF') => `*SPEF "IEEE 1481-1999"\n${head}\n${nets}\n`;
export const sdfCell = (type, instance, delays) =>
  `(CELL (CELLTYPE "${type}") (INSTANCE ${instance}) (DELAY (ABSOLUTE ${delays})))`;
export const sdfOf = (cells, head = '(DIVIDER /) (TIMESCALE 10ps)') => `(DELAYFILE ${head}\n${cells})\n`;

/** Verifies a circuit from a to b with files of layout, each under the option that its extension names. */
export const annotated = (files, body = 'BUF u (.A(a), .Y(b));', set = {}) => {
  const options = Object.keys(files).flatMap((name) =>
    name.endsWith('.lib') ? [] : [[`netlist.${name.split('.')[1]}`, name]],
  );
  return onLayout(
    'verify',
    BUFFER,
    moduleOf(body),
    { ...EXACT, ...MEASURE, ...Object.fromEntries(options), ...set },
    files,
  );
};

/** What `verify.measure` reports, at each corner. */
export const measured = ({ diagnostics }) =>
  diagnostics
    .filter(({ code }) => code === 'verify.separation')
    .map(({ message }) => JSON.parse(/\[.*\]/.exec(message)[0]));
export const MEASURE = { 'verify.measure': [{ from: 'a+', to: 'b+' }] };
