// Shapes that the plain random designs lack, each made by changing such a design or built for its own sake.
import { dice, junction, literal } from './dice.js';
import { exploreNet } from './explore-net.js';
import { formulasOf, namesIn } from './logic.js';
import { randomDesign } from './random-designs.js';
import { addCycle, addDetour, addTransition, connect } from './random-nets.js';

const FREE = [0, Infinity];

const addSignal = (net, name, kind, initial = 0) => net.signals.push({ name, kind, initial }) - 1;
const namesOf = (net, kind) => net.signals.filter((signal) => signal.kind === kind).map(({ name }) => name);
const consumersOf = (net, place) => net.transitions.filter(({ rules }) => rules.some((rule) => rule.place === place));

function range(roll, least, most, spread) {
  const lower = roll.between(least, most);
  return [lower, lower + roll.between(0, spread)];
}

function netlistOf(spec, gates) {
  return { name: spec.name, inputs: namesOf(spec, 'input'), outputs: namesOf(spec, 'output'), gates, environment: [] };
}

/** Puts a dummy, or the toggle of a new hidden signal, between a rule and its place. */
function addSilentStep(net, rule, delay, hidden) {
  const step = addTransition(net, hidden ? addSignal(net, `h${net.signals.length}`, 'internal') : -1, '~');
  step.rules.push({ place: rule.place, delay });
  rule.place = net.places.push({ name: `p${net.places.length}`, marked: false }) - 1;
  step.post.push(rule.place);
}

/** An input that pulses by itself. */
function addPulse(net, name, high, low) {
  const signal = addSignal(net, name, 'input');
  const [rise, fall] = [...'+-'].map((edge) => addTransition(net, signal, edge));
  connect(net, rise, fall, false, { delay: high });
  return connect(net, fall, rise, true, { delay: low });
}

const CHANGES = [
  function silentSteps(roll, { spec }) {
    for (let count = roll.between(1, 3); count > 0; count--) {
      const rule = roll.pick(roll.pick(spec.transitions).rules);
      addSilentStep(spec, rule, roll.chance(0.2) ? FREE : range(roll, 0, 3, 2), roll.chance(0.2));
    }
  },
  function unequalJoins(roll, { spec, netlist }) {
    const free = spec.transitions.filter(({ name }) => netlist.environment.every((each) => each.transition !== name));
    for (const { rules } of free) if (rules.length > 1) roll.pick(rules).delay = range(roll, 0, 6, 3);
  },
  function idleLoop(roll, { spec }) {
    const place = roll.chance(0.5)
      ? roll.below(spec.places.length)
      : spec.places.push({ name: `p${spec.places.length}`, marked: true }) - 1;
    const first = spec.transitions.length;
    addDetour(spec, place, Array(roll.between(1, 2)).fill([-1, '~']));
    for (const { rules } of spec.transitions.slice(first)) rules[0].delay = range(roll, 0, 1, 1);
  },
  function noDelays(roll, { spec, netlist }) {
    netlist.environment = [];
    for (const { rules } of spec.transitions) if (roll.chance(0.9)) for (const rule of rules) rule.delay = [0, 0];
    for (const gate of netlist.gates) if (roll.chance(0.8)) gate.rise = gate.fall = [0, 0];
  },
  function excitedStart(roll, { netlist: { gates } }) {
    const gate = roll.pick(gates.filter(({ instant }) => !instant));
    const field = gate.function ? 'function' : 'set';
    const delay = range(roll, 0, 3, 2);
    const [output, op] = [`start${gates.length}`, roll.pick(['and', 'or'])];
    const settled = { op: 'const', value: +(op === 'and') };
    gates.splice(roll.below(gates.length), 0, {
      output,
      function: settled,
      initial: 1 - settled.value,
      rise: delay,
      fall: delay,
    });
    gate[field] = junction(op, [gate[field], literal(output, 1)]);
  },
];

/** A random design with timed silent steps, unequal joins, idle loops, zero delays, or gates that start excited. */
export function randomWideDesign(seed) {
  const { design, options } = randomDesign(seed, { faults: 0.03, outputBounds: 0.25, assumptions: 0.3 });
  const roll = dice(~seed);
  const [first, ...others] = CHANGES;
  for (const change of others) if (roll.chance(0.2)) change(roll, design);
  if (roll.chance(0.7)) first(roll, design);
  return { design, options };
}

