// After Mercer, "Stochastic cycle period analysis in timed circuits".
import { evaluate, isMarked, type Net, reverseEdges, type StateGraph, signalValue } from 'rubato-eda/model';
import type { Spread } from './distribution.ts';
import type { Flow } from './simulate.ts';

export interface Step {
  readonly from: number;
  readonly to: number;
  readonly probability: number;
}

const SWEEPS = 5000;
const SLICES = 200;

/** The share of its steps that a chain spends in each state. Damped, since a periodic chain would never settle. */
export function stationary(size: number, steps: readonly Step[]): Float64Array {
  const entering = Array.from({ length: size }, (): Step[] => []);
  for (const step of steps) entering[step.to].push(step);
  const shares = new Float64Array(size).fill(1 / size);
  for (let sweep = 0, change = 1; sweep < SWEEPS && change > 1e-11; sweep++) {
    const before = shares.slice();
    for (const [state, all] of entering.entries())
      shares[state] =
        0.2 * shares[state] + 0.8 * all.reduce((sum, { from, probability }) => sum + shares[from] * probability, 0);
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
function winChance(own: Spread, waiting: readonly Spread[], ended: readonly Spread[]): number {
  let sum = 0;
  for (let slice = 0; slice < SLICES; slice++) {
    const time = own.quantile((slice + 0.5) / SLICES);
    const below = (other: Spread): number => (other.within(time - 1e-9) + other.within(time + 1e-9)) / 2;
    sum +=
      waiting.reduce((product, other) => product * (1 - below(other)), 1) *
      ended.reduce((product, other) => product * below(other), 1);
  }
  return sum / SLICES;
}

/** The trigger flows of a net, from its state graph with a probability on each edge. */
export function analyticFlows(
  net: Net,
  graph: StateGraph,
  spreads: readonly Spread[],
  method: 'exponential' | 'burst',
): Flow[] {
  const { start, target, transition } = graph.edges;
  const enabled = enabledSets(net, graph);
  const reversed = reverseEdges(graph.edges);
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
  const steps = enabled.flatMap((all, state) => {
    const fired = [...transition.subarray(start[state], start[state + 1])];
    const immediate = fired.some((index) => spreads[index].mean === 0);
    const ended = method === 'burst' ? enabled[burstStart(state)].filter((each) => !all.includes(each)) : [];
    const rates = fired.map((index) => {
      const share =
        weightOf(index) / fired.reduce((sum, other) => sum + (areRivals(index, other) ? weightOf(other) : 0), 0);
      if (immediate) return spreads[index].mean === 0 ? share : 0;
      if (method === 'exponential') return share / spreads[index].mean;
      const waiting = all.filter((other) => !areRivals(index, other));
      return (
        share *
        (1e-12 +
          winChance(
            spreads[index],
            waiting.map((each) => spreads[each]),
            ended.map((each) => spreads[each]),
          ))
      );
    });
    const total = rates.reduce((a, b) => a + b, 0);
    return fired.map((index, at) => ({
      from: state,
      to: target[start[state] + at],
      probability: rates[at] / total,
      fired: index,
    }));
  });
  const shares = stationary(graph.size, steps);
  const flows = new Map<string, Flow>();
  for (const { from: state, to: next, probability, fired: from } of steps) {
    for (const to of enabled[next].filter((each) => !enabled[state].includes(each) || areRivals(from, each))) {
      const { rules } = net.transitions[to];
      const rule =
        rules.find(({ place }) => net.transitions[from].post.includes(place)) ??
        rules.find(({ guard }) => guard) ??
        rules[0];
      const flow = flows.get(`${from} ${to}`) ?? { from, to, rule, amount: 0, rounds: 0, events: 0 };
      flow.amount += shares[state] * probability;
      flows.set(`${from} ${to}`, flow);
    }
  }
  return [...flows.values()].filter(({ amount }) => amount > 1e-12);
}
