// Counterexample-guided repair of one design: verify a mapping, change what the failure points at, and verify again.
// Invariant: `choices` always holds one cone for each signal, so that there is a whole netlist at every step.
import { type Assumption, type Bounds, edgesNamed, type Finding, roundToDigits, type Verdict } from 'rubato-eda/model';
import type { Choice, Mapping } from './assemble.ts';
import type { Candidates } from './candidates.ts';
import { type Cone, innerGates } from './cones.ts';
import { analyseFailure } from './failure-analysis.ts';
import type { MappingContext } from './mapping-context.ts';
import { joined, NO_PADDING, type Padding } from './padding.ts';
import { PaddingPlan } from './padding-plan.ts';
import type { Failure } from './padding-races.ts';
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

export const paddingCellsOf = ({ choices }: Mapping): number =>
  choices.reduce((sum, { padding }) => sum + padding.cells.length, 0);

const isSmaller = (a: Mapping, b: Mapping): boolean => a.area < b.area || (a.area === b.area && a.cells < b.cells);

export class Repair {
  private readonly context: MappingContext;
  private readonly options: RepairOptions;
  private readonly specified: ReadonlyMap<string, Bounds>;
  /** Their padding is what bounds call for. The plan adds to it what races call for. */
  private readonly choices = new Map<string, Choice>();
  /** The cones that have had a hazard. */
  private readonly excluded = new Set<Cone>();
  /** For a signal that came too late, the delay that its cone must now stay below. */
  private readonly tooSlow = new Map<string, number>();
  /** How often each signal has had another cover in place of padding. */
  private readonly recovered = new Map<string, number>();
  /** How often padding has been placed against a lag in each cone. */
  private readonly paddedFor = new Map<Cone, number>();
  private plan: PaddingPlan | undefined;
  private readonly log: string[] = [];
  private attempts = 0;
  private prices: readonly number[];

