import { evaluate } from 'rubato-eda/model';
import { expect, test } from 'vitest';
import { readGenlib } from '../../../../plugins/formats/genlib/read.ts';
import { readLiberty } from '../../../../plugins/formats/liberty/read.ts';
import { readYamlLibrary } from '../../../../plugins/stages/library/yaml.ts';
import { dice } from '../../../oracle/dice.js';
import { cases } from '../../../support/cases.js';

const liberty = (cell) => ({ name: 'a.lib', text: `library (x) { cell (X) { ${cell} } }` });

test('a range is rounded to the nearest whole numbers that hold it, in every format', () => {
  for (let seed = 1; seed <= cases(400); seed++) {
    const { between, pick } = dice(seed);
    const [digits, places] = [between(1, 300), pick([0, 1, 2, 2, 3, 12])];
    const [scale, percent] = [pick([1, 10, 100, 250]), pick([0, 10, 30, 35, 100])];
    const [delay, timing] = [(digits / 10 ** places).toFixed(places), { scale, spread: percent / 100 }];
    const unit = 100n * 10n ** BigInt(places);
    const [least, most] = [100 - percent, 100 + percent].map((share) => BigInt(digits * scale * share));
    const table = `timing () { cell_rise (scalar) { values ("${delay}"); } }`;
    const libraries = [
      readGenlib({ name: 'a.genlib', text: `GATE X 1 Y=A; PIN * NONINV 1 9 ${delay} 0 1 0` }, timing),
      readYamlLibrary({ name: 'a.yaml', text: `cells: [{ name: X, area: 1, function: A, rise: ${delay} }]` }, timing),
      readLiberty(
        liberty(`pin (A) { direction : input; } pin (Y) { direction : output; function : A; ${table} }`),
        timing,
      ),
    ];
    for (const { library } of libraries)
      expect(library.cells[0].outputs[0].rise, `seed ${seed}`).toEqual(
        [least / unit, (most + unit - 1n) / unit].map(Number),
      );
  }
});

const CONTROLS = {
  A: ({ A }) => A,
  '!B': ({ B }) => !B,
  C: ({ C }) => C,
  'A & B': ({ A, B }) => A && B,
  '!A & !B': ({ A, B }) => !A && !B,
  'C + D': ({ C, D }) => C || D,
  D: ({ D }) => D,
};

/** The next values of a latch's two variables, by the table of the standard. Undefined is unknown. */
function nextOfLatch({ clear, preset, enable, data_in, clear_preset_var1, clear_preset_var2 }, inputs, state) {
  const on = (control) => control !== undefined && CONTROLS[control](inputs);
  if (on(clear) && on(preset))
    return [clear_preset_var1, clear_preset_var2].map((word, at) => ({ L: false, H: true, N: state[at] })[word]);
  if (on(clear) || on(preset)) return [on(preset), on(clear)];
  return on(enable) ? [on(data_in), !on(data_in)] : state;
}

test('each output of a latch follows the standard, and the cell is left out if one may be unknown', () => {
  const rows = Array.from({ length: 32 }, (_, row) => [0, 1, 2, 3, 4].map((bit) => Boolean((row >> bit) & 1)));
  for (let seed = 1; seed <= cases(400); seed++) {
    const { pick, chance, below } = dice(seed);
    const some = (names, values) => (chance(0.8) ? names.map((name) => [name, pick(values)]) : []);
    const attributes = [
      ...[['clear'], ['preset'], ['enable', 'data_in']].flatMap((names) => some(names, Object.keys(CONTROLS))),
      ...[['clear_preset_var1'], ['clear_preset_var2']].flatMap((names) => some(names, [...'LLHHNTX'])),
    ];
    const outputs = ['Q', 'Z'].slice(below(2)).map((pin) => ({ pin, shows: below(2), inverted: chance(0.3) }));
    const source = liberty(`pin (A, B, C, D) { direction : input; }
      latch (S0, S1) { ${attributes.map(([name, value]) => `${name} : "${value}";`).join(' ')} }
      ${outputs.map(({ pin, shows, inverted }) => `pin (${pin}) { direction : output; function : "${inverted ? '!' : ''}S${shows}"; }`).join('\n')}`);
    const [cell] = readLiberty(source, {}).library.cells;
    const shown = (state) =>
      outputs.map(({ shows, inverted }) => (state[shows] === undefined ? undefined : state[shows] !== inverted));
    const steps = rows.map(([A, B, C, D, held]) => {
      const [inputs, state] = [{ A, B, C, D }, [held, !held]];
      const pins = { ...inputs, ...Object.fromEntries(outputs.map(({ pin }, at) => [pin, shown(state)[at]])) };
      return { pins, next: shown(nextOfLatch(Object.fromEntries(attributes), inputs, state)) };
    });
    const wanted = steps.map(({ next }) => next);
    const read =
      cell &&
      steps.map(({ pins }) => cell.outputs.map((each) => evaluate(each.function, (pin) => Number(pins[pin])) === 1));
    expect(read, source.text).toEqual(wanted.flat().includes(undefined) ? undefined : wanted);
  }
});
