import {
  type Assumption,
  type Bounds,
  hullOf,
  isDriven,
  type Netlist,
  transitionDelay,
  type Verdict,
} from 'rubato-eda/model';
import { assemble, type Choice, type Mapping, type Setting } from './assemble.ts';
import { blame } from './blame.ts';
import type { Candidates } from './candidates.ts';
import { type Cone, innerGates } from './cones.ts';
import { NO_PADDING, type Padder, type Padding } from './padding.ts';

export interface Workshop {
  readonly setting: Setting;
  readonly candidates: readonly Candidates[];
  readonly padder: Padder;
  /** The area of a small gate. */
  readonly unit: number;
  verify(netlist: Netlist): Verdict;
}

export interface Strategy {
  /** What each risk adds to a cone, in small gates. */
  readonly prices: readonly number[];
  /** Bounds under which to verify, if the environment is to be counted on. */
  readonly environment?: (mapping: Mapping) => Assumption[];
  /** Pad every signal up to the lower bound that the specification gives it. */
  readonly fitted?: boolean;
  readonly attempts: number;
}

export interface Attempt {
  readonly mapping: Mapping;
  readonly verdict: Verdict;
  /** The first mapping that was tried. */
  readonly first: Mapping;
  readonly log: readonly string[];
}

/** Padding beyond this many times the slowest cone is not what a race lacks. */
const MOST_PADDING = 3;
const TRIMMING_STATES = 60_000;

export function specifiedDelays({ net }: Pick<Setting, 'net'>): Map<string, Bounds> {
  const all = new Map<string, Bounds[]>();
  for (const each of net.transitions.filter((transition) => isDriven(net, transition))) {
    const { name } = net.signals[each.signal];
    all.get(name)?.push(transitionDelay(each)) ?? all.set(name, [transitionDelay(each)]);
  }
  return new Map([...all].map(([name, delays]) => [name, hullOf(delays)]));
}

/** Verifies a mapping, and changes what each failure points at: padding where it can win the race, or else the cone. */
export class Repair {
  private readonly shop: Workshop;
  private readonly strategy: Strategy;
  private readonly choices = new Map<string, Choice>();
  private readonly excluded = new Set<Cone>();
  private readonly specified: ReadonlyMap<string, Bounds>;
  private readonly log: string[] = [];
  private attempts = 0;

  constructor(shop: Workshop, strategy: Strategy) {
    this.shop = shop;
    this.strategy = strategy;
    this.specified = specifiedDelays(shop.setting);
  }

  private bestFor(candidates: Candidates, prices = this.strategy.prices): Choice | undefined {
    const { signal } = candidates;
    const others = [...this.choices.values()].filter(({ cone }) => cone.signal !== signal);
    const built = new Set(others.flatMap(({ cone }) => innerGates(cone).map(({ key }) => key)));
    const cone = candidates.best({ prices: prices.map((price) => price * this.shop.unit), built }, this.excluded);
    if (!cone) return undefined;
    const lacking =
      this.strategy.fitted && !cone.rival
        ? (this.specified.get(signal)?.[0] ?? 0) - (cone.core.gate?.delay[0] ?? 0)
        : 0;
    return {
      cone,
      padding:
        lacking > 0
          ? (this.shop.padder.atLeast(lacking, true) ?? NO_PADDING)
          : (this.choices.get(signal)?.padding ?? NO_PADDING),
    };
  }

  /** The cheapest cones, chosen twice so that each can share with all the others; or the signal that has none. */
  start(): Mapping | string {
    for (const candidates of [...this.shop.candidates, ...this.shop.candidates]) {
      const choice = this.bestFor(candidates);
      if (!choice) return candidates.signal;
      this.choices.set(candidates.signal, choice);
    }
    return this.current();
  }

  private current(): Mapping {
    return assemble(this.shop.setting, [...this.choices.values()]);
  }

  private verify(mapping: Mapping): Verdict {
    this.attempts++;
    return this.shop.verify({ ...mapping.netlist, environment: this.strategy.environment?.(mapping) ?? [] });
  }

