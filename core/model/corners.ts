// A chip is at one corner of process, voltage and temperature at a time. So each corner is verified apart, with its
// own delays for all gates, and never the hull of several.
import type { Gate, Netlist } from './netlist.ts';

/** The netlist with the delays of one of its further corners; with none named, with those of its first. */
export function atCorner(netlist: Netlist, corner?: string): Netlist {
  if (!netlist.corners) return netlist;
  const gates = netlist.gates.map(({ corners, ...gate }): Gate => {
    const own = corner !== undefined && corners && Object.hasOwn(corners, corner) ? corners[corner] : {};
    return { ...gate, ...own };
  });
  return { ...netlist, gates, corners: undefined };
}

/** Every corner of a netlist, as `atCorner` takes them. */
export function cornersOf({ corners = [] }: Netlist): (string | undefined)[] {
  return [undefined, ...corners];
}
