import type { MatchFilter } from 'rubato-eda';
import {
  builtInMutexes,
  hasEdges,
  isDriven,
  isExcited,
  type Library,
  type Netlist,
  type Subject,
} from 'rubato-eda/model';
import { Candidates } from './candidates.ts';
import { ConeFinder } from './cones.ts';
import { Coverer } from './cover.ts';
import { Padder } from './padding.ts';
import { findPatterns } from './patterns.ts';
import type { Workshop } from './repair.ts';
import { withReset } from './reset.ts';
import { RiskGauge } from './risk.ts';
import { States } from './states.ts';
import { Terms } from './terms.ts';

const MOST_GAUGED_STATES = 50_000;
/** What a node's own risk adds to any tree that has it, in small gates. */
const NODE_PRICES = [0, 0, 0.01, 100];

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

export interface WorkshopOptions {
  readonly objective: 'area' | 'delay';
  readonly repair: boolean;
  readonly filters: readonly MatchFilter[];
  readonly reset?: Netlist['reset'];
  readonly verify: Workshop['verify'];
}

/** All that mapping one subject on one library needs. */
export function openWorkshop(
  subject: Subject,
  library: Library,
  { objective, repair, filters, reset, verify }: WorkshopOptions,
): Workshop {
  const { net, graph, fanIn } = subject;
  const patterns = findPatterns(library, fanIn, objective);
  const states = graph && new States(net, graph, reset?.active === 0 ? reset.net : undefined);
  const [small] = patterns.gates.toSorted((a, b) => a.cell.area - b.cell.area);
  const gauge =
    states && repair && hasEdges(graph) && graph.size <= MOST_GAUGED_STATES
      ? new RiskGauge(states, small?.delay ?? [0, 0])
      : undefined;
  const coverer = new Coverer(new Terms(), patterns, {
    objective,
    filters,
    riskOf: (term) => NODE_PRICES[gauge?.ofTerm(term) ?? 0],
  });
  const finder = new ConeFinder(coverer, states, reset !== undefined);
  const rivals = rivalsOf(subject);
  const mutex = patterns.mutex ?? builtInMutexes()[0];
  const candidates = (reset ? withReset(subject, reset) : subject.forms).map(({ signal, forms }) => {
    const rival = rivals.get(signal);
    return new Candidates(signal, forms, finder, gauge, rival === undefined ? undefined : { rival, mutex });
  });
  return {
    setting: { net, inverter: patterns.inverter, mutex, reset },
    candidates,
    padder: new Padder(patterns),
    unit: coverer.unit,
    verify,
  };
}
