// Puts together the matcher, the coverer and the estimate of risks for one design on one library.
import type { MatchFilter, Overload } from 'rubato-eda';
import {
  type Behaviour,
  hasEdges,
  type Library,
  type Net,
  type Netlist,
  type Separation,
  type Solver,
  type Subject,
  type Verdict,
} from 'rubato-eda/model';
import { planArbiters } from './arbitration.ts';
import { assemble, type Choice, type Mapping, type Target } from './assemble.ts';
import { Candidates } from './candidates.ts';
import { type Cone, ConeFinder } from './cones.ts';
import { Coverer } from './cover.ts';
import { Padder } from './padding.ts';
import { findPatterns, type Patterns } from './patterns.ts';
import { oncePerShape } from './repeated-forms.ts';
import { withReset } from './reset.ts';
import { RiskEstimator } from './risk-estimator.ts';
import { Sizer } from './sizing.ts';
import { States } from './states.ts';
import { Terms } from './terms.ts';
import { findTie } from './ties.ts';
import { TUNING } from './tuning.ts';

/** All that mapping one design on one library needs. */
export interface MappingContext extends Pick<MappingOptions, 'verify' | 'separations' | 'spec' | 'loadSolver'> {
  readonly target: Target;
  readonly candidates: readonly Candidates[];
  readonly padder: Padder;
  readonly smallGateArea: number;
  /** The netlist of the choices, with drivers that are strong enough. */
  build(choices: readonly Choice[]): Mapping;
}

export interface MappingOptions {
  readonly spec: Net;
  readonly objective: 'area' | 'delay';
  readonly repair: boolean;
  readonly filters: readonly MatchFilter[];
  readonly reset?: Netlist['reset'];
  readonly separations: readonly Separation[];
  readonly cellsOnly: boolean;
  loadSolver(): Promise<Solver>;
  overloadsOf(netlist: Netlist): readonly Overload[];
  /** With `alarmsSuffice`, a failure may be a false alarm, and have no trace. */
  verify(netlist: Netlist, environment: Netlist['environment'], alarmsSuffice?: boolean): Verdict;
}

function connectionCells(library: Library, { buffers, inverter }: Patterns): Pick<Target, 'wire' | 'ties'> {
  const buffer = buffers.find(({ cell }) => cell.kind !== 'delay');
  const inverters = inverter ? [inverter, inverter] : buffers.slice(0, 1);
  return { wire: buffer ? [buffer] : inverters, ties: [findTie(library, 0), findTie(library, 1)] };
}

export function mappingContextOf(
  subject: Subject,
  library: Library,
  { spec, loadSolver, objective, repair, filters, reset, separations, cellsOnly, overloadsOf, verify }: MappingOptions,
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
    hasPulse: (term) => estimator?.hasPulse(term) ?? false,
    riskOf: (term) => TUNING.nodeRiskPrices[estimator?.ofTerm(term) ?? 0],
  });
  const finder = new ConeFinder(coverer, states, reset !== undefined);
  const find = (signal: string, form: Behaviour): Cone[] => finder.conesOf(signal, form);
  // States and filters may tell two signals apart that have the same form.
  const plainCones = states || filters.length > 0 ? find : oncePerShape(find, coverer);
  const arbiters = planArbiters(subject, library);
  const allForms = reset ? withReset(subject, reset) : subject.forms;
  const candidates = allForms.map(({ signal, forms }) => {
    const arbiter = arbiters.get(signal);
    const conesOf = (form: Behaviour) =>
      arbiter ? finder.requestsOf(signal, form, arbiter) : plainCones(signal, form);
    return new Candidates(signal, forms, conesOf, estimator);
  });
  const target = {
    net,
    inverter: patterns.inverter,
    arbiters,
    reset,
    ...(cellsOnly && connectionCells(library, patterns)),
  };
  const buffers = patterns.buffers.map(({ cell }) => cell);
  const sizer = new Sizer(library, buffers, overloadsOf);
  return {
    target,
    build: (choices) => sizer.size(assemble(target, choices)),
    candidates,
    padder: new Padder(patterns),
    smallGateArea: coverer.smallGateArea,
    spec,
    loadSolver,
    separations,
    verify,
  };
}
