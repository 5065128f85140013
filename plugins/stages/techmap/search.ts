// Tries the repair strategies in turn until a mapping verifies: first with the environment as it is specified, and then
// with a slow one, whose bounds a later stage derives. Nothing is claimed of the result; the flow verifies it again.
import type { RepairPlan, RepairStrategy, Rerun, StageContext } from 'rubato-eda';
import {
  type Assumption,
  fingerprint,
  hullOf,
  kindOf,
  type Net,
  type Subject,
  slowEnvironment,
} from 'rubato-eda/model';
import type { Mapping } from './assemble.ts';
import type { MappingContext } from './mapping-context.ts';
import { type Attempt, type NoCover, paddingCellsOf, Repair, type RepairOptions } from './repair.ts';
import { repairBySettling } from './settling.ts';
import { TUNING } from './tuning.ts';

export interface SingleCells {
  readonly mapping: Mapping;
  /** The nets that count as signals, since the mapping has no cones to tell. */
  readonly signals: readonly string[];
}

export interface SearchOptions {
  readonly spec: Net;
  readonly strategies: readonly RepairStrategy[];
  /** The most verifications for each strategy. */
  readonly attempts: number;
  readonly assumptions: 'last' | 'freely';
  contextFor(subject: Subject): MappingContext;
  /** One cell for each signal, not yet verified. A text says why there is none. */
  mapIndependently(subject: Subject): Promise<SingleCells | string>;
  /** Whether a passing mapping may give way to one that is smaller. */
  readonly minimisesArea: boolean;
  readonly rerun: StageContext['rerun'];
}

export interface Trial {
  readonly title: string;
  /** Absent if the stages that it reran gave nothing to map. */
  readonly attempt?: Attempt;
  readonly log: readonly string[];
}

export interface SearchResult {
  /** The cheapest mapping, from before any repair. */
  readonly first: Mapping;
  /** The first that verifies, or else the cheapest. */
  readonly mapping: Mapping;
  readonly signals?: SingleCells['signals'];
  readonly repaired: boolean;
  readonly trials: readonly Trial[];
  /** The rerun whose design the mapping builds. */
  readonly rerun?: Rerun;
}

/** A design to map: the flow's own, or what a rerun made. */
interface Design {
  readonly context: MappingContext;
  readonly rerun?: Rerun;
}

type Outcome = Design & Attempt & Pick<SearchResult, 'signals'>;

/** Padding counts twice, since it also slows the circuit and leaves it resting on a race. */
const burdenOf = ({ area, choices }: Mapping): number => choices.reduce((sum, { padding }) => sum + padding.area, area);

interface Pass extends Pick<RepairOptions, 'prices' | 'environment'> {
  readonly suffix: string;
}

function passesOf({ spec, assumptions }: SearchOptions): Pass[] {
  const environment = ({ choices }: Mapping): Assumption[] => {
    const delays = choices.map(({ cone, padding }) => cone.delay[1] + padding.delay[1]).filter(Number.isFinite);
    return slowEnvironment(spec, TUNING.slowEnvironmentFactor * Math.max(1, ...delays));
  };
  const asSpecified = { suffix: '', prices: TUNING.riskPrices };
  const slow = {
    suffix: ', counting on a slow environment',
    prices: TUNING.riskPricesWithSlowEnvironment,
    environment,
  };
  if (assumptions === 'freely') return [slow];
  return spec.transitions.some((each) => kindOf(spec, each) === 'input') ? [asSpecified, slow] : [asSpecified];
}

const isSameDesign = (a: Subject, b: Subject): boolean =>
  fingerprint(a.net) === fingerprint(b.net) &&
  a.fanIn === b.fanIn &&
  JSON.stringify(a.forms) === JSON.stringify(b.forms);

class StrategySearch {
  private readonly subject: Subject;
  private readonly options: SearchOptions;
  private readonly own: Design;
  private readonly passes: readonly Pass[];
  /** By strategy, so that the second pass reruns nothing. A text says why there is nothing to map. */
  private readonly reruns = new Map<RepairStrategy, Design | string>();
  private readonly trials: Trial[] = [];
  private cheapest: Mapping | NoCover | undefined;

  constructor(subject: Subject, options: SearchOptions) {
    this.subject = subject;
    this.options = options;
    this.own = { context: options.contextFor(subject) };
    this.passes = passesOf(options);
  }

  /** The first mapping of the flow's own design, which the first strategy has usually made already. */
  private firstMapping(): Mapping | NoCover {
    this.cheapest ??= new Repair(this.own.context, { prices: this.passes[0].prices, attempts: 0 }).start();
    return this.cheapest;
  }

