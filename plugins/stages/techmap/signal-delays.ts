// The delay of each signal of a mapped circuit, from the signals that its cells read.
import { addBounds, type Bounds, hullOf, type Netlist, namesRead } from 'rubato-eda/model';
import type { Mapping } from './assemble.ts';

const isSwitching = ({ cone }: Mapping['choices'][number]): boolean => cone.core.term.size > 0;

/** From the delays that the library lists for the cells. Constants have none. */
export function listedSignalDelays({ choices }: Mapping): Map<string, Bounds> {
  return new Map(
    choices.filter(isSwitching).map(({ cone, padding }) => [cone.signal, addBounds(cone.delay, padding.delay)]),
  );
}

/** From each instance's own delays, along the shortest and the longest path. Feedback only holds a state, and is no path. */
export function instanceSignalDelays(names: readonly string[], { gates }: Netlist): Map<string, Bounds> {
  const signals = new Set(names);
  const drivers = new Map(gates.map((gate) => [gate.output, gate]));
  const delayOf = (net: string, after: readonly string[]): Bounds => {
    const gate = drivers.get(net);
    if (!gate || (signals.has(net) && after.length > 0)) return [0, 0];
    const path = [...after, net];
    const earlier = namesRead(gate)
      .filter((input) => !path.includes(input))
      .map((input) => delayOf(input, path));
    return addBounds(earlier.length > 0 ? hullOf(earlier) : [0, 0], hullOf([gate.rise, gate.fall]));
  };
  const switching = gates.filter((gate) => signals.has(gate.output) && namesRead(gate).length > 0);
  return new Map(switching.map(({ output }) => [output, delayOf(output, [])]));
}
