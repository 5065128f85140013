/**
 * The synthesiser `covering`. For each signal it minimises a set and a reset cover, the next value and its complement,
 * as far as the style allows them, and keeps the form with the fewest literals.
 *
 * Invariant: a cover is right in every state of the graph. Only codes that no run reaches are don't-cares, so a CSC
 * conflict leaves a signal with no cover.
 */
import { Budget, union } from 'rubato-eda/kernel';
import { DEFAULT_COVER_BUDGET, type Style, type Synthesiser } from 'rubato-eda/model';
import { type Cube, coverKey, literalCount } from './code-table.ts';
import {
  type Candidate,
  candidateSize,
  combineCovers,
  conflictError,
  type Role,
  rankCandidates,
  requestedSignals,
  roleValue,
  signalNumber,
  toEquation,
} from './equations.ts';
import { Excitation } from './excitation.ts';
import { minimise } from './minimise.ts';
import { describeRegion } from './monotonic-cubes.ts';
import { Adjacency } from './regions.ts';
import { monotonicCover } from './standard-c.ts';
import { ALTERNATIVES } from './tuning.ts';

/** Finds the covers of one state graph in one style. */
class CoverFinder {
  /** Whether no search so far was cut short. */
  minimal: boolean;
  readonly style: Style;
  private readonly excitation: Excitation;
  private readonly stepsPerCover: number;
  private adjacency?: Adjacency;

  constructor(excitation: Excitation, style: Style, stepsPerCover: number) {
    this.excitation = excitation;
    this.style = style;
    this.stepsPerCover = stepsPerCover;
    this.minimal = stepsPerCover > 0;
  }

  find(output: number, role: Role, limit = Infinity, banned: readonly number[] = []): Cube[] | undefined {
    const { excited, quiescent, opposed } = this.excitation.phases(output, roleValue(role));
    const problem = { table: this.excitation.table, on: excited, off: opposed, output, banned };
    const budget = this.stepsPerCover > 0 ? new Budget(this.stepsPerCover) : undefined;
    let cubes: Cube[] | undefined;
    if (role === 'next' || role === 'complement') {
      cubes = minimise({ ...problem, on: union(excited, quiescent) }, limit, budget);
    } else if (this.style === 'standard-c') {
      this.adjacency ??= new Adjacency(this.excitation);
      const regions = this.adjacency.regions(excited).map((states) => describeRegion(problem, states));
      cubes = monotonicCover({ ...problem, adjacency: this.adjacency, quiescent, regions }, budget);
    } else cubes = minimise(problem, limit, budget);
    if (budget?.exhausted) this.minimal = false;
    return cubes;
  }
}

function bestCandidate(finder: CoverFinder, signal: number, setReset = false): Candidate | undefined {
  const candidates: Candidate[] = [];
  if (finder.style !== 'atomic') {
    const set = finder.find(signal, 'set');
    const reset = finder.find(signal, 'reset');
    if (!set || !reset) return undefined;
    candidates.push({ set, reset });
  }
  if (setReset && candidates.length > 0) return candidates[0];
  for (const inverted of [false, true]) {
    const cubes = finder.find(signal, inverted ? 'complement' : 'next', Math.min(...candidates.map(candidateSize)));
    if (cubes) candidates.push({ cubes, inverted });
  }
  return rankCandidates(candidates, signal)[0];
}

/** Covers over different literals, the smallest first: each one found is solved again without one of its literals. */
function differentCovers(finder: CoverFinder, signal: number, role: Role, count: number): Cube[][] {
  const covers = new Map<string, Cube[]>();
  const tried = new Set<string>();
  const pending: { cubes: Cube[]; banned: number[] }[] = [];
  const attempt = (banned: number[]): void => {
    const key = coverKey([banned]);
    const cubes = tried.has(key) ? undefined : finder.find(signal, role, Infinity, banned);
    tried.add(key);
    if (cubes) pending.push({ cubes, banned });
  };
  attempt([]);
  for (let round = 0; round < ALTERNATIVES.roundsPerCover * count; round++) {
    const next = pending.sort((a, b) => literalCount(a.cubes) - literalCount(b.cubes)).shift();
    if (!next) break;
    covers.set(coverKey(next.cubes), next.cubes);
    if (covers.size >= count || literalCount(next.cubes) > ALTERNATIVES.widestVaried) break;
    for (const literal of new Set(next.cubes.flat())) attempt([...next.banned, literal]);
  }
  return [...covers.values()];
}

export const synthesiser: Synthesiser = {
  synthesise(net, graph, options = {}) {
    const { style = 'gc', effort = 'exact', budget = DEFAULT_COVER_BUDGET } = options;
    const finder = new CoverFinder(new Excitation(net, graph), style, effort === 'exact' ? budget : 0);
    const equations = requestedSignals(net, options).map((signal, done) => {
      options.onProgress?.(done);
      const best = bestCandidate(finder, signal, options.setReset);
      if (!best) throw conflictError(net, signal);
      return toEquation(net, signal, best);
    });
    return { style, equations, minimal: finder.minimal };
  },

  alternatives(net, graph, name, { style = 'gc', count }) {
    const signal = signalNumber(net, name);
    const finder = new CoverFinder(new Excitation(net, graph), style, ALTERNATIVES.budget);
    return combineCovers(net, signal, { style, count }, (role) => differentCovers(finder, signal, role, count));
  },
};
