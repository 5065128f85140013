// Random legal Verilog. It knows the syntax and which widths a port accepts, and leaves the meaning to a simulator.
import { dice } from './dice.js';

/** The cells that the designs use, for a simulator; `CELLS` is the same for a library. */
export const CELL_MODELS = `
module NAND2 (output ON, input A, B); assign ON = ~(A & B); endmodule
module HALF (output S, C, input A, B); assign S = A ^ B; assign C = A & B; endmodule
`;
export const CELLS = [
  { name: 'NAND2', inputs: ['A', 'B'], outputs: { ON: '~(A & B)' } },
  { name: 'HALF', inputs: ['A', 'B'], outputs: { S: 'A ^ B', C: 'A & B' } },
];

/** The top has the inputs `i[INPUT_BITS-1:0]` and `t`. `o` is a function of `i`, and one path leads from `t` to `z`. */
export const INPUT_BITS = 4;
export const OUTPUT_BITS = 8;

const TIMES = ['1fs', '10fs', '100fs', '1ps', '10ps', '100ps', '1ns', '10ns', '100ns'];
const UNSIZED_WIDTH = 32;

class ModuleWriter {
  /** Each is `{ name, width, range, signed }`, and already has a driver. */
  nets = [];
  lines = [];
  count = 0;

  constructor(roll) {
    this.roll = roll;
  }

  shape(width) {
    const { roll } = this;
    const low = roll.below(3);
    const range = roll.chance(0.7) ? [low + width - 1, low] : [low, low + width - 1];
    return { width, range: width > 1 || roll.chance(0.2) ? range : undefined, signed: roll.chance(0.25) };
  }

  /** Some names read like a bit of a bus, or like a net inside an instance. */
  name() {
    const { roll } = this;
    const plain = `n${this.count++}`;
    const bus = this.nets.find(({ name, range }) => range && !name.startsWith('\\'));
    const odd = roll.pick([`\\u${roll.below(6)}.n${roll.below(3)} `, `\\${bus?.name}[${bus?.range[0]}] `]);
    return roll.chance(0.15) && !this.lines.some((line) => line.includes(odd)) ? odd : plain;
  }

  declare(width) {
    const net = { name: this.name(), ...this.shape(width) };
    this.lines.push(`wire ${declarationOf(net)};`);
    return net;
  }

  constant(sized) {
    const { roll } = this;
    const width = roll.between(1, 5);
    const value = roll.below(2 ** width);
    const [base, radix] = roll.pick([
      ['b', 2],
      ['o', 8],
      ['d', 10],
      ['H', 16],
    ]);
    if (!sized && roll.chance(0.6))
      return { text: roll.chance(0.7) ? `${value}` : `'${base}${value.toString(radix)}`, width: UNSIZED_WIDTH };
    const gap = roll.chance(0.1) ? ' ' : '';
    return { text: `${width}${gap}'${roll.chance(0.3) ? 's' : ''}${base}${gap}${value.toString(radix)}`, width };
  }

  reference(single) {
    const { roll } = this;
    const { name, width, range, signed } = roll.pick(this.nets);
    if (!range || (!single && roll.chance(0.5))) return { text: name, width };
    const step = Math.sign(range[1] - range[0]);
    const from = roll.below(width);
    const to = single ? from : roll.between(from, width - 1);
    const indices = from === to ? [from] : [from, to];
    const text = `${name}[${indices.map((at) => range[0] + step * at).join(':')}]`;
    // On a wider port, Icarus gives a selection of a whole signed net its sign, and Yosys does not.
    return { text, width: to - from + 1, disputed: signed && to - from + 1 === width };
  }

