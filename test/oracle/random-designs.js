// A random design is a small specification with complete state coding, covers read off its untimed states, and a
// careless mapping of those. Whether it works is then up to the delays, and to a fault put in now and then.
import { dice, junction, literal } from './dice.js';
import { exploreNet } from './explore-net.js';
import { holds } from './logic.js';
import { addCycle, addDetour, addTransition, connect, randomWord } from './random-nets.js';

const FREE = [0, Infinity];

function randomSpec(roll, name, size) {
  const more = Array.from({ length: roll.between(0, size - 2) }, () => roll.pick(['input', 'output', 'internal']));
  const net = randomWord(roll, name, ['input', 'output', ...more], +roll.chance(0.2));
  const word = [...net.transitions];
  for (const signal of net.signals.keys())
    addCycle(
      net,
      word.filter((each) => each.signal === signal),
    );
  const skipped = word.filter((each) => each.signal >= 0 && roll.chance(0.2));
  addCycle(
    net,
    word.filter((each) => !skipped.includes(each)),
  );
  if (skipped.length > 0)
    addCycle(
      net,
      word.filter((each) => skipped.includes(each) || roll.chance(0.6)),
    );
  if (roll.chance(0.25)) {
    const { place } = roll.pick(word.filter(({ signal }) => signal === 0)).rules.at(-1);
    const request =
      net.signals.push({ name: 'r', kind: 'input', initial: 0 }, { name: 's', kind: 'output', initial: 0 }) - 2;
    addDetour(
      net,
      place,
      [...'+-'].flatMap((edge) => [request, request + 1].map((signal) => [signal, edge])),
    );
  }
  return net;
}

/** For each driven signal, the codes in which it rises, stays high, falls and stays low; none without complete coding. */
function regionsOf(net) {
  const { states, excited, findings } = exploreNet(net);
  if (findings.length > 0) return undefined;
  const regions = new Map();
  for (const { name } of net.signals.filter(({ kind }) => kind !== 'input')) {
    const [region, moves] = [{ rise: [], high: [], fall: [], low: [] }, new Map()];
    for (const key of states) {
      const code = key.split(' | ')[0];
      const [high, moving] = [new Set(code.split(' ')), excited.get(key).includes(name)];
      if (moves.get(code) === !moving) return undefined;
      moves.set(code, moving);
      region[high.has(name) ? (moving ? 'fall' : 'high') : moving ? 'rise' : 'low'].push((wire) => +high.has(wire));
    }
    regions.set(name, region);
  }
  return regions;
}

function cover(roll, net, on, off) {
  const cubes = [];
  for (const read of on) {
    if (cubes.some((cube) => holds(cube, read))) continue;
    let literals = net.signals.map(({ name }) => literal(name, read(name)));
    for (const dropped of roll.shuffle(literals)) {
      const rest = literals.filter((each) => each !== dropped);
      if (!off.some((code) => holds(junction('and', rest), code))) literals = rest;
    }
    cubes.push(junction('and', literals));
  }
  return junction('or', cubes);
}

/** Gates for every driven signal, with each part of a formula cut out as a gate with the probability `split`. */
function mapToGates(roll, net, regions, split) {
  const values = new Map(net.signals.map(({ name, initial }) => [name, initial]));
  const gates = [];
  const shared = new Map();
  const cut = (formula, instant) => {
    const key = JSON.stringify(formula);
    if (!shared.has(key)) {
      const output = `n${gates.length}`;
      values.set(output, +holds(formula, (name) => values.get(name)));
      gates.push({ output, function: formula, initial: values.get(output), ...(instant && { instant }) });
      shared.set(key, output);
    }
    return shared.get(key);
  };
  const decompose = (formula, root) => {
    if (formula.op === 'const') return formula;
    const whole = formula.args ? { ...formula, args: formula.args.map((arg) => decompose(arg, false)) } : formula;
    if (root || !roll.chance(formula.op === 'var' ? split / 5 : split)) return whole;
    if (whole.args && roll.chance(0.4)) return literal(cut({ op: 'not', arg: whole }), 0);
    return literal(cut(whole, formula.op === 'not' && roll.chance(0.25)), 1);
  };
  for (const [output, { rise, high, fall, low }] of regions) {
    const part = (on, off) => decompose(cover(roll, net, on, off), roll.chance(0.6));
    const behaviour = roll.chance(0.5)
      ? { set: part(rise, [...fall, ...low]), reset: part(fall, [...rise, ...high]) }
      : { function: part([...rise, ...high], [...fall, ...low]) };
    gates.push({ output, ...behaviour, initial: values.get(output) });
  }
  return gates;
}

/** Two clients of a mutex. */
function arbiter(roll, name) {
  const signal = (label, kind) => ({ name: label, kind, initial: 0 });
  const signals = [signal('a', 'input'), signal('b', 'input'), signal('c', 'output'), signal('d', 'output')];
  const spec = { name, signals, places: [{ name: 'idle', marked: true }], transitions: [] };
  const buffered = roll.chance(0.5);
  const grants = buffered ? ['g0', 'g1'] : ['c', 'd'];
  const mutex = roll.chance(0.85) && { mutex: 'm' };
  const gates = [0, 1].flatMap((side) => {
    const cycle = [...'+-'].flatMap((edge) => [side, side + 2].map((index) => addTransition(spec, index, edge)));
    addCycle(spec, cycle);
    cycle[1].rules.push({ place: 0, delay: FREE });
    cycle[roll.pick([2, 3])].post.push(0);
    const request = junction('and', [literal(signals[side].name, 1), literal(grants[1 - side], 0)]);
    const buffer = { output: signals[side + 2].name, function: literal(grants[side], 1), initial: 0 };
    return [{ output: grants[side], function: request, initial: 0, ...mutex }, ...(buffered ? [buffer] : [])];
  });
  return { spec, gates };
}

