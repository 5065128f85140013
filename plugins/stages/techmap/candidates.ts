// Chooses the cone of one signal, by its cost and the price of its risks. Covering a form and estimating a risk are
// both dear, so each is done only as far as a choice needs.
// Invariant: a risk never lowers a cost, so cones are looked at in order of cost until none can beat the best.
import type { Behaviour, Formula } from 'rubato-eda/model';
import { type Cone, innerGates } from './cones.ts';
import { byCost } from './cover.ts';
import { RISK } from './risk.ts';
import type { RiskEstimator } from './risk-estimator.ts';
import { CONES } from './tuning.ts';

export interface Pricing {
  /** What each level of risk adds to a cone, as area. */
  readonly prices: readonly number[];
  /** The keys of the gates that other cones have already. */
  readonly built: ReadonlySet<string>;
}

interface PricedCone {
  readonly cone: Cone;
  readonly cost: number;
  readonly worstRisk: number;
}

/** A cone's cost counts all its inner gates, and inverters on signals at a discount. This counts those that are new. */
function marginalCost(cone: Cone, built: ReadonlySet<string>): number {
  let { cost } = cone;
  for (const { key, gate, term, price } of innerGates(cone)) {
    const area = gate?.cell.area ?? 0;
    const counted = term.size === 1 ? price : area;
    const due = built.has(key) ? 0 : area;
    cost = cost + due - counted;
  }
  return cost;
}

function literalsIn(formula: Formula): number {
  if (formula.op === 'not') return literalsIn(formula.arg);
  return 'args' in formula ? formula.args.reduce((sum, arg) => sum + literalsIn(arg), 0) : 1;
}

export class Candidates {
  readonly signal: string;
  private readonly firstForm: Behaviour | undefined;
  private readonly uncovered: Behaviour[];
  private readonly conesOf: (form: Behaviour) => Cone[];
  private readonly estimator: RiskEstimator | undefined;
  private readonly cones = new Map<string, Cone>();
  private readonly forms = new Map<Cone, Behaviour>();
  private readonly risks = new Map<Cone, number[]>();
  /** Of the forms that have been covered. */
  private literals = 0;

  constructor(
    signal: string,
    forms: readonly Behaviour[],
    conesOf: (form: Behaviour) => Cone[],
    estimator?: RiskEstimator,
  ) {
    this.signal = signal;
    this.firstForm = forms[0];
    this.uncovered = [...forms];
    this.conesOf = conesOf;
    this.estimator = estimator;
  }

  /** The cheapest open cone, counting its risks, and not counting gates that exist anyway. */
  best(pricing: Pricing, isOpen: (cone: Cone) => boolean, coversMore = true): Cone | undefined {
    const { prices } = pricing;
    const isSafeEnough = ({ worstRisk }: PricedCone): boolean =>
      prices[worstRisk] <= CONES.acceptedRisk * prices[RISK.padding];
    let best = this.bestSoFar(pricing, isOpen);
    const isDone = (): boolean => best !== undefined && (isSafeEnough(best) || this.literals > CONES.literalsForSafety);
    while (coversMore && !isDone() && this.uncovered.length > 0) {
      this.coverMore();
      best = this.bestSoFar(pricing, isOpen);
    }
    return best?.cone;
  }

  isOfFirstForm(cone: Cone): boolean {
    return this.forms.get(cone) === this.firstForm;
  }

  private coverMore(): void {
    const batch: Behaviour[] = [];
    const enough = this.literals + CONES.literalsPerBatch;
    while (this.uncovered.length > 0 && batch.length < CONES.formsPerBatch && this.literals < enough) {
      const [form] = this.uncovered.splice(0, 1);
      batch.push(form);
      this.literals += 'set' in form ? literalsIn(form.set) + literalsIn(form.reset) : literalsIn(form.function);
    }
    for (const form of batch) {
      for (const cone of this.conesOf(form)) {
        const key = `${cone.inverted} ${cone.core.key}`;
        if (this.cones.has(key)) continue;
        this.cones.set(key, cone);
        this.forms.set(cone, form);
      }
    }
  }

  private risksOf(cone: Cone): number[] {
    const risks = this.risks.get(cone) ?? this.estimator?.ofCone(cone) ?? [];
    this.risks.set(cone, risks);
    return risks;
  }

  /** Among the forms that have been covered. */
  private bestSoFar({ prices, built }: Pricing, isOpen: (cone: Cone) => boolean): PricedCone | undefined {
    const open = [...this.cones.values()].filter(isOpen).map((cone) => ({ cone, cost: marginalCost(cone, built) }));
    let best: PricedCone | undefined;
    let estimates = 0;
    for (const { cone, cost } of open.sort(byCost)) {
      const costToBeat = best?.cost ?? Infinity;
      if (!this.risks.has(cone)) estimates++;
      if (cost >= costToBeat || estimates > CONES.estimatesPerChoice) break;
      const risks = this.risksOf(cone);
      const total = risks.reduce((sum, risk) => sum + prices[risk], cost);
      if (total < costToBeat) best = { cone, cost: total, worstRisk: Math.max(RISK.none, ...risks) };
    }
    return best;
  }
}