  private morePadding(signal: string): Padding | undefined {
    const { cone, padding } = this.choices.get(signal) ?? {};
    if (!cone || !padding || cone.rival !== undefined) return undefined;
    const slowest = Math.max(...[...this.choices.values()].map((choice) => choice.cone.delay[1]));
    const most = Math.max(MOST_PADDING * slowest, 2 * (this.specified.get(signal)?.[0] ?? 0));
    return padding.delay[0] < most && slowest < Infinity
      ? this.shop.padder.atLeast(1 + 1.3 * padding.delay[0])
      : undefined;
  }

  private mend(mapping: Mapping, { findings: [finding] }: Verdict): boolean {
    const { victims, racers, lagged } = blame(
      finding,
      mapping,
      new Set(this.shop.setting.net.signals.map(({ name }) => name)),
    );
    const why = `${finding.kind} on ${finding.subject}`;
    const pad = (): boolean =>
      racers
        .toSorted((a, b) => (this.choices.get(a)?.padding.delay[0] ?? 0) - (this.choices.get(b)?.padding.delay[0] ?? 0))
        .some((signal) => {
          const [padding, choice] = [this.morePadding(signal), this.choices.get(signal)];
          if (!padding || !choice) return false;
          this.choices.set(signal, { ...choice, padding });
          return this.log.push(`${why}: delay ${signal} by ${padding.delay[0]} or more`);
        });
    const replace = (): boolean =>
      this.shop.candidates
        .filter(({ signal }) => victims.includes(signal))
        .filter((candidates) => {
          const { signal } = candidates;
          this.excluded.add((this.choices.get(signal) ?? mapping.choices[0]).cone);
          const choice = this.bestFor(candidates);
          if (choice) this.choices.set(signal, choice);
          return choice && this.log.push(`${why}: another cover for ${signal}`);
        }).length > 0;
    return lagged ? pad() || replace() : (this.strategy.fitted !== true && pad()) || replace();
  }

  /** Takes back padding and dearer cones that the final circuit turns out not to need. */
  private trim(passing: Mapping, verdict: Verdict): Pick<Attempt, 'mapping' | 'verdict'> {
    let best = { mapping: passing, verdict };
    const last = this.attempts + Math.min(this.strategy.attempts, TRIMMING_STATES / verdict.states);
    const keeps = (choice: Choice | undefined): boolean => {
      const old = choice && this.choices.get(choice.cone.signal);
      if (!old || this.attempts + 1 > last) return false;
      this.choices.set(choice.cone.signal, choice);
      const mapping = this.current();
      const smaller =
        mapping.area < best.mapping.area || (mapping.area === best.mapping.area && mapping.cells < best.mapping.cells);
      const trial = smaller ? this.verify(mapping) : undefined;
      if (trial?.status === 'pass') best = { mapping, verdict: trial };
      else this.choices.set(choice.cone.signal, old);
      return trial?.status === 'pass';
    };
    for (const candidates of this.shop.candidates)
      keeps(
        this.bestFor(
          candidates,
          this.strategy.prices.map((price, risk) => (risk === 1 ? 0 : price)),
        ),
      );
    for (const { cone, padding } of [...this.choices.values()].filter(
      (each) => each.padding.area > 0 || each.padding.cells.length > 0,
    )) {
      if (!keeps({ cone, padding: NO_PADDING }))
        keeps({ cone, padding: this.shop.padder.atLeast(padding.delay[0] / 2) ?? padding });
    }
    return best;
  }

  run(first: Mapping): Attempt {
    let mapping = first;
    let verdict = this.verify(mapping);
    while (verdict.status === 'fail' && this.attempts < this.strategy.attempts && this.mend(mapping, verdict)) {
      mapping = this.current();
      verdict = this.verify(mapping);
    }
    return {
      first,
      log: this.log,
      ...(verdict.status === 'pass' ? this.trim(mapping, verdict) : { mapping, verdict }),
    };
  }
}