function synthesised(roll, name, { signals, split }) {
  for (;;) {
    const spec = randomSpec(roll, name, signals);
    const regions = regionsOf(spec);
    if (!regions || (spec.signals.length === 2 && roll.chance(0.9))) continue;
    const gates = mapToGates(roll, spec, regions, roll.pick(split));
    // The circuit's state signal need not be the specification's: that one is then silent, or a dummy.
    for (const [index, signal] of spec.signals.entries()) {
      if (signal.kind !== 'internal' || roll.chance(0.4)) continue;
      signal.name = `hidden_${signal.name}`;
      const dummy = roll.chance(0.5);
      for (const each of spec.transitions.filter((transition) => transition.signal === index)) {
        Object.assign(each, { name: `hidden_${each.name}` }, dummy && { signal: -1, edge: '~' });
      }
    }
    return { spec, gates };
  }
}

/** A module that copies one wire to another, in place of the end of a gate. */
function bufferModule(gate, delay) {
  const inner = `${gate.output}_inner`;
  const signals = [inner, gate.output].map((name, index) => ({
    name,
    kind: index ? 'output' : 'input',
    initial: gate.initial,
  }));
  const net = { name: `${gate.output}_buffer`, signals, places: [], transitions: [] };
  const cycle = [...(gate.initial ? '-+' : '+-')].flatMap((edge) =>
    [0, 1].map((index) => addTransition(net, index, edge)),
  );
  cycle.forEach((from, index) => {
    connect(net, from, cycle[(index + 1) % 4], index === 3, index % 2 ? {} : { delay });
  });
  gate.output = inner;
  return net;
}

function addFault(roll, spec, gates) {
  const gate = roll.pick(gates.filter(({ instant }) => !instant));
  const field = gate.function ? 'function' : roll.pick(['set', 'reset']);
  const other = literal(roll.pick([spec.signals[0].name, ...gates.map(({ output }) => output)]), roll.between(0, 1));
  if (roll.chance(0.2)) gate.initial ^= 1;
  else gate[field] = junction(roll.pick(['and', 'or', 'xor']), [gate[field], other]);
}

/**
 * `{ design, options }`, of which about half pass. `signals` is their greatest number outside a choice, and `split`
 * lists how finely gates may be decomposed. The other options are probabilities.
 */
export function randomDesign(seed, settings = {}) {
  const { signals = 4, split = [0, 0.4, 0.8, 1], faults = 0.12, mutexes = 0.06, modules = 0.1 } = settings;
  const { assumptions = 0.2, outputBounds = 0.1, separations = 0.1, timed = 0.85 } = settings;
  const roll = dice(seed);
  const name = `design${seed}`;
  const { spec, gates } = roll.chance(mutexes) ? arbiter(roll, name) : synthesised(roll, name, { signals, split });
  const hasDelays = roll.chance(timed);
  const range = (least, most, spread) => {
    const lower = roll.between(least, most);
    return hasDelays ? [lower, roll.chance(0.04) ? Infinity : lower + roll.between(0, spread)] : FREE;
  };

  const pace = roll.pick([0, 2, 4, 6, 9]);
  for (const { signal, rules } of spec.transitions) {
    const kind = spec.signals[signal]?.kind;
    const common = kind === 'input' ? range(pace, pace + 1, 3) : kind === 'output' ? range(0, 1, 8) : range(0, 1, 1);
    const delay = kind === 'input' && roll.chance(0.3) ? [common[0], Infinity] : common;
    for (const rule of rules) rule.delay = roll.chance(0.08) ? range(0, pace, 2) : delay;
  }
  for (const gate of gates) {
    const slow = +(!gate.output.startsWith('n') && roll.chance(0.5));
    gate.rise = gate.instant ? [0, 0] : range(+roll.chance(0.85), 1 + 2 * slow, 1);
    gate.fall = gate.instant || roll.chance(0.7) ? gate.rise : range(0, 2, 1);
  }
  if (roll.chance(faults)) addFault(roll, spec, gates);

  const named = (kind) => spec.signals.filter((signal) => signal.kind === kind).map((signal) => signal.name);
  const inputs = spec.transitions.filter(({ signal }) => spec.signals[signal]?.kind === 'input');
  const narrowed = roll.chance(assumptions) ? inputs.filter(() => roll.chance(0.6)) : [];
  const environment = narrowed.map(({ name: transition, rules }) => {
    const lower = Math.max(...rules.map(({ delay }) => delay[0]));
    const upper = roll.pick([Math.min, Math.min, Math.max])(...rules.map(({ delay }) => delay[1]));
    return { transition, delay: [Math.min(lower + roll.between(0, 4), upper), upper + roll.chance(0.03)] };
  });
  const design = { spec, netlist: { name, inputs: named('input'), outputs: named('output'), gates, environment } };
  if (roll.chance(modules)) {
    design.modules = [bufferModule(roll.pick(gates.filter(({ instant }) => !instant)), range(0, 1, 1))];
  }

  const options = { glitches: roll.chance(0.3) ? 'outputs' : 'any' };
  if (roll.chance(outputBounds)) options.outputBounds = true;
  if (roll.chance(separations)) {
    const edge = () => roll.pick([...named('input'), ...named('output')]) + roll.pick(['+', '-']);
    options.separations = [
      { from: edge(), to: edge(), within: [roll.between(0, 3), roll.pick([6, 15, 30, Infinity])] },
    ];
  }
  return { design, options };
}