  constructor(context: MappingContext, options: RepairOptions) {
    this.context = context;
    this.options = options;
    this.prices = options.prices;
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

  async run(first: Mapping): Promise<Attempt> {
    let mapping = first;
    let verdict = this.verify(mapping);
    while (verdict.status === 'fail' && this.attempts < this.options.attempts) {
      const startsAgain = this.attempts === TUNING.attemptsBeforeSafeCovers && this.takeSafeCovers();
      if (!startsAgain && !(await this.mendAll(mapping, verdict.findings))) break;
      mapping = this.current();
      verdict = this.verify(mapping);
    }
    for (const choice of mapping.choices) this.choices.set(choice.cone.signal, choice);
    this.plan = undefined;
    const result = verdict.status === 'pass' ? this.trim(mapping, verdict) : { mapping, verdict };
    return { ...result, log: this.log };
  }

  /** Gives up the padding so far for covers that need none, and says whether any signal has such a one. */
  private takeSafeCovers(): boolean {
    const prices = this.prices.with(RISK.padding, TUNING.priceOfFailedPadding);
    const safer = this.context.candidates.flatMap((candidates) => {
      const choice = this.bestFor(candidates, prices);
      return choice && choice.cone !== this.choices.get(candidates.signal)?.cone ? [choice] : [];
    });
    if (safer.length === 0) return false;
    this.prices = prices;
    this.plan = undefined;
    for (const choice of safer) this.choose(choice);
    this.log.push(`covers of less risk for ${safer.map(({ cone }) => cone.signal).join(', ')}, and no padding`);
    return true;
  }

  private current(): Mapping {
    const withPlanned = ({ cone, padding }: Choice): Choice => ({
      cone,
      padding: joined(padding, this.plan?.paddingOf(cone.signal) ?? NO_PADDING),
    });
    return this.context.build([...this.choices.values()].map(withPlanned));
  }

  private choose(choice: Choice): void {
    this.choices.set(choice.cone.signal, choice);
    this.plan?.forget(choice.cone.signal);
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

  private bestFor(candidates: Candidates, prices = this.prices): Choice | undefined {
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

  /** Changes the choices against the failures of one verification, and says whether there was anything to change. */
  private async mendAll(mapping: Mapping, findings: readonly Finding[]): Promise<boolean> {
    const { padder, loadSolver, spec } = this.context;
    const plan = this.plan ?? new PaddingPlan(mapping.choices, this.specified, padder, loadSolver);
    this.plan = plan;
    const failures = findings.map((finding) => plan.read(finding, { spec, mapping, specified: this.specified }));
    const before = new Map(this.choices);
    const hasChanged = (signal: string): boolean => this.choices.get(signal) !== before.get(signal);
    for (const [at, finding] of findings.entries()) {
      // A failure of cells that have just been replaced says nothing about the new ones.
      const concerned = [...failures[at].signals, ...(mapping.owners.get(finding.subject) ?? [])];
      const isBound = finding.kind === 'too-early' || finding.kind === 'too-late';
      if (at > 0 && (isBound || concerned.some(hasChanged))) continue;
      if (!(await this.mend(mapping, finding, failures[at], plan)) && at === 0) return false;
    }
    return true;
  }

  private async mend(mapping: Mapping, finding: Finding, failure: Failure, plan: PaddingPlan): Promise<boolean> {
    const why = `${finding.kind} on ${finding.subject}`;
    const signals = new Set(this.context.target.net.signals.map(({ name }) => name));
    if (finding.kind === 'too-early' && this.padToBound(finding, why)) return true;
    if (finding.kind === 'too-late' && this.speedUp(finding, why)) return true;
    const { victims, lagged } = analyseFailure(finding, mapping, signals);
    // If the signals have their specified delays and no node lagged, more delay would only leave the specification.
    const proposal = lagged || !this.options.padToSpecification ? await plan.propose(failure) : undefined;
    if (!proposal) return this.coverAnew(victims, why);
    if (lagged && victims.some((signal) => this.coverForLess(signal, proposal.addedArea, why))) return true;
    if (
      lagged &&
      this.coverAnew(
        victims.filter((signal) => this.isWornOut(signal)),
        why,
      )
    )
      return true;
    const lengths = (): number[] => [...this.choices.keys()].map((signal) => plan.paddingOf(signal).delay[0]);
    const before = lengths();
    proposal.adopt();
    const after = lengths();
    const changes = [...this.choices.keys()].flatMap((signal, at) =>
      after[at] === before[at] ? [] : `${signal} by ${roundToDigits([after[at], after[at]])[0]}`,
    );
    if (changes.length > 0) this.log.push(`${why}: delay ${changes.join(', ')}`);
    return true;
  }

  /** Counts one more padding against a lag in a signal's cone, and says whether that is too many. */
  private isWornOut(signal: string): boolean {
    const cone = this.choices.get(signal)?.cone;
    if (!cone) return false;
    const count = (this.paddedFor.get(cone) ?? 0) + 1;
    this.paddedFor.set(cone, count);
    return count > TUNING.paddingsPerCone;
  }

  /** Takes the next cover of a signal, if that adds less area than padding would. */
  private coverForLess(signal: string, paddingArea: number, why: string): boolean {
    const tries = this.recovered.get(signal) ?? 0;
    const failed = this.choices.get(signal);
    const candidates = this.context.candidates.find((each) => each.signal === signal);
    if (!failed || !candidates || paddingArea <= 0 || tries >= TUNING.coversBeforePadding) return false;
    this.excluded.add(failed.cone);
    const choice = this.bestFor(candidates);
    if (!choice || choice.cone.cost - failed.cone.cost > paddingArea) {
      this.excluded.delete(failed.cone);
      return false;
    }
    this.recovered.set(signal, tries + 1);
    this.choose(choice);
    this.log.push(`${why}: another cover for ${signal}`);
    return true;
  }

  private pad(signal: string, padding: Padding | undefined, why: string): boolean {
    const choice = this.choices.get(signal);
    // A grant comes straight from its mutex.
    if (!choice || !padding || choice.cone.rival !== undefined) return false;
    this.choose({ ...choice, padding });
    this.log.push(`${why}: delay ${signal} by ${padding.delay[0]} or more`);
    return true;
  }

  private coverAnew(victims: readonly string[], why: string): boolean {
    let changed = false;
    for (const candidates of this.context.candidates.filter(({ signal }) => victims.includes(signal))) {
      const failed = this.choices.get(candidates.signal);
      if (failed) this.excluded.add(failed.cone);
      const choice = this.bestFor(candidates);
      if (!choice) continue;
      this.choose(choice);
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
        this.choose(choice);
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
    const withPaddingFree = this.options.prices.with(RISK.padding, this.options.prices[RISK.none]);
    for (const candidates of this.context.candidates) tryChoice(this.bestFor(candidates, withPaddingFree));
    for (const { cone, padding } of [...this.choices.values()].filter((each) => each.padding.cells.length > 0)) {
      if (tryChoice({ cone, padding: NO_PADDING })) continue;
      tryChoice({ cone, padding: this.context.padder.atLeast(padding.delay[0] / 2) ?? padding });
    }
    return best;
  }
}
