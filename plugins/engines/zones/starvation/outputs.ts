// Outputs that are owed and do not come. Each is judged as an edge of its signal, whichever transitions stand for it.
import { cyclicCore, forEachComponent } from '../search/components.ts';
import type { Firing } from '../search/schedule.ts';
import type { Space } from '../search/space.ts';
import type { SpecTransition } from '../system/compile-design.ts';
import { bitAt, type Condition, holds } from '../system/condition.ts';
import type { Move } from '../system/machine.ts';
import { type Action, append, type Fault } from '../system/system.ts';
import { type Fairness, findSuspects, type Suspect } from './suspects.ts';
import { TimedStates } from './timed-states.ts';

export interface Starved {
  readonly fault: Fault;
  /** A state in which the output is owed. */
  readonly state: number;
  /** A run to that state, if only some of its times lead to the fault. */
  readonly run?: readonly Firing[];
}

/** The outputs of a specification, in the states of a search that met no fault. */
export class Outputs {
  private readonly space: Space;
  private readonly actions: readonly Action[];
  /** For each wire, when the specification waits for it, and the fault if that is in vain. */
  private readonly offers = new Map<number, { condition: Condition; fault: Fault }[]>();
  /** The bits of the state that was read last, and its number. */
  private readonly key: Int32Array;
  private inHand = -1;

  constructor(space: Space, steps: readonly SpecTransition[]) {
    this.space = space;
    this.actions = space.machine.system.actions;
    this.key = new Int32Array(space.states.words);
    for (const { owed, condition } of steps) if (owed) append(this.offers, owed.wire, { condition, fault: owed.fault });
  }

  /** Edges that are owed somewhere and happen nowhere. */
  neverMade(): Starved[] {
    const made = new Set<number>();
    const toggled = new Set<number>();
    for (const { action } of this.space.machine.moves) {
      const { flips } = this.actions[action].effect;
      if (flips?.to !== undefined) made.add(2 * flips.wire + flips.to);
      else if (flips) toggled.add(flips.wire);
    }
    return [...this.offers.keys()].flatMap((wire) => {
      const isMade = (value: number): boolean =>
        made.has(2 * wire + value) ||
        (toggled.has(wire) &&
          this.firstState((state) => this.valueIn(wire, state) !== value && this.switchesIn(wire, state)) >= 0);
      const missing = [0, 1].filter((value) => !isMade(value));
      if (missing.length === 0) return [];
      const isLost = (state: number): boolean =>
        missing.includes(1 - this.valueIn(wire, state)) && this.isOwed(wire, state);
      return this.starvedIn(wire, this.firstState(isLost));
    });
  }

  /** Outputs that are owed in a part of the graph which has no way out, and in which they never switch. */
  owedForEver(): Starved[] {
    const { space } = this;
    const starved: Starved[] = [];
    const all = new Uint8Array(space.states.size).fill(1);
    const visit = (states: Int32Array, isInside: (state: number) => boolean): void => {
      const switches = new Uint8Array(space.machine.system.initial.length + 1);
      let leaks = false;
      const note = (move: Move, to: number): void => {
        leaks ||= !isInside(to);
        switches[this.wireOf(move) + 1] = 1;
      };
      for (let at = 0; at < states.length && !leaks; at++) space.forEachEdge(states[at], note);
      for (const wire of leaks ? [] : this.offers.keys()) {
        if (switches[wire + 1]) continue;
        starved.push(...this.starvedIn(wire, states.toSorted().find((state) => this.isOwed(wire, state)) ?? -1));
      }
    };
    forEachComponent(space, all, undefined, visit);
    return starved;
  }

  /** An output that the graph lets come, but not from some ages of the timers that a run can reach. */
  owedForEverInTime(): Starved[] {
    if (!this.space.machine.system.timed) return [];
    const timed = new TimedStates(this.space);
    for (const suspect of this.suspects({ isFair: () => true, takesEveryChance: true })) {
      const found = timed.runToStarvation(suspect);
      if (found) return this.starvedIn(suspect.wire, found.state).map((each) => ({ ...each, run: found.run }));
      if (this.space.stopped) break;
    }
    return [];
  }

