// Puts together the matcher, the coverer and the estimate of risks for one design on one library.
import type { MatchFilter } from 'rubato-eda';
import {
  type Behaviour,
  builtInMutexes,
  hasEdges,
  type Library,
  type Netlist,
  type Separation,
  type Subject,
  type Verdict,
} from 'rubato-eda/model';
import { rivalsOf } from './arbitration.ts';
import type { Target } from './assemble.ts';
import { Candidates } from './candidates.ts';
import { ConeFinder } from './cones.ts';
import { Coverer } from './cover.ts';
import { Padder } from './padding.ts';
import { findPatterns } from './patterns.ts';
import { withReset } from './reset.ts';
import { RiskEstimator } from './risk-estimator.ts';
import { States } from './states.ts';
import { Terms } from './terms.ts';
import { TUNING } from './tuning.ts';

/** All that mapping one design on one library needs. */
export interface MappingContext extends Pick<MappingOptions, 'verify' | 'separations'> {
  readonly target: Target;
  readonly candidates: readonly Candidates[];
  readonly padder: Padder;
  readonly smallGateArea: number;
}

export interface MappingOptions {
  readonly objective: 'area' | 'delay';
  readonly repair: boolean;
  readonly filters: readonly MatchFilter[];
  readonly reset?: Netlist['reset'];
  readonly separations: readonly Separation[];
  verify(netlist: Netlist): Verdict;
}

export function mappingContextOf(
  subject: Subject,
  library: Library,
  { objective, repair, filters, reset, separations, verify }: MappingOptions,
): MappingContext {
  const { net, graph, fanIn } = subject;
  const patterns = findPatterns(library, fanIn, objective);
  const states = graph && new States(net, graph, reset?.active === 0 ? reset.net : undefined);
  const [small] = patterns.gates.toSorted((a, b) => a.cell.area - b.cell.area);
  const weighsRisks = states && repair && hasEdges(graph) && graph.size <= TUNING.mostStatesForRisk;
  const estimator = weighsRisks ? new RiskEstimator(states, small?.delay ?? [0, 0]) : undefined;
  const coverer = new Coverer(new Terms(), patterns, {
    objective,
    filters,
    riskOf: (term) => TUNING.nodeRiskPrices[estimator?.ofTerm(term) ?? 0],
  });
  const finder = new ConeFinder(coverer, states, reset !== undefined);
  const rivals = rivalsOf(subject);
  const mutex = patterns.mutex ?? builtInMutexes()[0];
  const allForms = reset ? withReset(subject, reset) : subject.forms;
  const candidates = allForms.map(({ signal, forms }) => {
    const rival = rivals.get(signal);
    const conesOf = (form: Behaviour) =>
      rival === undefined ? finder.conesOf(signal, form) : finder.requestsOf(signal, form, rival, mutex);
    return new Candidates(signal, forms, conesOf, estimator);
  });
  return {
    target: { net, inverter: patterns.inverter, mutex, reset },
    candidates,
    padder: new Padder(patterns),
    smallGateArea: coverer.smallGateArea,
    separations,
    verify,
  };
}
