// Counterexample-guided repair of one design: verify a mapping, change what the failure points at, and verify again.
// Invariant: `choices` always holds one cone for each signal, so that there is a whole netlist at every step.
import { type Assumption, type Bounds, edgesNamed, type Finding, type Verdict } from 'rubato-eda/model';
import type { Choice, Mapping } from './assemble.ts';
import type { Candidates } from './candidates.ts';
import { type Cone, innerGates } from './cones.ts';
import { analyseFailure } from './failure-analysis.ts';
import type { MappingContext } from './mapping-context.ts';
import { NO_PADDING, type Padding } from './padding.ts';
import { RISK } from './risk.ts';
import { specifiedDelays } from './specified-delays.ts';
import { TUNING } from './tuning.ts';

export interface RepairOptions {
  /** What each level of risk adds to a cone, in areas of a small gate. */
  readonly prices: readonly number[];
  /** Bounds under which to verify, if the environment is to be counted on. */
  readonly environment?: (mapping: Mapping) => Assumption[];
  /** Pad every signal up to the lower bound that the specification gives it. */
  readonly padToSpecification?: boolean;
  /** The most verifications. */
  readonly attempts: number;
}

export interface Attempt {
  readonly mapping: Mapping;
  readonly verdict: Verdict;
  readonly log: readonly string[];
}

/** A signal that the library's cells cannot build. */
export interface NoCover {
  readonly uncovered: string;
}

const isSmaller = (a: Mapping, b: Mapping): boolean => a.area < b.area || (a.area === b.area && a.cells < b.cells);

export class Repair {
  private readonly context: MappingContext;
  private readonly options: RepairOptions;
  private readonly specified: ReadonlyMap<string, Bounds>;
  private readonly choices = new Map<string, Choice>();
  /** The cones that have had a hazard. */
  private readonly excluded = new Set<Cone>();
  /** For a signal that came too late, the delay that its cone must now stay below. */
  private readonly tooSlow = new Map<string, number>();
  private readonly log: string[] = [];
  private attempts = 0;

  constructor(context: MappingContext, options: RepairOptions) {
    this.context = context;
    this.options = options;
    this.specified = specifiedDelays(context.target.net);
  }

  /** The cheapest cones, chosen twice so that each can share gates with all the others. */
  start(): Mapping | NoCover {
    for (const candidates of [...this.context.candidates, ...this.context.candidates]) {
      const choice = this.bestFor(candidates);
      if (!choice) return { uncovered: candidates.signal };
      this.choices.set(candidates.signal, choice);
    }
    return this.current();
  }

  run(first: Mapping): Attempt {
    let mapping = first;
    let verdict = this.verify(mapping);
    while (verdict.status === 'fail' && this.attempts < this.options.attempts) {
      if (!this.mend(mapping, verdict.findings[0])) break;
      mapping = this.current();
      verdict = this.verify(mapping);
    }
    const result = verdict.status === 'pass' ? this.trim(mapping, verdict) : { mapping, verdict };
    return { ...result, log: this.log };
  }

  private current(): Mapping {
    return this.context.build([...this.choices.values()]);
  }

  private verify(mapping: Mapping): Verdict {
    this.attempts++;
    return this.context.verify(mapping.netlist, this.options.environment?.(mapping) ?? []);
  }

  private specifiedLower(signal: string): number {
    return this.specified.get(signal)?.[0] ?? 0;
  }

  private paddingOf(signal: string): Padding {
    return this.choices.get(signal)?.padding ?? NO_PADDING;
  }

  private bestFor(candidates: Candidates, prices = this.options.prices): Choice | undefined {
    const { signal } = candidates;
    const others = [...this.choices.values()].filter(({ cone }) => cone.signal !== signal);
    const built = new Set(others.flatMap(({ cone }) => innerGates(cone).map(({ key }) => key)));
    const limit = this.tooSlow.get(signal);
    const isOpen = (cone: Cone): boolean => !this.excluded.has(cone) && (limit === undefined || cone.delay[1] < limit);
    const cone = candidates.best({ prices: prices.map((price) => price * this.context.smallGateArea), built }, isOpen);
    if (!cone) return undefined;
    const lacking = this.specifiedLower(signal) - (cone.core.gate?.delay[0] ?? 0);
    if (!this.options.padToSpecification || cone.rival || lacking <= 0)
      return { cone, padding: this.paddingOf(signal) };
    return { cone, padding: this.context.padder.atLeast(lacking, true) ?? NO_PADDING };
  }

  /** Changes the choices against one failure, and says whether there was anything to change. */
  private mend(mapping: Mapping, finding: Finding): boolean {
    const why = `${finding.kind} on ${finding.subject}`;
    const signals = new Set(this.context.target.net.signals.map(({ name }) => name));
    if (finding.kind === 'too-early' && this.padToBound(finding, why)) return true;
    if (finding.kind === 'too-late' && this.speedUp(finding, why)) return true;
    const { victims, racers, lagged } = analyseFailure(finding, mapping, signals);
    // If the signals have their specified delays and no node lagged, more delay would only leave the specification.
    const mayPad = lagged || !this.options.padToSpecification;
    return (mayPad && this.padOneOf(racers, why)) || this.coverAnew(victims, why);
  }

  private pad(signal: string, padding: Padding | undefined, why: string): boolean {
    const choice = this.choices.get(signal);
    // A grant comes straight from its mutex.
    if (!choice || !padding || choice.cone.rival !== undefined) return false;
    this.choices.set(signal, { ...choice, padding });
    this.log.push(`${why}: delay ${signal} by ${padding.delay[0]} or more`);
    return true;
  }

