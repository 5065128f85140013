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
import { type Attempt, type NoCover, Repair, type RepairOptions } from './repair.ts';
import { TUNING } from './tuning.ts';

export interface SearchOptions {
  readonly spec: Net;
  readonly strategies: readonly RepairStrategy[];
  /** The most verifications for each strategy. */
  readonly attempts: number;
  readonly assumptions: 'last' | 'freely';
  contextFor(subject: Subject): MappingContext;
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

  private async attempt(strategy: RepairStrategy, pass: Pass): Promise<(Design & Attempt) | undefined> {
    const { spec, attempts } = this.options;
    const gateDelay = () => {
      const first = this.firstMapping();
      return hullOf('uncovered' in first ? [] : first.choices.map(({ cone }) => cone.delay));
    };
    const slow = pass.environment !== undefined;
    const plan = strategy.plan({ spec, subject: this.subject, slowEnvironment: slow, gateDelay });
    if (!plan) return undefined;
    const title = strategy.title + pass.suffix;
    const design = await this.designFor(strategy, plan);
    if (typeof design === 'string') {
      this.trials.push({ title, log: [design] });
      return undefined;
    }
    const repair = new Repair(design.context, { ...pass, padToSpecification: plan.padToSpecification, attempts });
    const first = repair.start();
    if (design === this.own) this.cheapest ??= first;
    if ('uncovered' in first) {
      this.trials.push({ title, log: [`the library cannot build ${first.uncovered}`] });
      return undefined;
    }
    const attempt = repair.run(first);
    this.trials.push({ title, attempt, log: attempt.log });
    return { ...design, ...attempt };
  }

  async run(): Promise<SearchResult | NoCover> {
    const { trials } = this;
    for (const pass of this.passes) {
      for (const strategy of this.options.strategies) {
        const attempt = await this.attempt(strategy, pass);
        if (this.cheapest && 'uncovered' in this.cheapest) return this.cheapest;
        // At a limit there is no failure to repair, and the flow's own verification may have more room.
        if (!attempt || attempt.verdict.status === 'fail') continue;
        const first = this.firstMapping();
        const { mapping, rerun } = attempt;
        return { first: 'uncovered' in first ? mapping : first, mapping, repaired: true, trials, rerun };
      }
    }
    const first = this.firstMapping();
    return 'uncovered' in first ? first : { first, mapping: first, repaired: false, trials };
  }
}

export function mapAndRepair(subject: Subject, options: SearchOptions): Promise<SearchResult | NoCover> {
  return new StrategySearch(subject, options).run();
}