  /** Whether a graph that leaves out orders of events has a cycle that only the whole graph can clear. */
  needsWholeGraph(): boolean {
    return (
      this.space.machine.system.timed && !this.suspects({ isFair: () => true, takesEveryChance: false }).next().done
    );
  }

  /**
   * Outputs that some runs pass over: owed on a cycle that is fair to all else, or owed and then withdrawn. Where there
   * is none, no choice among the delays can starve any.
   */
  passedOver(): Starved[] {
    const isFair = (action: number): boolean =>
      this.actions[action].role !== 'input' || this.actions[action].upper < Infinity;
    // A gate with no lower bound can always be the first to fire.
    const waits = (wire: number, state: number): boolean =>
      this.isOwed(wire, state) &&
      !this.someEdge(state, (move) => this.wireOf(move) === wire && this.actions[move.action].lower === 0);
    const wires = [...this.offers.keys()];
    const circling = [...findSuspects(this.space, wires, waits, { isFair, takesEveryChance: false })];
    const withdrawn = wires.flatMap((wire) => {
      const withdraws = (move: Move, to: number): boolean => this.wireOf(move) !== wire && !this.isOwed(wire, to);
      const state = this.firstState((each) => waits(wire, each) && this.someEdge(each, withdraws));
      return this.starvedIn(wire, state);
    });
    return [...circling.flatMap(({ wire, owing }) => this.starvedIn(wire, owing[0])), ...withdrawn];
  }

  /**
   * Outputs that may not come unless the environment helps: owed and not yet excited in a state where the circuit
   * rests, or on a cycle.
   */
  withheld(): Starved[] {
    const { space, key } = this;
    const gates = this.actions.filter(({ role }) => role === 'circuit');
    return [...this.offers.keys()].flatMap((wire) => {
      const drivers = gates.filter(({ effect }) => effect.flips?.wire === wire);
      const waiting = new Uint8Array(space.states.size);
      for (let state = 0; state < waiting.length; state++) {
        if (!this.isOwed(wire, state) || drivers.some(({ condition }) => holds(condition, key))) continue;
        if (!gates.some(({ condition }) => holds(condition, key))) return this.starvedIn(wire, state);
        waiting[state] = 1;
      }
      const [state = -1] = cyclicCore(waiting, (from, visit) => space.forEachEdge(from, (_, to) => visit(to)));
      return this.starvedIn(wire, state);
    });
  }

  private suspects(fairness: Fairness): Generator<Suspect> {
    return findSuspects(this.space, [...this.offers.keys()], (wire, state) => this.isOwed(wire, state), fairness);
  }

  private faultOf(wire: number, key: Int32Array): Fault | undefined {
    for (const { condition, fault } of this.offers.get(wire) ?? []) if (holds(condition, key)) return fault;
    return undefined;
  }

  /** Leaves the state's bits in `key`. */
  private read(state: number): Int32Array {
    if (state !== this.inHand) this.space.states.read(state, this.key);
    this.inHand = state;
    return this.key;
  }

  private isOwed(wire: number, state: number): boolean {
    return this.faultOf(wire, this.read(state)) !== undefined;
  }

  private valueIn(wire: number, state: number): number {
    return bitAt(this.read(state), wire);
  }

  private wireOf({ action }: Move): number {
    return this.actions[action].effect.flips?.wire ?? -1;
  }

  private someEdge(state: number, test: (move: Move, to: number) => boolean): boolean {
    let found = false;
    this.space.forEachEdge(state, (move, to) => {
      found ||= test(move, to);
    });
    return found;
  }

  private switchesIn(wire: number, state: number): boolean {
    return this.someEdge(state, (move) => this.wireOf(move) === wire);
  }

  /** The first state that passes a test, or -1. */
  private firstState(test: (state: number) => boolean): number {
    for (let state = 0; state < this.space.states.size; state++) if (test(state)) return state;
    return -1;
  }

  /** Nothing for the state -1. */
  private starvedIn(wire: number, state: number): Starved[] {
    const fault = state < 0 ? undefined : this.faultOf(wire, this.read(state));
    return fault ? [{ fault, state }] : [];
  }
}
