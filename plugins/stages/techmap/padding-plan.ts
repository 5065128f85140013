// The padding that the failures of one repair call for.
// Invariant: `placement` turns a race of every failure that is kept.
import type { Bounds, Finding, Solver } from 'rubato-eda/model';
import type { Choice } from './assemble.ts';
import { likeSignals } from './like-signals.ts';
import type { Padder, Padding } from './padding.ts';
import { PaddingProgram, type Placement } from './padding-program.ts';
import { type FailedCircuit, type Failure, readFailure } from './padding-races.ts';
import { TUNING } from './tuning.ts';

/** Padding against one more failure, which counts once it is adopted. */
export interface Proposal {
  readonly addedArea: number;
  adopt(): void;
}

export class PaddingPlan {
  private readonly padder: Padder;
  private readonly loadSolver: () => Promise<Solver>;
  private readonly program: PaddingProgram;
  private readonly like: ReadonlyMap<string, readonly string[]>;
  /** A grant comes straight from its mutex. */
  private readonly grants: ReadonlySet<string>;
  private failures: readonly Failure[] = [];
  private placement: Placement = new Map();
  /** What the solver last found. More failures can only raise it. */
  private leastArea = 0;

  constructor(
    choices: readonly Choice[],
    specified: ReadonlyMap<string, Bounds>,
    padder: Padder,
    loadSolver: () => Promise<Solver>,
  ) {
    this.padder = padder;
    this.loadSolver = loadSolver;
    this.like = likeSignals(choices);
    this.grants = new Set(choices.filter(({ cone }) => cone.rival !== undefined).map(({ cone }) => cone.signal));
    const slowest = Math.max(0, ...choices.map(({ cone }) => cone.delay[1]).filter(Number.isFinite));
    const limitOf = (unknown: string): number =>
      Math.max(TUNING.mostPaddingInCones * slowest, TUNING.mostPaddingInSpecified * (specified.get(unknown)?.[0] ?? 0));
    this.program = new PaddingProgram(padder.kinds, (unknown) => this.like.get(unknown)?.length ?? 1, limitOf);
  }

  private unknownOf(signal: string): string | undefined {
    return this.grants.has(signal) ? undefined : this.like.get(signal)?.[0];
  }

  paddingOf(signal: string): Padding {
    return this.padder.chainOf(this.placement.get(this.unknownOf(signal) ?? '') ?? []);
  }

  /** A failure of the circuit that has the present padding. */
  read(finding: Finding, circuit: Pick<FailedCircuit, 'spec' | 'mapping' | 'specified'>): Failure {
    const unknownOf = (signal: string) => this.unknownOf(signal);
    return readFailure(finding, { ...circuit, unknownOf, paddingOf: (each) => this.paddingOf(each).delay });
  }

  private isNearlyLeast(placement: Placement): boolean {
    const links = [...placement.values()].flat().reduce((sum, count) => sum + count, 0);
    return links <= TUNING.linksWithoutSolver || this.program.areaOf(placement) <= TUNING.nearlyLeast * this.leastArea;
  }

  /** The solver takes long to load, so it is asked only where no short addition to one chain will do. */
  async propose(failure: Failure): Promise<Proposal | undefined> {
    const { program } = this;
    if (failure.races.length === 0 || this.padder.kinds.length === 0) return undefined;
    const failures = [...this.failures, failure];
    const extended = program.prevents(this.placement, [failure])
      ? this.placement
      : program.extend(this.placement, failures);
    if (!extended && !failure.races.some((race) => program.canTurn(race))) return undefined;
    const isSettled = extended && (extended === this.placement || this.isNearlyLeast(extended));
    const placement = isSettled ? extended : (program.solve(failures, await this.loadSolver()) ?? extended);
    if (!placement) return undefined;
    const adopt = (): void => {
      this.failures = failures;
      this.placement = placement;
      if (!isSettled) this.leastArea = program.areaOf(placement);
    };
    return { addedArea: program.areaOf(placement) - program.areaOf(this.placement), adopt };
  }

  /** Drops what was learnt from a signal's cells, once it has others, and the padding that only this called for. */
  forget(signal: string): void {
    this.failures = this.failures.filter(({ signals }) => !signals.has(signal));
    this.placement = this.program.pruned(this.placement, this.failures);
    this.leastArea = Math.min(this.leastArea, this.program.areaOf(this.placement));
  }
}