  /** With `sized`, every constant has a size. With `single`, every operand is one bit. */
  expression(depth, { sized = false, single = false } = {}) {
    const { roll } = this;
    if (depth === 0 || roll.chance(0.2))
      return !single && roll.chance(0.3) ? this.constant(sized) : this.reference(single);
    const part = (more) => this.expression(depth - 1, { sized, single, ...more });
    const closed = ({ text }) => `(${text})`;
    const op = roll.pick(['~', '~', '!', '&', '|', '^', '~^', '^~', '&&', '||', '?', single ? '&' : '{', 'chain']);
    const [a, b] = [part(op === '{' && { sized: true }), part(op === '{' && { sized: true })];
    const wider = Math.max(a.width, b.width);
    if (op === '~' || op === '!') return { text: op + closed(a), width: op === '~' ? a.width : 1 };
    if (op === '{') return { text: `{${a.text}, ${b.text}}`, width: a.width + b.width };
    if (op === '?') return { text: `${closed(part())} ? ${closed(a)} : ${closed(b)}`, width: wider };
    if (op !== 'chain') return { text: `${closed(a)} ${op} ${closed(b)}`, width: op[0] === op[1] ? 1 : wider };
    // Without brackets, precedence decides.
    const ops = [0, 1].map(() => roll.pick(['&', '|', '^', '~^', '&&', '||']));
    const c = part();
    const width = ops.some((each) => each[0] === each[1]) ? 1 : Math.max(wider, c.width);
    return { text: `${closed(a)} ${ops[0]} ${closed(b)} ${ops[1]} ${closed(c)}`, width };
  }

  /** A net or a constant of any width, or an expression that is no narrower than the port. */
  argument(width) {
    const value = this.expression(this.roll.below(3));
    if (value.width >= width) return value.text;
    const { text, disputed } = this.expression(0);
    return disputed ? `{${text}}` : text;
  }

  addStatement(children) {
    const { roll, lines } = this;
    const kind = roll.pick([
      'assign',
      'assign',
      'alias',
      'joined',
      'declared',
      'primitive',
      'cell',
      'module',
      'module',
    ]);
    const bit = () => this.expression(roll.below(2), { single: true }).text;
    const instance = `u${this.count++}`;
    const driven = [];
    const target = (width = roll.between(1, 5)) => {
      driven.push(this.declare(width));
      return driven.at(-1).name;
    };
    if (kind === 'alias') lines.push(`assign ${target()} = ${this.reference().text};`);
    else if (kind === 'joined') lines.push(`assign {${target()}, ${target()}} = ${this.expression(2).text};`);
    else if (kind === 'declared') {
      driven.push({ name: this.name(), ...this.shape(roll.between(1, 4)) });
      lines.push(`wire ${declarationOf(driven[0])} = ${this.expression(2).text};`);
    } else if (kind === 'primitive') {
      const type = roll.pick(['and', 'or', 'xor', 'nand', 'nor', 'xnor', 'buf', 'not']);
      const fans = type === 'buf' || type === 'not';
      const terminals = fans ? [target(1), target(1), bit()] : [target(1), bit(), bit(), bit()];
      lines.push(`${type} ${roll.chance(0.5) ? instance : ''} (${terminals.join(', ')});`);
    } else if (kind === 'cell') {
      const { name, inputs, outputs } = roll.pick(CELLS);
      const pins = [
        ...Object.keys(outputs).map((pin) => `.${pin}(${roll.chance(0.8) ? target(1) : ''})`),
        ...inputs.map((pin) => `.${pin}(${this.argument(1)})`),
      ];
      lines.push(`${name} ${instance} (${roll.shuffle(pins).join(', ')});`);
    } else if (kind === 'module' && children.length > 0) {
      const { name, inputs, output } = roll.pick(children);
      const values = [...inputs.map(({ width }) => this.argument(width)), target(output.width)];
      const named = [...inputs, output].map((port, at) => `.${port.name}(${values[at]})`);
      lines.push(`${name} ${instance} (${(roll.chance(0.5) ? values : roll.shuffle(named)).join(', ')});`);
    } else lines.push(`assign ${target()} = ${this.expression(3).text};`);
    this.nets.push(...driven);
  }

  delay() {
    const { roll } = this;
    const figure = () =>
      roll.pick([`${roll.below(20)}`, `${roll.below(20)}.${roll.below(1000)}`, `${roll.below(99)}e-1`]);
    const range = () => {
      const figures = [figure(), figure(), figure()].sort((a, b) => a - b);
      return roll.chance(0.5) ? figures.join(':') : figures[0];
    };
    return roll.pick([`#${figure()}`, `#(${range()})`, `#(${range()}, ${range()})`]);
  }

