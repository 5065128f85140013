// Lists the cones of a signal: the ways to build one of its forms from the library, as a state-holding cell, as a gate
// with or without feedback, or as the request of an arbiter. The core may also compute the complement, before an inverter.
// Invariant: with a state graph, a combinational core is kept only if it gives the right next value in every state.
// Hazards are left to the verifier.
import { addBounds, type Behaviour, type Bounds, not, rewire, variable } from 'rubato-eda/model';
import type { Arbiter } from './arbitration.ts';
import { byCost, type Coverer, gatesOf, leafOf, type Tree } from './cover.ts';
import { latchTrees } from './latches.ts';
import { requestsOf } from './requests.ts';
import { type States, selfOf } from './states.ts';
import type { Term } from './terms.ts';
import { CONES, MATCHING } from './tuning.ts';

/** All the cells of one signal. */
export interface Cone {
  readonly signal: string;
  /** Its top cell holds the state, if there is any. For a grant, it computes the request. */
  readonly core: Tree;
  /** The core computes the complement, and an inverter follows it. */
  readonly inverted: boolean;
  /** If an arbiter follows the core, a signal that may withdraw this one: another grant, or what a WAIT senses. */
  readonly rival?: string;
  readonly delay: Bounds;
  readonly cost: number;
}

/** The signal on a pin, if at most an inverter lies between. */
const signalOn = ({ term }: Tree): string | undefined => (term.op === 'literal' ? term.name : undefined);

/** Whether a latch has inner gates, and one signal that holds each of them and both of its own stacks off. */
function isMasked(latch: Tree): boolean {
  const inner = [...gatesOf(latch).values()].filter((tree) => tree !== latch && tree.inputs.length > 1);
  const pins = latch.inputs.map(signalOn);
  const masks = (name: string | undefined): boolean =>
    name !== undefined &&
    pins.indexOf(name) !== pins.lastIndexOf(name) &&
    inner.every(({ inputs }) => inputs.some((input) => signalOn(input) === name));
  return inner.length > 0 && pins.some(masks);
}

export class ConeFinder {
  private readonly coverer: Coverer;
  private readonly states: States | undefined;
  private readonly asWritten: boolean;

  /** `asWritten` keeps to the forms exactly, for forms that matter outside the states too, as in a reset. */
  constructor(coverer: Coverer, states: States | undefined, asWritten: boolean) {
    this.coverer = coverer;
    this.states = states;
    this.asWritten = asWritten;
  }

  conesOf(signal: string, form: Behaviour): Cone[] {
    const { inverter } = this.coverer.patterns;
    const plain = this.coresOf(signal, false, form).map((core) => this.cone(signal, core, false));
    if (!inverter) return plain;
    const inverted = this.coresOf(signal, true, form).map((core) => this.cone(signal, core, true, inverter.delay));
    return [...plain, ...inverted];
  }

  /** The core of a signal that arbitrates is its request. */
  requestsOf(signal: string, form: Behaviour, arbiter: Arbiter): Cone[] {
    const { coverer, states } = this;
    if (!states) return [];
    const rival = arbiter.kind === 'wait' ? arbiter.sensed : arbiter.rivals[0];
    return requestsOf(signal, form, arbiter, states, coverer.terms)
      .flatMap((request) => coverer.nodeTrees(request))
      .map((core) => ({ ...this.cone(signal, core, false, arbiter.delay), rival }));
  }

  /** `afterCore` is the delay of the inverter or the arbiter that follows the core. */
  private cone(signal: string, core: Tree, inverted: boolean, afterCore?: Bounds): Cone {
    const { coverer } = this;
    const delay = afterCore ? addBounds(core.delay, afterCore) : core.delay;
    const inverterArea = inverted ? (coverer.patterns.inverter?.cell.area ?? 0) : 0;
    return { signal, core, inverted, delay, cost: coverer.costOf(core.price + inverterArea, delay) };
  }

  private coresOf(signal: string, inverted: boolean, form: Behaviour): Tree[] {
    const { coverer } = this;
    const { terms } = coverer;
    const name = selfOf(signal, inverted);
    const feedback = inverted ? not(variable(name)) : variable(name);
    const own = rewire(form, (each) => (each === signal ? feedback : undefined));
    const gatesFor = (next: Term): Tree[] => this.combinationalCores(signal, inverted, next);
    coverer.startForm();
    if ('function' in own) {
      const next = terms.of(own.function);
      return gatesFor(inverted ? terms.not(next) : next);
    }
    const set = terms.of(inverted ? own.reset : own.set);
    const reset = terms.of(inverted ? own.set : own.reset);
    const self = terms.literal(name);
    const hold = terms.not(reset);
    const dontCares = this.asWritten ? undefined : this.states;
    // A latch holds its state without the signal's own literal. In a wide function that literal sits deep among the gates,
    // where it must not switch before they have settled, so it is read after any padding.
    const isWide = set.size + reset.size > MATCHING.widestInFull && 'set' in form;
    const read = isWide ? form : own;
    const [rising, falling] = [terms.of(read.set), terms.of(read.reset)];
    const halves = inverted ? { set: falling, reset: rising } : { set: rising, reset: falling };
    const latches = set.size > 0 && reset.size > 0 ? latchTrees({ self, ...halves }, coverer, dontCares) : [];
    const setDominant = gatesFor(terms.join('or', [set, terms.join('and', [self, hold])]));
    const resetDominant = gatesFor(terms.join('and', [hold, terms.join('or', [set, self])]));
    const cheapest = latches.sort(byCost).slice(0, CONES.treesPerLatch);
    const masked = latches.slice(CONES.treesPerLatch).filter(isMasked).slice(0, CONES.maskedTreesPerLatch);
    return [...cheapest, ...masked, ...setDominant, ...resetDominant];
  }

  private combinationalCores(signal: string, inverted: boolean, next: Term): Tree[] {
    const { coverer, states } = this;
    if (states && !states.isNextValueOf(selfOf(signal, inverted), states.ofTerm(next))) return [];
    if (next.size > 1) return coverer.rootTrees(next).slice(0, CONES.treesPerGate);
    // An inverter after a constant or a plain wire gives nothing that the plain core does not.
    if (next.size === 0) return inverted ? [] : [leafOf(next)];
    return inverted && next.positive ? [] : coverer.nodeTrees(next);
  }
}

/** The gates of a cone that others can share. */
export function innerGates({ core, rival }: Cone): Tree[] {
  return [...gatesOf(core).values()].filter((tree) => rival !== undefined || tree !== core);
}
