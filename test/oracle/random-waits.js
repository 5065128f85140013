// Random circuits around a WAIT: right ones, and ones with a pulse where no element is made for it.
import { dice } from './dice.js';

const name = (text) => ({ op: 'var', name: text });
const literal = (text, value) => (value ? name(text) : { op: 'not', arg: name(text) });

/** `{ design, options }`. The input `s` switches freely, and `c` asks `o` to wait for one of its levels. */
export function randomWait(seed) {
  const roll = dice(seed);
  const level = roll.pick([0, 1]);
  const isTimed = roll.chance(0.7);
  const range = (most) => {
    const lower = roll.between(0, most);
    return isTimed ? [lower, roll.chance(0.15) ? Infinity : lower + roll.between(1, 3)] : [0, Infinity];
  };
  const signals = [
    { name: 'c', kind: 'input', initial: 0 },
    { name: 's', kind: 'input', initial: 1 - level },
    { name: 'o', kind: 'output', initial: 0 },
  ];
  const places = Array.from({ length: 6 }, (_, at) => ({ name: `p${at}`, marked: at === 0 || at === 4 }));
  const transitions = [];
  const add = (label, pre, post) => {
    const signal = 'cso'.indexOf(label[0]);
    const delay = label[0] === 'o' ? [0, Infinity] : range(4);
    transitions.push({ name: label, signal, edge: label[1], rules: pre.map((place) => ({ place, delay })), post });
  };
  // A loose specification lets the output rise at any level, so that only a hazard can fail it.
  const sensed = roll.chance(0.5) ? [5] : [];
  add('c+', [0], [1]);
  add('o+', [1, ...sensed], [2, ...sensed]);
  add('c-', [2], [3]);
  add('o-', [3], [0]);
  add(level ? 's+' : 's-', [4], [5]);
  add(level ? 's-' : 's+', [5], [4]);
  if (roll.chance(0.2)) add('c-/1', [1], [0]);

  const gates = [];
  const buffered = (input, initial, chance) => {
    if (!roll.chance(chance)) return input;
    gates.push({ output: `${input}_late`, function: name(input), initial, rise: range(1), fall: range(1) });
    return `${input}_late`;
  };
  const pins = [name(buffered('c', 0, 0.3)), literal(buffered('s', 1 - level, 0.15), level)];
  const [control, sense] = roll.chance(0.1) ? pins.toReversed() : pins;
  const behaviour = roll.chance(0.5)
    ? { function: { op: 'and', args: [control, { op: 'or', args: [sense, name('o')] }] } }
    : { set: { op: 'and', args: [control, sense] }, reset: { op: 'not', arg: control } };
  gates.push({ output: 'o', ...behaviour, initial: 0, rise: range(2), fall: range(2), wait: roll.chance(0.85) });
  const spec = { name: `wait${seed}`, signals, places, transitions };
  const netlist = { name: spec.name, inputs: ['c', 's'], outputs: ['o'], gates, environment: [] };
  return { design: { spec, netlist }, options: {} };
}
