// Offers new signals for an STG that has CSC already, to those who insert signals for another purpose than coding.
// Invariant: a net that `insert` returns has been explored in full, is as sound as the original, and has CSC.
import type { SignalCandidate, SignalInserter } from 'rubato-eda';
import { analyseCoding, type Explorer, type Net, refineNet } from 'rubato-eda/model';
import { Colouring, type PointSet } from './colouring.ts';
import { findPoints } from './find-points.ts';
import { exploreRefined, medianDelay } from './refinement.ts';
import { Sample } from './sample.ts';
import { INSERTER } from './tuning.ts';

/** The pairs of points that are predicted to keep CSC, and whose first point delays one of some signals. */
function pairsBefore(outputs: ReadonlySet<string>, net: Net, colouring: Colouring): PointSet[] {
  const { points } = colouring;
  const isWanted = (transition: number): boolean => outputs.has(net.signals[net.transitions[transition].signal].name);
  const firsts = [...points.keys()].filter((index) => points[index].delayed.some(isWanted));
  const seconds = [...points.keys()].filter((index) => points[index].tight);
  return firsts.flatMap((first) => {
    const alike = seconds.filter((second) => points[second].signature === points[first].signature);
    return alike.map((second) => [first, second]).filter((pair) => colouring.conflictsAfter(pair) === 0);
  });
}

/** Nothing if the net cannot be explored, or is too large. */
export function signalInserterFor(given: Net, explorer: Explorer): SignalInserter | undefined {
  const limits = { maxStates: INSERTER.mostStates };
  const original = explorer.explore(given, { traces: false, ...limits });
  if (original.status !== 'complete') return undefined;
  const delay = medianDelay(given);
  return {
    original: { net: given, graph: original.graph },
    candidates({ net, graph }, { signal, before, count }) {
      const sample = new Sample(net, graph);
      const colouring = new Colouring(sample, findPoints(sample, { mayName: () => true }));
      const candidateOf = (pair: PointSet): SignalCandidate => ({
        predict: () => colouring.predict(pair, signal),
        insert() {
          const refined = refineNet(net, colouring.insertion(pair, signal, delay));
          const explored = exploreRefined(explorer, refined, original, limits);
          if (!explored || analyseCoding(refined, explored.graph).conflicts.length > 0) return undefined;
          return { net: refined, graph: explored.graph };
        },
      });
      const pairs = pairsBefore(before, net, colouring);
      const thinning = Math.max(1, sample.states.length / INSERTER.statesAtFullWidth);
      const stride = Math.ceil((pairs.length / count) * thinning);
      return pairs.filter((_, at) => at % stride === 0).map(candidateOf);
    },
  };
}
