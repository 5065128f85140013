/**
 * Trigger probabilities from the state graph as a Markov chain, after Mercer, "Stochastic cycle period analysis in
 * timed circuits". Each edge gets its probability from the exponential approximation or from the burst heuristic.
 *
 * Invariant: the probabilities of the edges that leave a state add up to 1, and so does the stationary distribution.
 */
import { evaluate, isMarked, type Net, reverseEdges, type StateGraph, signalValue } from 'rubato-eda/model';
import type { RandomDelay } from './distribution.ts';
import type { TriggerArc } from './simulate.ts';
import { MARKOV } from './tuning.ts';

export interface ChainEdge {
  readonly from: number;
  readonly to: number;
  readonly probability: number;
}

/** The stationary distribution of a chain, by damped Gauss-Seidel iteration. */
export function stationary(size: number, edges: readonly ChainEdge[]): Float64Array {
  const entering = Array.from({ length: size }, (): ChainEdge[] => []);
  for (const edge of edges) entering[edge.to].push(edge);
  const shares = new Float64Array(size).fill(1 / size);
  const { mostSweeps, settledBelow, damping } = MARKOV;
  let change = 1;
  for (let sweep = 0; sweep < mostSweeps && change > settledBelow; sweep++) {
    const before = shares.slice();
    for (const [state, all] of entering.entries()) {
      const inflow = all.reduce((sum, { from, probability }) => sum + shares[from] * probability, 0);
      shares[state] = damping.kept * shares[state] + damping.entering * inflow;
    }
    const total = shares.reduce((a, b) => a + b) || 1;
    change = 0;
    for (let state = 0; state < size; state++) {
      shares[state] /= total;
      change += Math.abs(shares[state] - before[state]);
    }
  }
  return shares;
}

function enabledSets(net: Net, graph: StateGraph): number[][] {
  const index = new Map(net.signals.map(({ name }, signal) => [name, signal]));
  const { start, transition } = graph.edges;
  return Array.from({ length: graph.size }, (_, state) => {
    const fired = transition.subarray(start[state], start[state + 1]);
    const value = (name: string) => signalValue(graph, state, index.get(name) ?? 0);
    const isEnabled = ({ rules }: Net['transitions'][number]): boolean =>
      rules.length > 0 &&
      rules.every(
        ({ place, guard, check }) => check || (isMarked(graph, state, place) && (!guard || evaluate(guard, value))),
      );
    return [...net.transitions.keys()].filter((each) => fired.includes(each) || isEnabled(net.transitions[each]));
  });
}

/** The probability that one delay ends before the waiting ones, and after those that have ended. */
function winChance(own: RandomDelay, waiting: readonly RandomDelay[], ended: readonly RandomDelay[]): number {
  let sum = 0;
  for (let slice = 0; slice < MARKOV.slices; slice++) {
    const time = own.quantile((slice + 0.5) / MARKOV.slices);
    const below = (other: RandomDelay): number =>
      (other.within(time - MARKOV.tieWithin) + other.within(time + MARKOV.tieWithin)) / 2;
    sum +=
      waiting.reduce((product, other) => product * (1 - below(other)), 1) *
      ended.reduce((product, other) => product * below(other), 1);
  }
  return sum / MARKOV.slices;
}

/** The trigger arcs of a net, from its state graph with a probability on each edge. */
export function analyticTriggers(
  net: Net,
  graph: StateGraph,
  delays: readonly RandomDelay[],
  method: 'exponential' | 'burst',
): TriggerArc[] {
  const { start, target, transition } = graph.edges;
  const enabled = enabledSets(net, graph);
  const reversed = reverseEdges(graph.edges);
  /** The state in which the transitions that are enabled here became so, with those that have fired since. */
  const burstStart = (state: number): number => {
    const before = reversed.target.subarray(reversed.start[state], reversed.start[state + 1]);
    const earlier = before.find(
      (other) =>
        enabled[other].length > enabled[state].length && enabled[state].every((each) => enabled[other].includes(each)),
    );
    return earlier === undefined ? state : burstStart(earlier);
  };
  const areRivals = (a: number, b: number): boolean =>
    net.transitions[a].rules.some(({ place }) => net.transitions[b].rules.some((rule) => rule.place === place));
  const weightOf = (index: number): number =>
    net.transitions[index].rules.reduce((product, { weight }) => product * (weight ?? 1), 1);
  const edges = enabled.flatMap((all, state) => {
    const fired = [...transition.subarray(start[state], start[state + 1])];
    const immediate = fired.some((index) => delays[index].mean === 0);
    const ended = method === 'burst' ? enabled[burstStart(state)].filter((each) => !all.includes(each)) : [];
    const rates = fired.map((index) => {
      const share =
        weightOf(index) / fired.reduce((sum, other) => sum + (areRivals(index, other) ? weightOf(other) : 0), 0);
      if (immediate) return delays[index].mean === 0 ? share : 0;
      if (method === 'exponential') return share / delays[index].mean;
      const waiting = all.filter((other) => !areRivals(index, other));
      const chance = winChance(
        delays[index],
        waiting.map((each) => delays[each]),
        ended.map((each) => delays[each]),
      );
      return share * (MARKOV.negligible + chance);
    });
    const total = rates.reduce((a, b) => a + b, 0);
    return fired.map((index, at) => ({
      from: state,
      to: target[start[state] + at],
      probability: rates[at] / total,
      fired: index,
    }));
  });
  const shares = stationary(graph.size, edges);
  const triggers = new Map<string, TriggerArc>();
  for (const { from: state, to: next, probability, fired: from } of edges) {
    for (const to of enabled[next].filter((each) => !enabled[state].includes(each) || areRivals(from, each))) {
      const { rules } = net.transitions[to];
      const rule =
        rules.find(({ place }) => net.transitions[from].post.includes(place)) ??
        rules.find(({ guard }) => guard) ??
        rules[0];
      const trigger = triggers.get(`${from} ${to}`) ?? { from, to, rule, amount: 0, rounds: 0, events: 0 };
      trigger.amount += shares[state] * probability;
      triggers.set(`${from} ${to}`, trigger);
    }
  }
  return [...triggers.values()].filter(({ amount }) => amount > MARKOV.negligible);
}
