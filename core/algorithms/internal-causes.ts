import { support } from '../model/formula.ts';
import type { Net, Transition } from '../model/net.ts';

/** The internal signals that mark the places of a transition or stand in its guards, directly or through dummies. */
export function internalCauses(net: Net, input: Transition, producers: readonly number[][]): number[] {
  const causes = new Set<number>();
  const walked = new Set([input]);
  for (const { rules } of walked) {
    for (const { place, guard } of rules.filter(({ check }) => !check)) {
      for (const name of guard ? support(guard) : []) causes.add(net.signals.findIndex((each) => each.name === name));
      for (const producer of producers[place].map((index) => net.transitions[index])) {
        if (producer.signal < 0) walked.add(producer);
        else causes.add(producer.signal);
      }
    }
  }
  return [...causes].filter((signal) => net.signals[signal]?.kind === 'internal');
}
