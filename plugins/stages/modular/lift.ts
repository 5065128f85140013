/**
 * Finds the hidden signals that resolve a CSC conflict of a projection, by guided simulation of its two traces on the
 * whole net. After Yoneda and Myers, "Synthesis of timed circuits based on decomposition".
 *
 * The replay ignores time, so its answer is only advice: the wider projection is explored again.
 */
import type { Projector, Trace } from 'rubato-eda/model';
import { TUNING } from './tuning.ts';

/**
 * Replays the trace of a projection on the whole net, firing only the hidden transitions that the next event needs.
 * Gives the hidden signals that have switched an odd number of times, or nothing if the trace cannot be followed.
 */
function lift(
  { net, producers }: Projector,
  { events }: Trace,
  named: ReadonlyMap<string, number>,
  kept: ReadonlySet<number>,
): Set<number> | undefined {
  const isHidden = (index: number): boolean => !kept.has(net.transitions[index].signal);
  // A marking is the set of places that differ from the initial one, which stays small in a large net.
  let state = { moved: new Set<number>(), odd: new Set<number>() };
  const flipped = (set: ReadonlySet<number>, members: readonly number[]): Set<number> => {
    const copy = new Set(set);
    for (const member of members) {
      if (copy.has(member)) copy.delete(member);
      else copy.add(member);
    }
    return copy;
  };
  const lacking = ({ moved }: typeof state, index: number): number[] =>
    net.transitions[index].rules.flatMap(({ place, check }) =>
      check || net.places[place].marked !== moved.has(place) ? [] : place,
    );
  const fire = ({ moved, odd }: typeof state, index: number): typeof state => {
    const { rules, post, signal } = net.transitions[index];
    return {
      moved: flipped(moved, [...rules.map(({ place }) => place), ...post]),
      odd: flipped(odd, signal >= 0 && isHidden(index) ? [signal] : []),
    };
  };
  let work = 0;
  for (const goal of events.flatMap(({ name }) => named.get(name) ?? []).filter((index) => !isHidden(index))) {
    const stack: (typeof state)[] = [];
    const seen = new Set<string>();
    while (lacking(state, goal).length > 0) {
      const needed = new Set([goal]);
      for (const index of needed) {
        const [place] = lacking(state, index);
        if (place !== undefined) for (const producer of producers[place].filter(isHidden)) needed.add(producer);
        else {
          const next = fire(state, index);
          const marking = [...next.moved].sort().join();
          if (!seen.has(marking)) stack.push(next);
          seen.add(marking);
        }
      }
      work += needed.size + state.moved.size;
      const next = stack.pop();
      if (!next || work > TUNING.mostReplayWork) return undefined;
      state = next;
    }
    state = fire(state, goal);
  }
  return state.odd;
}

/** The hidden signals that tell the ends of two traces apart. If there is none, the conflict is one of the whole net. */
export function tellingSignals(
  projector: Projector,
  traces: readonly [Trace, Trace],
  kept: readonly number[],
): number[] | undefined {
  const named = new Map(projector.net.transitions.map(({ name }, index) => [name, index]));
  const [first, second] = traces.map((trace) => lift(projector, trace, named, new Set(kept)));
  return first && second && [...first, ...second].filter((signal) => first.has(signal) !== second.has(signal));
}
