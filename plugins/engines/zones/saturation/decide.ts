/**
 * Decides an untimed net without listing its states: safety, consistency, persistence, deadlock and state coding.
 *
 * Invariant: the counts and the kinds of finding are those of the explicit search. A trace is a run of the net.
 */
import { type Decision, type Finding, isTimed, type Net, type SearchOptions } from 'rubato-eda/model';
import { compileAlone } from '../alone.ts';
import { deadlockOf, faultName } from '../findings.ts';
import { traceOf } from '../search/trace.ts';
import type { Move } from '../system/machine.ts';
import type { Fault } from '../system/system.ts';
import { SATURATION } from '../tuning.ts';
import { casesOf, isFatal, TooManyCases } from './cases.ts';
import { DiagramFull, EMPTY } from './diagram.ts';
import { Reachable } from './reachable.ts';

class Decider {
  private readonly net: Net;
  private readonly alone: ReturnType<typeof compileAlone>;
  private readonly reachable: Reachable;
  private readonly findings = new Map<string, Finding>();
  private readonly excited = new Map<number, number>();

  constructor(net: Net, alone: ReturnType<typeof compileAlone>, options: SearchOptions) {
    this.net = net;
    this.alone = alone;
    this.reachable = new Reachable(alone.machine, options);
  }

  run(): Decision {
    const { diagrams, states, cases, levels } = this.reachable;
    const meets = diagrams.meeter(states);
    const met = cases.flatMap(({ faults }) => faults).filter(({ before }) => meets(this.reachable.cubeOf(before)));
    const fatal = met.find(({ fault }) => isFatal(fault));
    for (const { fault, before, move, step } of fatal ? [fatal] : met) {
      if (this.findings.has(faultName(fault))) continue;
      const idle = step && diagrams.difference(states, this.excitedStates(this.alone.withdrawals.indexOf(fault)));
      const faulty = step
        ? this.reachable.preimage(idle ?? EMPTY, step)
        : diagrams.within(states, this.reachable.cubeOf(before));
      this.report(fault, faulty, move);
    }
    if (fatal) return { status: 'failed', findings: [...this.findings.values()] };
    if (this.net.transitions.length > 0) this.report(deadlockOf(this.net.name), this.deadStates());

    const signalLevels = new Set(levels.slice(0, this.net.signals.length));
    const codesOf = diagrams.projector((level) => signalLevels.has(level));
    const [count, codes] = [states, codesOf(states)].map((set) => diagrams.count(set));
    const conflicts = codes === count ? 0n : diagrams.count(this.conflictingCodes(codesOf));
    return { status: 'complete', states: count, codes, conflicts, findings: [...this.findings.values()] };
  }

  private report(fault: Fault, states: number, last?: Move): void {
    if (states === EMPTY) return;
    const moves = this.reachable.runInto(states)?.concat(last ?? []);
    const trace =
      moves &&
      traceOf(
        this.alone.machine,
        moves.map((move) => ({ move, ticks: 0 })),
        false,
      );
    this.findings.set(faultName(fault), { ...fault, ...(trace && { trace }) });
  }

  private deadStates(): number {
    const { reachable } = this;
    const { diagrams } = reachable;
    const cubes = this.alone.labelled
      .flatMap(({ condition }) => casesOf(condition))
      .map((each) => reachable.cubeOf(each));
    // From the top down, so that each step looks at few levels of a set that soon has few nodes there.
    cubes.sort((a, b) => a.top + a.values.length - (b.top + b.values.length));
    return cubes.reduce((rest, cube) => diagrams.difference(rest, diagrams.within(rest, cube)), reachable.states);
  }

  private enabledStates(signal: number): number {
    const { reachable } = this;
    const { diagrams } = reachable;
    return this.alone.labelled
      .filter((each) => each.signal === signal)
      .flatMap(({ condition }) => casesOf(condition))
      .reduce((all, each) => diagrams.union(all, diagrams.within(reachable.states, reachable.cubeOf(each))), EMPTY);
  }

  /** Where a signal is enabled, at once or after dummies alone. */
  private excitedStates(signal: number): number {
    const { reachable } = this;
    const known = this.excited.get(signal);
    if (known !== undefined) return known;
    const dummies = reachable.cases.flatMap(({ steps }) => steps).filter(({ move }) => !move.effects[0].flips);
    let excited = this.enabledStates(signal);
    for (let before = EMPTY; before !== excited; ) {
      before = excited;
      for (const step of dummies) excited = reachable.diagrams.union(excited, reachable.preimage(excited, step));
    }
    this.excited.set(signal, excited);
    return excited;
  }

  private conflictingCodes(codesOf: (states: number) => number): number {
    const { diagrams, states } = this.reachable;
    let all = EMPTY;
    for (const [signal, { kind }] of this.net.signals.entries()) {
      if (kind === 'input') continue;
      const idle = diagrams.difference(states, this.excitedStates(signal));
      all = diagrams.union(all, diagrams.intersection(codesOf(this.enabledStates(signal)), codesOf(idle)));
    }
    return all;
  }
}

/** Runs work on the diagrams of a net, or says why it cannot be done. */
function onDiagrams<Result>(net: Net, work: (alone: ReturnType<typeof compileAlone>) => Result): Result | string {
  if (isTimed(net)) return 'the net has delays';
  const alone = compileAlone(net);
  if (alone.machine.system.initial.length > SATURATION.mostBits) return 'the net has too many places and signals';
  try {
    return work(alone);
  } catch (error) {
    if (error instanceof TooManyCases) return 'a guard has too many cases';
    if (error instanceof DiagramFull) return 'the diagram of its states grows too large';
    throw error;
  }
}

export function decide(net: Net, options: SearchOptions = {}): Decision {
  const result = onDiagrams(net, (alone) => new Decider(net, alone, options).run());
  return typeof result === 'string' ? { status: 'limit', reason: result } : result;
}

export function countStates(net: Net, options: SearchOptions = {}): bigint | undefined {
  const result = onDiagrams(net, ({ machine }) => {
    const { diagrams, states } = new Reachable(machine, options);
    return diagrams.count(states);
  });
  return typeof result === 'string' ? undefined : result;
}
