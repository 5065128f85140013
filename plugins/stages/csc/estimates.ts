// Ranks the candidates for one signal by the literals that the synthesiser estimates for them. Estimates are dear, so
// they go to the most promising candidates, and then to the neighbours of the best for as long as that improves it.
// Invariant: no set of points is estimated twice.
import { countLiterals, type Synthesiser } from 'rubato-eda/model';
import type { Colouring } from './colouring.ts';
import { byScore, type Candidate, literalsToResolve, SignalSearch } from './signal-search.ts';
import { BEAM, PRICES } from './tuning.ts';

export interface EstimatedCandidate extends Candidate {
  /** Of the whole circuit with this signal. */
  readonly literals: number;
}

export interface EstimateOptions {
  readonly signal: string;
  readonly effort: number;
  readonly widths: { readonly estimates: number; readonly children: number };
  /** Take only candidates that leave no conflict. */
  readonly mustSolve: boolean;
  /** Of the circuit without the signal. */
  readonly literalsBefore: number;
}

/** The estimated candidates, the best first, and after them some spare ones without an estimate. */
export function rankCandidates(
  colouring: Colouring,
  synthesiser: Synthesiser,
  { signal, effort, widths, mustSolve, literalsBefore }: EstimateOptions,
): EstimatedCandidate[] {
  const estimated = new Map<string, EstimatedCandidate>();
  const isNew = ({ set }: Candidate): boolean => !estimated.has(set.join());
  const ranked = (): EstimatedCandidate[] => [...estimated.values()].sort(byScore);
  const estimateFirst = (count: number, candidates: readonly Candidate[]): void => {
    const open = candidates.filter((each) => isNew(each) && (!mustSolve || each.conflicts === 0));
    for (const { set, conflicts } of open.slice(0, count)) {
      const { net, graph } = colouring.predict(set, signal);
      const literals = countLiterals(synthesiser.synthesise(net, graph, { effort: 'estimate' }).equations);
      const hanging = set.filter((index) => colouring.points[index].ends.length === 0).length;
      const score = literals + literalsToResolve(conflicts) + PRICES.hanging * hanging;
      estimated.set(set.join(), { set, conflicts, literals, score });
    }
  };

  const search = new SignalSearch(colouring, effort);
  const all = search.run();
  const byConflicts = all.toSorted((a, b) => a.conflicts - b.conflicts);
  estimateFirst(widths.estimates, all);
  estimateFirst(widths.children, byConflicts);

  let [best] = ranked();
  let previousScore = Infinity;
  while (best && best.score < previousScore) {
    previousScore = best.score;
    // While conflicts are left the estimate is rough, and is worth half the work.
    const count = best.conflicts > 0 ? Math.floor(widths.estimates / 2) : widths.estimates;
    estimateFirst(count, search.neighbours(best).sort(byScore));
    [best] = ranked();
  }

  const spares = mustSolve ? [] : all.slice(0, BEAM.sparesPerChild * widths.children).filter(isNew);
  const literals = literalsBefore + PRICES.unestimatedSignal;
  return [...ranked(), ...spares.map((spare) => ({ ...spare, literals }))];
}
