import type { Behaviour, Cell } from 'rubato-eda/model';
import { type Cone, type ConeFinder, innerGates } from './cones.ts';
import { byCost } from './cover.ts';
import { RISK, type RiskGauge } from './risk.ts';

export interface Weighing {
  /** What each risk adds to a cone, as area. */
  readonly prices: readonly number[];
  /** The keys of the gates that other cones have already. */
  readonly built: ReadonlySet<string>;
}

const FORMS_PER_BATCH = 8;
const GAUGED_PER_CHOICE = 60;

/** The cones of one signal. Forms are covered, and cones are gauged, only as far as a choice needs. */
export class Candidates {
  readonly signal: string;
  private readonly pending: Behaviour[];
  private readonly cover: (form: Behaviour) => Cone[];
  private readonly gauge: RiskGauge | undefined;
  private readonly cones = new Map<string, Cone>();
  private readonly risks = new Map<Cone, number[]>();

  constructor(
    signal: string,
    forms: readonly Behaviour[],
    finder: ConeFinder,
    gauge?: RiskGauge,
    grant?: { rival: string; mutex: Cell },
  ) {
    this.signal = signal;
    this.pending = [...forms];
    this.gauge = gauge;
    this.cover = (form) =>
      grant ? finder.requestsOf(signal, form, grant.rival, grant.mutex) : finder.conesOf(signal, form);
  }

  private coverMore(): void {
    for (const cone of this.pending.splice(0, FORMS_PER_BATCH).flatMap(this.cover)) {
      const key = `${cone.inverted} ${cone.core.key}`;
      if (!this.cones.has(key)) this.cones.set(key, cone);
    }
  }

  risksOf(cone: Cone): number[] {
    const risks = this.risks.get(cone) ?? this.gauge?.ofCone(cone) ?? [];
    this.risks.set(cone, risks);
    return risks;
  }

  /** The cheapest open cone, counting its risks, and not counting gates that exist anyway. */
  best({ prices, built }: Weighing, isOpen: (cone: Cone) => boolean): Cone | undefined {
    for (;;) {
      const open = [...this.cones.values()]
        .filter(isOpen)
        .map((cone) => ({
          cone,
          cost: innerGates(cone).reduce(
            (cost, { key, gate, term, price }) =>
              cost + (built.has(key) ? 0 : (gate?.cell.area ?? 0)) - (term.size === 1 ? price : (gate?.cell.area ?? 0)),
            cone.cost,
          ),
        }))
        .sort(byCost);
      let best: { cone: Cone; cost: number; worst: number } | undefined;
      let fresh = 0;
      for (const { cone, cost } of open) {
        if (cost >= (best?.cost ?? Infinity) || (!this.risks.has(cone) && ++fresh > GAUGED_PER_CHOICE)) break;
        const risks = this.risksOf(cone);
        const total = risks.reduce((sum, risk) => sum + prices[risk], cost);
        if (total < (best?.cost ?? Infinity)) best = { cone, cost: total, worst: Math.max(RISK.none, ...risks) };
      }
      const content = best && prices[best.worst] <= 2 * prices[RISK.padding];
      if (content || this.pending.length === 0) return best?.cone;
      this.coverMore();
    }
  }
}
