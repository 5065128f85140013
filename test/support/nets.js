import { parseFormula, UNBOUNDED } from 'rubato-eda/model';

const words = (text = '') => text.split(/\s+/).filter(Boolean);
const ARC = /^(\S+)\s+([^\s*]+)\s*(\*)?\s*(\{C\})?\s*(?:(\(.*\))(d)?)?\s*(?:\[([\d.]+),([\d.]+|inf)\])?$/;

/**
 * A net for a test, without going through a reader. Signals are words, `a=1` if high at the start.
 * Arcs are separated by semicolons or lines: `from to [*] [{C}] [(guard)[d]] [[lo,hi]]`, where `*` marks
 * the arc's place. Any node that is no edge and no dummy is a place.
 */
export function buildNet({ name = 'net', inputs, outputs, internal, dummies, arcs }) {
  const declare = (list, kind) =>
    words(list).map((word) => ({ name: word.replace('=1', ''), kind, initial: word.endsWith('=1') ? 1 : 0 }));
  const signals = [...declare(inputs, 'input'), ...declare(outputs, 'output'), ...declare(internal, 'internal')];
  const signalIndex = new Map(signals.map((signal, index) => [signal.name, index]));
  const silent = new Set(words(dummies));
  const [transitions, places] = [new Map(), new Map()];
  const transition = (node) => {
    const [, signal, edge] = node.match(/^(.*)([+~-])(?:\/\d+)?$/) ?? [];
    if (!edge && !silent.has(node)) return undefined;
    if (edge && !signalIndex.has(signal)) throw new Error(`${signal} is not declared`);
    const fresh = { name: node, signal: edge ? signalIndex.get(signal) : -1, edge: edge ?? '~', rules: [], post: [] };
    return transitions.get(node) ?? transitions.set(node, fresh).get(node);
  };
  for (const arc of (Array.isArray(arcs) ? arcs : arcs.split(/[;\n]/)).map((each) => each.trim()).filter(Boolean)) {
    const [, from, to, token, check, guard, disabling, lower, upper] = arc.match(ARC);
    const [source, target] = [transition(from), transition(to)];
    const label = source && target ? `<${from},${to}>` : source ? to : from;
    if (!places.has(label)) places.set(label, { index: places.size, marked: false });
    const place = places.get(label);
    place.marked ||= Boolean(token);
    source?.post.push(place.index);
    target?.rules.push({
      place: place.index,
      delay: lower ? [Number(lower), upper === 'inf' ? Infinity : Number(upper)] : UNBOUNDED,
      ...(guard && { guard: parseFormula(guard) }),
      ...(disabling && { disabling: true }),
      ...(check && { check: true }),
    });
  }
  const placeList = [...places].map(([label, { marked }]) => ({ name: label, marked }));
  return { name, signals, places: placeList, transitions: [...transitions.values()] };
}

/**
 * A netlist for a test. A gate is `{ output, function | set and reset, initial, delay | rise and fall }`,
 * with formulas as text; the environment maps transitions to bounds.
 */
export function buildNetlist(spec, gates, environment = {}) {
  const named = (kind) => spec.signals.filter((signal) => signal.kind === kind).map((signal) => signal.name);
  const gate = ({ delay = UNBOUNDED, function: text, set, reset, ...rest }) => ({
    initial: 0,
    rise: delay,
    fall: delay,
    ...(text === undefined ? { set: parseFormula(set), reset: parseFormula(reset) } : { function: parseFormula(text) }),
    ...rest,
  });
  return {
    name: spec.name,
    inputs: named('input'),
    outputs: named('output'),
    gates: gates.map(gate),
    environment: Object.entries(environment).map(([transition, delay]) => ({ transition, delay })),
  };
}