  /** Lengthens the least padded of some signals, so that padding spreads along a path. */
  private padOneOf(racers: readonly string[], why: string): boolean {
    const slowest = Math.max(...[...this.choices.values()].map(({ cone }) => cone.delay[1]));
    if (slowest === Infinity) return false;
    const lengthOf = (signal: string): number => this.paddingOf(signal).delay[0];
    const worthPadding = (signal: string): boolean =>
      lengthOf(signal) < Math.max(TUNING.mostPaddingInCones * slowest, 2 * this.specifiedLower(signal));
    const longer = (signal: string) => this.context.padder.atLeast(1 + TUNING.paddingGrowth * lengthOf(signal));
    const inOrder = racers.filter(worthPadding).sort((a, b) => lengthOf(a) - lengthOf(b));
    return inOrder.some((signal) => this.pad(signal, longer(signal), why));
  }

  private coverAnew(victims: readonly string[], why: string): boolean {
    let changed = false;
    for (const candidates of this.context.candidates.filter(({ signal }) => victims.includes(signal))) {
      const failed = this.choices.get(candidates.signal);
      if (failed) this.excluded.add(failed.cone);
      const choice = this.bestFor(candidates);
      if (!choice) continue;
      this.choices.set(candidates.signal, choice);
      this.log.push(`${why}: another cover for ${candidates.signal}`);
      changed = true;
    }
    return changed;
  }

  /** The signals of the circuit that switch in a trace, the latest first. */
  private latestSignals({ trace }: Finding): string[] {
    const wires = (trace?.events ?? []).flatMap(({ change }) => change?.wire ?? []).reverse();
    return [...new Set(wires)].filter((wire) => this.choices.has(wire));
  }

  /**
   * Pads the last signal before an edge that came too early, by the time that a separation or an output bound lacks.
   */
  private padToBound(finding: Finding, why: string): boolean {
    const events = finding.trace?.events ?? [];
    const end = events.at(-1);
    const separations = this.context.separations.filter(({ to }) => to === finding.subject);
    const edgeOf = ({ change }: (typeof events)[number]) => change && `${change.wire}${change.value ? '+' : '-'}`;
    for (const { from, within } of separations) {
      const start = events.slice(0, -1).findLastIndex((event) => edgesNamed(from).includes(edgeOf(event) ?? ''));
      const lacking = start < 0 || !end ? 0 : within[0] - (end.time - events[start].time);
      const between = events.slice(start + 1).findLast(({ change }) => this.choices.has(change?.wire ?? ''));
      if (lacking > 0 && between?.change) return this.padBy(between.change.wire, lacking, why);
    }
    const choice = separations.length === 0 ? this.choices.get(end?.change?.wire ?? '') : undefined;
    if (!choice) return false;
    const { cone, padding } = choice;
    const lacking = this.specifiedLower(cone.signal) - cone.delay[0] - padding.delay[0];
    return this.padBy(cone.signal, Math.max(1, lacking), why);
  }

  /** With the chain that adds the least at most, since the bound that was missed may have an upper end too. */
  private padBy(signal: string, time: number, why: string): boolean {
    return this.pad(signal, this.context.padder.atLeast(this.paddingOf(signal).delay[0] + time, true), why);
  }

  /** Takes a faster cone for the signal that came too late, or else for one that it waited for. */
  private speedUp(finding: Finding, why: string): boolean {
    const late = edgesNamed(finding.subject).map((edge) => edge.replace(/[+~-](\/\d+)?$/, ''));
    for (const signal of new Set([...late, ...this.latestSignals(finding)])) {
      const candidates = this.context.candidates.find((each) => each.signal === signal);
      const slow = this.choices.get(signal);
      if (!candidates || !slow) continue;
      const earlier = this.tooSlow.get(signal);
      this.tooSlow.set(signal, slow.cone.delay[1]);
      const choice = this.bestFor(candidates);
      if (choice) {
        this.choices.set(signal, choice);
        this.log.push(`${why}: a faster cover for ${signal}`);
        return true;
      }
      if (earlier === undefined) this.tooSlow.delete(signal);
      else this.tooSlow.set(signal, earlier);
    }
    return false;
  }

  /** Takes back padding and dearer cones that the final circuit turns out not to need. */
  private trim(passing: Mapping, verdict: Verdict): Pick<Attempt, 'mapping' | 'verdict'> {
    let best = { mapping: passing, verdict };
    const lastAttempt = this.attempts + Math.min(this.options.attempts, TUNING.trimmingStates / verdict.states);
    const tryChoice = (choice: Choice | undefined): boolean => {
      const old = choice && this.choices.get(choice.cone.signal);
      if (!old || this.attempts + 1 > lastAttempt) return false;
      this.choices.set(choice.cone.signal, choice);
      const mapping = this.current();
      const trial = isSmaller(mapping, best.mapping) ? this.verify(mapping) : undefined;
      if (trial?.status !== 'pass') {
        this.choices.set(choice.cone.signal, old);
        return false;
      }
      best = { mapping, verdict: trial };
      this.log.push(`${choice.cone.signal} can be smaller: the area is ${mapping.area}`);
      return true;
    };
    const withPaddingFree = this.options.prices.with(RISK.padding, 0);
    for (const candidates of this.context.candidates) tryChoice(this.bestFor(candidates, withPaddingFree));
    for (const { cone, padding } of [...this.choices.values()].filter((each) => each.padding.cells.length > 0)) {
      if (tryChoice({ cone, padding: NO_PADDING })) continue;
      tryChoice({ cone, padding: this.context.padder.atLeast(padding.delay[0] / 2) ?? padding });
    }
    return best;
  }
}
