import type { MatchFilter } from 'rubato-eda';
import {
  builtInMutexes,
  hasEdges,
  isDriven,
  isExcited,
  type Library,
  type Netlist,
  type Separation,
  type Subject,
  type Verdict,
} from 'rubato-eda/model';
import type { Target } from './assemble.ts';
import { Candidates } from './candidates.ts';
import { ConeFinder } from './cones.ts';
import { Coverer } from './cover.ts';
import { Padder } from './padding.ts';
import { findPatterns } from './patterns.ts';
import { withReset } from './reset.ts';
import { RiskGauge } from './risk.ts';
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

/** For each output whose rise another output can withdraw, that other one. */
function rivalsOf({ net, graph }: Subject): Map<string, string> {
  const rivals = new Map<string, string>();
  if (!graph || !hasEdges(graph)) return rivals;
  const { start, target, transition } = graph.edges;
  const rising = net.transitions.map((each) => isDriven(net, each) && each.edge !== '-');
  for (let state = 0; state < graph.size; state++) {
    for (let edge = start[state]; edge < start[state + 1]; edge++) {
      for (let other = start[state]; other < start[state + 1] && rising[transition[edge]]; other++) {
        const [winner, loser] = [net.transitions[transition[edge]].signal, net.transitions[transition[other]].signal];
        if (!rising[transition[other]] || winner === loser || isExcited(graph, target[edge], loser)) continue;
        const [a, b] = [net.signals[winner].name, net.signals[loser].name];
        if (!rivals.has(a) && !rivals.has(b)) rivals.set(a, b).set(b, a);
      }
    }
  }
  return rivals;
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
  const gauge =
    states && repair && hasEdges(graph) && graph.size <= TUNING.mostStatesForRisk
      ? new RiskGauge(states, small?.delay ?? [0, 0])
      : undefined;
  const coverer = new Coverer(new Terms(), patterns, {
    objective,
    filters,
    riskOf: (term) => TUNING.nodeRiskPrices[gauge?.ofTerm(term) ?? 0],
  });
  const finder = new ConeFinder(coverer, states, reset !== undefined);
  const rivals = rivalsOf(subject);
  const mutex = patterns.mutex ?? builtInMutexes()[0];
  const candidates = (reset ? withReset(subject, reset) : subject.forms).map(({ signal, forms }) => {
    const rival = rivals.get(signal);
    return new Candidates(signal, forms, finder, gauge, rival === undefined ? undefined : { rival, mutex });
  });
  return {
    target: { net, inverter: patterns.inverter, mutex, reset },
    candidates,
    padder: new Padder(patterns),
    smallGateArea: coverer.unit,
    separations,
    verify,
  };
}
