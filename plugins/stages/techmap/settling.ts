/**
 * Repair for a controller of wide gates, whose races are too many to find one by one. Every signal that is fed back is
 * delayed until the inner nets have settled, as in a machine in fundamental mode. A conservative check then names all the
 * cones that may still have a hazard, and each gets another cover.
 */
import type { Verdict } from 'rubato-eda/model';
import type { Mapping } from './assemble.ts';
import type { Candidates } from './candidates.ts';
import { type Cone, innerGates } from './cones.ts';
import { gatesOf } from './cover.ts';
import type { MappingContext } from './mapping-context.ts';
import { NO_PADDING } from './padding.ts';
import type { Attempt } from './repair.ts';
import { SETTLING } from './tuning.ts';

/** The signals that a cone reads from outside itself. */
const signalsRead = ({ core }: Cone): string[] =>
  [...gatesOf(core).values()].flatMap(({ inputs }) => inputs.filter(({ gate }) => !gate).map(({ term }) => term.name));

class Settling {
  private readonly context: MappingContext;
  private readonly cones: Map<string, Cone>;
  private readonly excluded = new Set<Cone>();
  private readonly failures = new Map<string, number>();
  private readonly log: string[] = [];

  constructor(context: MappingContext, first: Mapping) {
    this.context = context;
    this.cones = new Map(first.choices.map(({ cone }) => [cone.signal, cone]));
  }

  run(attempts: number): Attempt {
    let best = this.tryShare(1);
    for (let left = Math.min(attempts, SETTLING.attempts) - 1; left > 0 && best.verdict.status === 'fail'; left--) {
      if (!this.coverAnew(best.mapping, best.verdict)) break;
      best = this.tryShare(1);
    }
    for (const share of best.verdict.status === 'pass' ? SETTLING.shorterShares : []) {
      const shorter = this.tryShare(share);
      if (shorter.verdict.status !== 'pass') break;
      this.log.push(`shorter delays do: the area is ${shorter.mapping.area}`);
      best = shorter;
    }
    return { ...best, log: this.log };
  }

  /** With delays of some share of the time that the slowest inner net takes. */
  private tryShare(share: number): Pick<Attempt, 'mapping' | 'verdict'> {
    const { padder } = this.context;
    const cones = [...this.cones.values()];
    const slowest = Math.max(0, ...cones.flatMap(innerGates).map(({ delay }) => delay[1]));
    const padding = padder.atLeast(share * slowest) ?? NO_PADDING;
    const fedBack = new Set(cones.flatMap(signalsRead));
    const isPadded = (cone: Cone): boolean => fedBack.has(cone.signal) && cone.rival === undefined;
    const mapping = this.context.build(cones.map((cone) => ({ cone, padding: isPadded(cone) ? padding : NO_PADDING })));
    return { mapping, verdict: this.context.verify(mapping.netlist, [], true) };
  }

  private coverAnew({ owners }: Mapping, { findings }: Verdict): boolean {
    const victims = new Set(findings.flatMap(({ subject }) => owners.get(subject) ?? []));
    const changed = this.context.candidates.filter((each) => victims.has(each.signal) && this.replaceCone(each));
    if (changed.length > 0) this.log.push(`other covers for ${changed.map(({ signal }) => signal).join(', ')}`);
    return changed.length > 0;
  }

  private replaceCone(candidates: Candidates): boolean {
    const { signal } = candidates;
    const failed = this.cones.get(signal);
    const failures = (this.failures.get(signal) ?? 0) + 1;
    this.failures.set(signal, failures);
    if (failed) this.excluded.add(failed);
    const others = [...this.cones.values()].filter((cone) => cone !== failed);
    const built = new Set(others.flatMap(innerGates).map(({ key }) => key));
    const prices = SETTLING.riskPrices.map((price) => price * this.context.smallGateArea);
    const isOpen = (each: Cone): boolean => !this.excluded.has(each);
    // The estimate of risks has just been wrong, so the monotonic cover, which is the first form, takes turns with the rest.
    const isOpenMonotonic = (each: Cone): boolean =>
      isOpen(each) && candidates.isOfFirstForm(each) && each.core.gate?.cell.kind === 'state';
    const monotonic = failures % 2 === 1 ? candidates.best({ prices, built }, isOpenMonotonic, false) : undefined;
    const cone = monotonic ?? candidates.best({ prices, built }, isOpen);
    if (cone) this.cones.set(signal, cone);
    return cone !== undefined;
  }
}

export function repairBySettling(context: MappingContext, first: Mapping, attempts: number): Attempt {
  return new Settling(context, first).run(attempts);
}
