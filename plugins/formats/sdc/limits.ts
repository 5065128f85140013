// The delays that layout must give each gate: its verified bounds, or else its share of the slack of the orderings.
import {
  atCorner,
  type Bounds,
  type Constraints,
  cornersOf,
  type Edge,
  type GateBounds,
  type Netlist,
  type PathOrdering,
  UNBOUNDED,
} from 'rubato-eda/model';
import { splitEdge } from './circuit.ts';

/** Limits on cells cover no wire, so the cells get this much of an ordering's slack and the wires keep the rest. */
const CELLS_SHARE = 0.5;

/** The bounds that the proof rests on, at every corner. There are none if it rests on orderings alone. */
export function verifiedBounds(netlist: Netlist, { orderings, bounds }: Constraints): readonly GateBounds[] {
  if (bounds || orderings) return bounds ?? [];
  return cornersOf(netlist).flatMap((corner) =>
    atCorner(netlist, corner).gates.map(({ output, rise, fall }) => ({ net: output, rise, fall, corner })),
  );
}

/**
 * Each gate of a fast path may be slower than verified, and each of a slow path faster, by one fraction for the whole
 * ordering. A gate on several takes the tightest. So gates that keep to the result meet every ordering.
 */
function sharesOfSlack({ gates }: Netlist, orderings: readonly PathOrdering[]): Map<string, Record<Edge, Bounds>> {
  const byOutput = new Map(gates.map((gate) => [gate.output, gate]));
  const limits = new Map<string, Record<Edge, Bounds>>();
  for (const { fast, slow, inputs = {} } of orderings) {
    const stepsOf = (path: readonly string[], end: 0 | 1) =>
      path.map((edge) => {
        const { net, direction } = splitEdge(edge);
        const gate = Object.hasOwn(inputs, edge) ? undefined : byOutput.get(net);
        const time = (gate?.[direction] ?? inputs[edge] ?? UNBOUNDED)[end];
        return { net, direction, time, isGate: gate !== undefined };
      });
    const total = (steps: readonly { time: number }[]): number => steps.reduce((sum, { time }) => sum + time, 0);
    const fastSteps = stepsOf(fast, 1);
    const slowSteps = stepsOf(slow, 0);
    const inGates = total([...fastSteps, ...slowSteps].filter(({ isGate }) => isGate));
    const slack = total(slowSteps) - total(fastSteps);
    const fraction = slack > 0 && inGates > 0 ? (CELLS_SHARE * slack) / inGates : 0;
    const tighten = (net: string, direction: Edge, [lower, upper]: Bounds): void => {
      const old = limits.get(net) ?? { rise: UNBOUNDED, fall: UNBOUNDED };
      limits.set(net, {
        ...old,
        [direction]: [Math.max(old[direction][0], lower), Math.min(old[direction][1], upper)],
      });
    };
    for (const { net, direction, time } of fastSteps) tighten(net, direction, [0, time * (1 + fraction)]);
    for (const { net, direction, time } of slowSteps) tighten(net, direction, [time * (1 - fraction), Infinity]);
  }
  return limits;
}

/** By the net of each gate that has any at that corner. */
export function gateLimits(
  netlist: Netlist,
  constraints: Constraints,
  corner: string | undefined,
): Map<string, Record<Edge, Bounds>> {
  const bounds = verifiedBounds(netlist, constraints).filter((each) => each.corner === corner);
  if (bounds.length > 0) return new Map(bounds.map((each) => [each.net, each]));
  const { orderings = [], forks = [] } = constraints;
  // The fast path of a fork ends in a wire.
  return sharesOfSlack(atCorner(netlist, corner), [
    ...orderings,
    ...forks.map((fork) => ({ ...fork, fast: fork.fast.slice(0, -1) })),
  ]);
}
