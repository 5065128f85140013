// What every insertion of a signal needs: a delay for it, and the check that the refined STG is still sound.
import {
  type Bounds,
  type Exploration,
  type Explorer,
  type Finding,
  isDriven,
  type Limits,
  type Net,
  transitionDelay,
  UNBOUNDED,
} from 'rubato-eda/model';

export type CompleteExploration = Exploration & { status: 'complete' };

/** Explores a refined net. It is refused if it has a fault that the original has not, or if a transition has died. */
export function exploreRefined(
  explorer: Explorer,
  net: Net,
  original: CompleteExploration,
  limits: Partial<Limits>,
): CompleteExploration | undefined {
  const explored = explorer.explore(net, { ...limits, traces: false });
  const isOld = ({ kind, subject }: Finding): boolean =>
    original.findings.some((each) => each.kind === kind && each.subject === subject);
  if (explored.status !== 'complete' || !explored.findings.every(isOld)) return undefined;
  const fired = new Set(explored.graph.edges.transition);
  return original.graph.edges.transition.every((index) => fired.has(index)) ? explored : undefined;
}

/** Of the transitions that the circuit drives, ordered by their upper bounds. */
export function medianDelay(net: Net): Bounds {
  const delays = net.transitions.filter((each) => isDriven(net, each)).map(transitionDelay);
  delays.sort((a, b) => (a[1] === b[1] ? a[0] - b[0] : a[1] - b[1]));
  return delays[Math.floor((delays.length - 1) / 2)] ?? UNBOUNDED;
}