  /** One path from `t` to `z`, on which every step is a wire or has a delay. */
  addPath(children) {
    const { roll, lines } = this;
    let from = 't';
    for (let left = roll.between(1, 4); left > 0; left--) {
      const to = left === 1 ? 'z' : `p${left}`;
      if (to !== 'z') lines.push(`wire ${to};`);
      const steps = [
        `assign ${to} = ${from};`,
        `assign ${this.delay()} ${to} = ${roll.pick(['', '~'])}${from};`,
        `${roll.pick(['buf', 'not'])} ${this.delay()} (${to}, ${from});`,
        `nand ${this.delay()} (${to}, ${from}, 1'b1);`,
        ...children.map((name) => `${name} s${left} (.t(${from}), .z(${to}));`),
      ];
      lines.push(roll.pick(steps));
      from = to;
    }
  }
}

function declarationOf({ name, range, signed }) {
  return `${signed ? 'signed ' : ''}${range ? `[${range.join(':')}] ` : ''}${name}`;
}

function timescale(roll) {
  const unit = roll.between(3, TIMES.length - 1);
  const spell = (time) => (roll.chance(0.3) ? time.replace(/\d+/, '$& ') : time);
  return `\`timescale ${spell(TIMES[unit])} / ${spell(TIMES[roll.between(unit - 3, unit)])}`;
}

function writeModule(roll, name, inputs, outputs, lines) {
  const ports = [...inputs.map((net) => ['input', net]), ...outputs.map((net) => ['output', net])];
  const declarations = ports.map(([direction, net]) => `${direction} ${declarationOf(net)}`);
  const head = roll.chance(0.5)
    ? `module ${name} (${declarations.join(', ')});`
    : `module ${name} (${ports.map(([, net]) => net.name).join(', ')}); ${declarations.join('; ')};`;
  return [head, ...lines.map((line) => `  ${line}`), 'endmodule'].join('\n');
}

/** The text of a few modules, whose names start with that of the top. */
export function randomVerilog(seed) {
  const roll = dice(seed);
  const top = `case${seed}`;
  const [t, z] = [{ name: 't' }, { name: 'z' }];
  const parts = [timescale(roll)];
  const add = (...module) => parts.push(...(roll.chance(0.6) ? [timescale(roll)] : []), writeModule(roll, ...module));
  const [children, paths] = [[], []];
  for (let index = roll.below(3); index > 0; index--) {
    const logic = new ModuleWriter(roll);
    const inputs = ['a', 'b'].map((name) => ({ name, ...logic.shape(roll.between(1, 4)) }));
    const output = { name: 'y', ...logic.shape(roll.between(1, 4)) };
    logic.nets.push(...inputs);
    for (let left = roll.below(3); left > 0; left--) logic.addStatement(children);
    logic.lines.push(`assign y = ${logic.expression(2).text};`);
    add(`${top}_logic${index}`, inputs, [output], logic.lines);
    children.push({ name: `${top}_logic${index}`, inputs, output });

    const path = new ModuleWriter(roll);
    path.addPath(paths);
    add(`${top}_path${index}`, [t], [z], path.lines);
    paths.push(`${top}_path${index}`);
  }
  const writer = new ModuleWriter(roll);
  const input = { name: 'i', width: INPUT_BITS, range: [INPUT_BITS - 1, 0], signed: roll.chance(0.2) };
  writer.nets.push(input);
  for (let left = roll.between(2, 6); left > 0; left--) writer.addStatement(children);
  const latest = writer.nets.slice(-3).map(({ name }) => name);
  writer.lines.push(`assign o[${OUTPUT_BITS - 1}:3] = {${latest.join(', ')}};`);
  writer.lines.push(`assign o[2:0] = ${writer.expression(2).text};`);
  writer.addPath(paths);
  add(top, [input, t], [{ name: 'o', range: [OUTPUT_BITS - 1, 0] }, z], writer.lines);
  return { top, text: `${parts.join('\n')}\n` };
}