  private async rerunDesign(request: NonNullable<RepairPlan['rerun']>): Promise<Design | string> {
    const rerun = await this.options.rerun(request);
    if (!rerun) return 'the flow lets no stage be rerun';
    const { subject } = rerun.artifacts;
    const error = rerun.diagnostics.find(({ severity }) => severity === 'error');
    if (rerun.status !== 'pass' || !subject) return error?.message ?? 'the stages that were rerun give nothing to map';
    if (isSameDesign(subject, this.subject)) return 'the design comes out the same';
    return { context: this.options.contextFor(subject), rerun };
  }

  private async designFor(strategy: RepairStrategy, { rerun }: RepairPlan): Promise<Design | string> {
    if (!rerun) return this.own;
    const design = this.reruns.get(strategy) ?? (await this.rerunDesign(rerun));
    this.reruns.set(strategy, design);
    return design;
  }

  private planOf(strategy: RepairStrategy, pass: Pass): RepairPlan | undefined {
    const gateDelay = () => {
      const first = this.firstMapping();
      return hullOf('uncovered' in first ? [] : first.choices.map(({ cone }) => cone.delay));
    };
    const slow = pass.environment !== undefined;
    return strategy.plan({ spec: this.options.spec, subject: this.subject, slowEnvironment: slow, gateDelay });
  }

  private async attemptSingleCells(title: string, design: Design, pass: Pass): Promise<Outcome | undefined> {
    const found = await this.options.mapIndependently(design.rerun?.artifacts.subject ?? this.subject);
    if (typeof found === 'string') {
      this.trials.push({ title, log: [found] });
      return undefined;
    }
    const { mapping, signals } = found;
    const attempt = {
      mapping,
      verdict: design.context.verify(mapping.netlist, pass.environment?.(mapping) ?? []),
      log: [],
    };
    this.trials.push({ title, attempt, log: [] });
    // Nothing says that a design which is too large to verify is better off with these cells.
    return attempt.verdict.status === 'pass' ? { ...design, ...attempt, signals } : undefined;
  }

  /** A mapping with padding gives way to a better one that needs none. */
  private async withoutPadding(padded: Outcome, later: readonly RepairStrategy[], pass: Pass): Promise<Outcome> {
    if (!this.options.minimisesArea || paddingCellsOf(padded.mapping) === 0) return padded;
    const strategy = later.find((each) => this.planOf(each, pass)?.independent);
    const other = strategy && (await this.attempt(strategy, pass));
    return other && burdenOf(other.mapping) <= burdenOf(padded.mapping) ? other : padded;
  }

  private async attempt(strategy: RepairStrategy, pass: Pass): Promise<Outcome | undefined> {
    const { attempts } = this.options;
    const plan = this.planOf(strategy, pass);
    if (!plan) return undefined;
    const title = strategy.title + pass.suffix;
    const design = await this.designFor(strategy, plan);
    if (typeof design === 'string') {
      this.trials.push({ title, log: [design] });
      return undefined;
    }
    if (plan.independent) return this.attemptSingleCells(title, design, pass);
    const repair = new Repair(design.context, { ...pass, padToSpecification: plan.padToSpecification, attempts });
    const first = repair.start();
    if (design === this.own) this.cheapest ??= first;
    if ('uncovered' in first) {
      this.trials.push({ title, log: [`the library cannot build ${first.uncovered}`] });
      return undefined;
    }
    const attempt = plan.settle ? repairBySettling(design.context, first, attempts) : await repair.run(first);
    this.trials.push({ title, attempt, log: attempt.log });
    // A conservative check declines some designs that the exact one can judge.
    if (plan.settle && attempt.verdict.status === 'limit') return undefined;
    return { ...design, ...attempt };
  }

  async run(): Promise<SearchResult | NoCover> {
    const { trials } = this;
    const { strategies } = this.options;
    for (const pass of this.passes) {
      for (const [at, strategy] of strategies.entries()) {
        const attempt = await this.attempt(strategy, pass);
        if (this.cheapest && 'uncovered' in this.cheapest) return this.cheapest;
        // At a limit there is no failure to repair, and the flow's own verification may have more room.
        if (!attempt || attempt.verdict.status === 'fail') continue;
        const first = this.firstMapping();
        const { mapping, signals, rerun } = await this.withoutPadding(attempt, strategies.slice(at + 1), pass);
        return { first: 'uncovered' in first ? mapping : first, mapping, signals, repaired: true, trials, rerun };
      }
    }
    const first = this.firstMapping();
    return 'uncovered' in first ? first : { first, mapping: first, repaired: false, trials };
  }
}

export function mapAndRepair(subject: Subject, options: SearchOptions): Promise<SearchResult | NoCover> {
  return new StrategySearch(subject, options).run();
}