/** Two pulses of one period, whose phase is chosen at the start, and an output that needs them to meet. */
export function randomPhases(seed, shortest = 1) {
  const roll = dice(seed);
  const spec = { name: `phases${seed}`, signals: [], places: [], transitions: [] };
  const period = roll.between(5, 8) + 2 * (shortest - 1);
  const [, rest] = ['a', 'b'].map((name) => {
    const high = roll.between(shortest, shortest + 1);
    return addPulse(spec, name, [high, high], [period - high, period - high + roll.chance(0.1)]);
  });
  spec.places[rest].marked = false;
  const start = spec.places.push({ name: 'start', marked: true }) - 1;
  for (let count = roll.between(1, 2); count > 0; count--) {
    const [choice, wait] = [0, 1].map(() => addTransition(spec, -1, '~'));
    choice.rules.push({ place: start, delay: [0, 0] });
    connect(spec, choice, wait, false, { delay: range(roll, 0, period, 2) });
    wait.post.push(rest);
  }
  const output = addSignal(spec, 'x', 'output');
  const owed = spec.places.push({ name: 'owed', marked: true }) - 1;
  addTransition(spec, output, '+').rules.push({ place: owed, delay: FREE });
  const meet = junction('and', [literal('a', 1), literal('b', +roll.chance(0.8))]);
  const delay = range(roll, 0, 1, 1);
  const gates = [
    { output: 'n', function: junction('or', [meet, literal('n', 1)]), initial: 0, rise: delay, fall: delay },
    { output: 'x', function: literal('n', 1), initial: 0, rise: [1, 2], fall: [1, 2] },
  ];
  return { design: { spec, netlist: netlistOf(spec, gates) }, options: { glitches: 'outputs', parts: 2 } };
}

/** The same design, with part of the delay of some inputs moved to a dummy before them. */
export function withWaitingDummies(seed, design) {
  const roll = dice(~seed);
  const spec = structuredClone(design.spec);
  for (const { signal, rules } of spec.transitions.slice()) {
    if (spec.signals[signal]?.kind !== 'input') continue;
    for (const rule of rules.filter(({ place }) => consumersOf(spec, place).length === 1)) {
      const wait = roll.between(0, rule.delay[0]);
      if (wait === 0) continue;
      rule.delay = rule.delay.map((time) => time - wait);
      addSilentStep(spec, rule, [wait, wait], false);
    }
  }
  return { ...design, spec };
}

/** A net without delays as a state graph: a place for each state, and a transition for each edge. */
export function stateGraphOf(net) {
  const { states, edges, initial } = exploreNet(net);
  const places = states.map((state, index) => ({ name: `s${index}`, marked: state === initial }));
  const graph = { name: net.name, signals: net.signals, places, transitions: [] };
  for (const text of edges) {
    const [, from, name, to] = text.match(/^(.*) =(\S+)=> (.*)$/);
    const { signal, edge } = net.transitions.find((transition) => transition.name === name);
    const transition = addTransition(graph, signal, edge);
    transition.rules.push({ place: states.indexOf(from), delay: FREE });
    transition.post.push(states.indexOf(to));
  }
  return graph;
}

/** The specification of a buffer, whose answer may wait for silent steps. */
function bufferSpec(roll, input, { output, initial }, longest) {
  const net = { name: `${output}_block`, signals: [], places: [], transitions: [] };
  addSignal(net, input, 'input', initial);
  addSignal(net, output, 'output', initial);
  const cycle = [...(initial ? '-+' : '+-')].flatMap((edge) =>
    [0, 1].map((signal) => addTransition(net, signal, edge)),
  );
  addCycle(net, cycle);
  const [wait, answer, hidden] = [range(roll, 0, longest, longest >> 1), range(roll, 0, 0, longest), roll.chance(0.3)];
  for (const { signal, rules } of cycle) {
    if (signal === 1) rules[0].delay = answer;
    if (signal === 1 || roll.chance(0.1)) addSilentStep(net, rules[0], wait, hidden);
  }
  return net;
}

/** A design with buffers as instances, and for each instance a specification that it may or may not meet. */
export function randomHierarchy(seed) {
  const roll = dice(~seed);
  const plain = () => randomDesign(seed, { faults: 0, modules: 0, separations: 0 });
  const pulsed = roll.chance(0.5);
  const { design, options } = pulsed ? randomPhases(seed, 2) : plain();
  // A buffer must be shorter than the pulses that it passes.
  const longest = pulsed ? 1 : 3;
  const { gates } = design.netlist;
  const read = new Set(gates.flatMap(formulasOf).flatMap(namesIn));
  const sources = [...design.spec.signals, ...gates.map(({ output, initial }) => ({ name: output, initial }))];
  const candidates = roll.shuffle([...new Map(sources.map((each) => [each.name, each])).values()]);
  const blocks = candidates
    .filter(({ name }) => read.has(name) && !gates.some(({ output, instant }) => instant && output === name))
    .slice(0, roll.between(1, 2))
    .map(({ name, initial }, index) => {
      const [output, module, delay] = [`${name}_late`, `u${index}`, range(roll, 0, longest, +roll.chance(0.3))];
      const rename = (formula) =>
        JSON.parse(JSON.stringify(formula).replaceAll(`"name":"${name}"`, `"name":"${output}"`));
      for (const gate of gates.filter((each) => each.output !== name && each.mutex === undefined))
        for (const field of ['function', 'set', 'reset']) if (gate[field]) gate[field] = rename(gate[field]);
      const buffer = { output, function: literal(name, 1), initial, rise: delay, fall: delay, module };
      gates.push(buffer);
      return [module, bufferSpec(roll, name, buffer, longest)];
    });
  return { design, options, blocks };
}
