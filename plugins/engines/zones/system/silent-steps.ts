// Dummies, and signals that nothing else sees, fire by themselves. A net may also take them along to follow an edge.
import { type Net, placeNeighbours, support } from 'rubato-eda/model';
import { append } from './system.ts';

/** For each signal of a net, the silent transitions that can help to enable one of its edges. */
export function silentCauses(net: Net, isSilent: (signal: number) => boolean): (signal: number) => number[] {
  const { producers, consumers } = placeNeighbours(net);
  const signalIndex = new Map(net.signals.map(({ name }, signal) => [name, signal]));
  const edges = new Map<number, number[]>();
  for (const [index, { signal }] of net.transitions.entries()) if (signal >= 0) append(edges, signal, index);
  const edgesOf = (signal = -1): number[] => edges.get(signal) ?? [];
  const silent = net.transitions.map(({ signal }) => isSilent(signal));
  // Where delays keep a place safe, an early step may need another one to empty that place first.
  const waits = net.transitions.some(({ rules }, index) => silent[index] && rules.some(({ delay }) => delay[0] > 0));
  return (signal) => {
    const found = new Set(edgesOf(signal));
    for (const index of found) {
      const { signal: own, rules, post } = net.transitions[index];
      const guarded = rules.flatMap(({ guard }) => (guard ? support(guard) : []));
      const helpers = [
        ...rules.flatMap(({ place }) => producers[place]),
        ...guarded.flatMap((name) => edgesOf(signalIndex.get(name))),
        ...(silent[index] ? edgesOf(own) : []),
        ...(silent[index] && waits ? post.flatMap((place) => consumers[place]) : []),
      ];
      for (const other of helpers) if (silent[other]) found.add(other);
    }
    return [...found].filter((index) => silent[index]);
  };
}
