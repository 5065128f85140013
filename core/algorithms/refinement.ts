// Shows that a net with inserted signals still does what its specification says, without a second search.
import { isDriven, type Net, placeNeighbours, type Rule, type Transition } from '../model/net.ts';
import { isMarked, type StateGraph } from '../model/state-graph.ts';

/** A rule with its place known by the transitions around it, so that the rules of two nets compare. */
function ruleDescriber(net: Net): (rule: Rule) => string {
  const { producers, consumers } = placeNeighbours(net);
  const names = (indices: readonly number[]): string[] => indices.map((index) => net.transitions[index].name).sort();
  const places = net.places.map(({ marked }, place) => [marked, names(producers[place]), names(consumers[place])]);
  return ({ place, delay, guard, disabling, check }) =>
    JSON.stringify([places[place], delay, guard, !disabling, !check]);
}

/** The environment keeps its very rules, and an output keeps every guard and check. Only new internal signals are added. */
function keepsEnvironment(net: Net, spec: Net): boolean {
  const ours = ruleDescriber(net);
  const theirs = ruleDescriber(spec);
  const isAdded = ({ signal }: Transition): boolean =>
    signal >= spec.signals.length && net.signals[signal].kind === 'internal';
  return (
    spec.signals.every(
      ({ name, kind, initial }, at) =>
        net.signals[at]?.name === name && net.signals[at].kind === kind && net.signals[at].initial === initial,
    ) &&
    net.transitions.slice(spec.transitions.length).every(isAdded) &&
    spec.transitions.every((old, index) => {
      const now: Transition | undefined = net.transitions[index];
      if (now?.name !== old.name || now.signal !== old.signal || now.edge !== old.edge) return false;
      const kept = new Set(now.rules.map(ours));
      if (isDriven(spec, old)) return old.rules.every((rule) => !(rule.guard || rule.check) || kept.has(theirs(rule)));
      return now.rules.length === old.rules.length && old.rules.every((rule) => kept.has(theirs(rule)));
    })
  );
}

/**
 * Whether a net is its specification with some outputs made to wait for new internal signals. The
 * specification's token game is played along every edge of the net's graph.
 */
export function refines(net: Net, graph: StateGraph, spec: Net): boolean {
  if (!keepsEnvironment(net, spec)) return false;
  const { consumers } = placeNeighbours(spec);
  const bits = (places: readonly number[]): bigint =>
    places.reduce((all, place) => (consumers[place].length > 0 ? all | (1n << BigInt(place)) : all), 0n);
  const steps = spec.transitions.map(({ rules, post }) => ({
    takes: bits(rules.map(({ place }) => place)),
    gives: bits(post),
  }));
  const markings = new Map([[0, bits([...spec.places.keys()].filter((place) => spec.places[place].marked))]]);
  const { start, target, transition } = graph.edges;
  const fired = new Set(transition);
  const added = net.transitions.slice(spec.transitions.length);
  for (const [state, marking] of markings) {
    // An output that the specification is waiting for must be on its way.
    const isReady = ({ rules }: Transition): boolean =>
      rules.every(({ place, check }) => check || isMarked(graph, state, place));
    const withheld = steps.some(
      ({ takes }, index) => takes !== 0n && (marking & takes) === takes && !isReady(net.transitions[index]),
    );
    if (
      withheld &&
      !added.some(isReady) &&
      !net.transitions.some((each, index) => fired.has(index) && isDriven(net, each) && isReady(each))
    )
      return false;
    for (let edge = start[state]; edge < start[state + 1]; edge++) {
      const { takes = 0n, gives = 0n } = steps[transition[edge]] ?? {};
      if ((marking & takes) !== takes || (marking & ~takes & gives) !== 0n) return false;
      const next = (marking & ~takes) | gives;
      if ((markings.get(target[edge]) ?? next) !== next) return false;
      markings.set(target[edge], next);
    }
  }
  return true;
}
