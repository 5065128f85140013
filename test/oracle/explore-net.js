import { closedSystem } from './closed-system.js';
import { coarsestTicks, search } from './search.js';
import { INACTIVE } from './token-game.js';

const latches = (rule) => rule.guard !== undefined && !rule.disabling;
const sorted = (items) => [...items].sort();
const namesOf = (signals) => sorted([...signals].map(({ name }) => name));

/** `high signals | marked places | latched rules`, from one bit for each, in the net's order. */
function stateKey(net, bits) {
  const latching = net.transitions.flatMap(({ name, rules }) =>
    rules.filter(latches).map(({ place }) => ({ name: `${net.places[place].name}>${name}` })),
  );
  let at = 0;
  const group = (items) => items.flatMap(({ name }) => (bits(at++) ? [name] : [])).join(' ');
  return [net.signals, net.places, latching].map(group).join(' | ');
}

/**
 * All that a net can do: sorted `states`, `edges` and `findings`, and for each state its `enabled` and `excited`
 * signals. A run ends at an unsafe or inconsistent firing and goes on after any other finding.
 */
export function exploreNet(net, { maxStates } = {}) {
  const system = closedSystem({ spec: net }, {}, { ticks: coarsestTicks({ spec: net }), alone: true });
  const { slots, places, transitions } = system.specGame;
  const latching = transitions.flatMap(({ rules }) => rules.filter(latches));
  const keys = new Map();
  const keyOf = (state) => {
    const bits = [
      ...slots.map((slot) => state[slot]),
      ...places.map(({ token }) => state[token]),
      ...latching.map(({ age }) => +(state[age] !== INACTIVE)),
    ];
    const packed = bits.join('');
    if (!keys.has(packed))
      keys.set(
        packed,
        stateKey(net, (index) => bits[index]),
      );
    return keys.get(packed);
  };
  const [edges, enabled, excited] = [new Set(), new Map(), new Map()];
  const { complete, findings, timedStates, mayRefuse } = search(
    system,
    { keepGoing: true, maxStates },
    (state, events) => {
      const key = keyOf(state);
      if (!enabled.has(key)) {
        enabled.set(key, namesOf(system.enabledSignals(state)));
        excited.set(key, namesOf(system.excitedSignals(state)));
      }
      for (const step of events) if (step.state) edges.add(`${key} =${step.name}=> ${keyOf(step.state)}`);
    },
  );
  const states = sorted(enabled.keys());
  const [initial] = enabled.keys();
  return {
    complete,
    timedStates,
    mayRefuse,
    initial,
    states,
    edges: sorted(edges),
    enabled,
    excited,
    findings: sorted(findings),
  };
}

/** A StateGraph in the terms of `exploreNet`. Its latched guards must lie in the order of transitions and rules. */
export function readGraph(net, graph) {
  const bit = (rows, width, row, index) => (rows[row * width + Math.floor(index / 32)] >>> (index % 32)) & 1;
  const keys = Array.from({ length: graph.size }, (_, state) =>
    stateKey(net, (index) => bit(graph.keys, graph.keyWords, state, index)),
  );
  const signalsIn = (rows) =>
    new Map(
      keys.map((key, state) => [key, namesOf(net.signals.filter((_, s) => bit(rows, graph.signalWords, state, s)))]),
    );
  const { start, target, transition } = graph.edges;
  const edges = [];
  keys.forEach((key, state) => {
    for (let edge = start[state]; edge < start[state + 1]; edge++) {
      edges.push(`${key} =${net.transitions[transition[edge]].name}=> ${keys[target[edge]]}`);
    }
  });
  return {
    states: sorted(keys),
    edges: sorted(edges),
    enabled: signalsIn(graph.enabled),
    excited: signalsIn(graph.excited),
  };
}
