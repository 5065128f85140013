// How much each arc of a net counts in its cycle period.
import type { CausalArc, Net } from 'rubato-eda/model';
import { randomDelayOf } from './distribution.ts';
import { stationary } from './markov.ts';
import type { Simulation, TriggerArc } from './simulate.ts';

/**
 * Walks backwards from each transition to its trigger. An arc's weight is how often that walk takes it in one cycle.
 * Where every transition fires once a cycle, the cycles that an arc spans are its tokens. With choice they are the
 * events that the simulation saw between its ends, over those of a cycle.
 */
export function weigh(
  net: Net,
  triggers: readonly TriggerArc[],
  simulation: Simulation,
  unbounded: number,
): CausalArc[] {
  const entering = net.transitions.map(() => 0);
  for (const { to, amount } of triggers) entering[to] += amount;
  const last = net.transitions.length - 1;
  const visits = stationary(
    last + 1,
    triggers.map(({ from, to, amount }) => ({ from: last - to, to: last - from, probability: amount / entering[to] })),
  ).reverse();
  const seen = new Map(simulation.triggers.map((trigger) => [`${trigger.from} ${trigger.to}`, trigger]));
  const choiceFree = simulation.firings.every(
    (count) =>
      count === 0 || Math.abs(count - simulation.cycles.length) <= 2 + net.places.filter(({ marked }) => marked).length,
  );
  const span = ({ from, to, rule }: TriggerArc): number => {
    const trigger = seen.get(`${from} ${to}`);
    if (choiceFree) return trigger ? trigger.rounds / trigger.amount : Number(net.places[rule.place].marked);
    return (trigger ? trigger.events / trigger.amount : 1) / simulation.eventsPerCycle;
  };
  const share = ({ to, amount }: TriggerArc): number => (visits[to] * amount) / entering[to];
  const cycles = triggers.reduce((sum, trigger) => sum + share(trigger) * span(trigger), 0);
  return triggers.map((trigger) => ({
    from: net.transitions[trigger.from].name,
    place: net.places[trigger.rule.place].name,
    to: net.transitions[trigger.to].name,
    trigger: trigger.amount / entering[trigger.to],
    weight: share(trigger) / cycles,
    delay: randomDelayOf(trigger.rule, net.transitions[trigger.to].signal < 0 ? 0 : unbounded).mean,
  }));
}
