// A random net starts as one cyclic word of events. Each cycle through some of them, with one token, keeps that word
// a run and the net safe, and leaves the rest concurrent. Choices, guards and faults are added to that.
import { dice, junction, literal } from './dice.js';

const FREE = [0, Infinity];

export function addTransition(net, signal, edge) {
  const label = signal < 0 ? 't' : net.signals[signal].name + edge;
  const earlier = net.transitions.filter(({ name }) => name.split('/')[0] === label).length;
  const transition = { name: earlier ? `${label}/${earlier}` : label, signal, edge, rules: [], post: [] };
  net.transitions.push(transition);
  return transition;
}

export function connect(net, from, to, marked, rule = {}) {
  const place = net.places.push({ name: `p${net.places.length}`, marked }) - 1;
  from.post.push(place);
  to.rules.push({ place, delay: FREE, ...rule });
  return place;
}

export function addCycle(net, members) {
  for (const [index, from] of members.entries()) {
    connect(net, from, members[(index + 1) % members.length], index === members.length - 1);
  }
}

/** A branch that leaves a place and comes back to it, through `[signal, edge]` pairs. */
export function addDetour(net, place, edges) {
  const path = edges.map(([signal, edge]) => addTransition(net, signal, edge));
  path[0].rules.push({ place, delay: FREE });
  for (let index = 1; index < path.length; index++) connect(net, path[index - 1], path[index], false);
  path.at(-1).post.push(place);
}

/** A net without places, whose transitions stand in the order of one consistent round. */
export function randomWord(roll, name, kinds, dummies) {
  const signals = kinds.map((kind, index) => ({ name: 'abcdefgh'[index], kind, initial: +roll.chance(0.25) }));
  const net = { name, signals, places: [], transitions: [] };
  const values = signals.map(({ initial }) => initial);
  const events = signals.flatMap((_, index) => Array(roll.chance(0.12) ? 4 : 2).fill(index));
  const toggles = signals.map(() => roll.chance(0.08));
  for (const signal of roll.shuffle([...events, ...Array(dummies).fill(-1)])) {
    addTransition(net, signal, signal < 0 || toggles[signal] ? '~' : '+-'[values[signal]]);
    if (signal >= 0) values[signal] ^= 1;
  }
  return net;
}

function randomBounds(roll, largest) {
  if (roll.chance(0.15)) return FREE;
  const lower = roll.chance(0.3) ? 0 : roll.between(1, largest);
  return [lower, roll.chance(0.12) ? Infinity : lower + roll.between(0, largest - 1)];
}

/** Signal values and marking just before each transition of the word. */
function snapshots(net) {
  const values = net.signals.map(({ initial }) => initial);
  const marked = new Set(net.places.flatMap((place, index) => (place.marked ? [index] : [])));
  return net.transitions.map((transition) => {
    const snapshot = { transition, values: [...values], marked: [...marked] };
    if (transition.signal >= 0) values[transition.signal] ^= 1;
    for (const { place } of transition.rules) marked.delete(place);
    for (const place of transition.post) marked.add(place);
    return snapshot;
  });
}

function addGuard(roll, net, { transition, values }) {
  const term = () => {
    const signal = roll.between(0, values.length - 1);
    return literal(net.signals[signal].name, values[signal] ^ roll.chance(0.08));
  };
  const terms = roll.chance(0.4)
    ? [term(), roll.chance(0.1) ? literal('maybe', roll.between(0, 1)) : term()]
    : [term()];
  const guard = junction(roll.pick(['and', 'or']), terms);
  Object.assign(roll.pick(transition.rules), { guard }, roll.chance(0.5) && { disabling: true });
}

function addSelfLoop(roll, { transition, marked }) {
  const place = roll.pick(marked);
  if (transition.rules.some((rule) => rule.place === place) || transition.post.includes(place)) return;
  transition.rules.push({ place, delay: FREE });
  transition.post.push(place);
}

function addChoice(roll, net) {
  const place = roll.between(0, net.places.length - 1);
  if (roll.chance(0.4)) {
    const original = roll.pick(net.transitions);
    const rival = addTransition(net, original.signal, original.edge);
    Object.assign(rival, { rules: original.rules.map((rule) => ({ ...rule })), post: [...original.post] });
  } else if (roll.chance(0.25)) addDetour(net, place, [[-1, '~']]);
  else {
    const kind = roll.pick(['input', 'input', 'output']);
    const signal = net.signals.push({ name: `x${net.signals.length}`, kind, initial: 0 }) - 1;
    addDetour(
      net,
      place,
      [...'+-'].map((edge) => [signal, edge]),
    );
  }
}

/**
 * A small net, most often safe, consistent and live. Each option is a probability, but for `signals`, their
 * greatest number before choices add theirs, and `largest`, the greatest lower bound.
 */
export function randomNet(seed, options = {}) {
  const { signals = 4, largest = 3, timed = 0.85, choices = 0.5, guards = 0.35 } = options;
  const { selfLoops = 0.25, checks = 0.2, faults = 0.12, joins = 0.6 } = options;
  const roll = dice(seed);
  const kinds = Array.from({ length: roll.between(2, signals) }, () => roll.pick(['input', 'output', 'internal']));
  const net = randomWord(roll, `net${seed}`, kinds, roll.pick([0, 0, 1, 2]));
  const word = [...net.transitions];
  for (let signal = -1; signal < kinds.length; signal++)
    addCycle(
      net,
      word.filter((each) => each.signal === signal),
    );
  for (let count = roll.between(1, 3); count > 0; count--)
    addCycle(
      net,
      word.filter(() => roll.chance(0.4)),
    );

  const moments = snapshots(net);
  const repeat = (probability, add) => {
    for (let count = roll.chance(probability) ? roll.between(1, 2) : 0; count > 0; count--) add();
  };
  repeat(guards, () => addGuard(roll, net, roll.pick(moments)));
  repeat(selfLoops, () => addSelfLoop(roll, roll.pick(moments)));
  repeat(checks, () => {
    const [from, to] = [roll.between(0, word.length - 1), roll.between(0, word.length - 1)];
    connect(net, word[from], word[to], from >= to, { check: true });
    if (from !== to) connect(net, word[to], word[from], from < to);
  });
  repeat(choices, () => addChoice(roll, net));
  if (roll.chance(faults)) {
    const fault = roll.between(0, 2);
    if (fault === 0) roll.pick(net.signals).initial ^= 1;
    else if (fault === 1) connect(net, roll.pick(word), roll.pick(word), roll.chance(0.5));
    else {
      const place = roll.pick(net.places);
      place.marked = !place.marked;
    }
  }

  if (!roll.chance(timed)) return net;
  const [differing, scale] = [roll.chance(joins), roll.pick([1, 1, 1, 1, 0.5, 10])];
  for (const { rules } of net.transitions) {
    const common = randomBounds(roll, largest);
    for (const rule of rules) {
      const own = differing && roll.chance(0.5) ? randomBounds(roll, largest) : common;
      const delay = rule.check ? [roll.between(0, 2), roll.pick([3, 6, 10, Infinity])] : own;
      rule.delay = delay.map((time) => time * scale);
    }
  }
  return net;
}
