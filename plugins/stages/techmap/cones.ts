import { firstRow, intersection, isSubset, type RowSet, symmetricDifference } from 'rubato-eda/kernel';
import {
  addBounds,
  type Behaviour,
  type Bounds,
  type Cell,
  constant,
  hullOf,
  nextValue,
  not,
  rewire,
  substitute,
  variable,
} from 'rubato-eda/model';
import { byCost, type Coverer, gatesOf, type Tree } from './cover.ts';
import { type Binding, match } from './match.ts';
import { type States, selfOf } from './states.ts';
import type { Term } from './terms.ts';

/** All the cells of one signal. */
export interface Cone {
  readonly signal: string;
  /** Its top cell holds the state, if there is any. For a grant, it computes the request. */
  readonly core: Tree;
  /** The core computes the complement, and an inverter follows it. */
  readonly inverted: boolean;
  /** The other grant of the mutex that follows the core. */
  readonly rival?: string;
  readonly delay: Bounds;
  readonly cost: number;
}

const TREES_PER_FORM = 6;
const BINDINGS_PER_HALF = 12;

/** The next value of a cell's output, and where it shorts, from the values on its pins. */
export function cellValues(
  states: States,
  { inputs, outputs: [output] }: Cell,
  pins: readonly RowSet[],
  self: RowSet,
): { next: RowSet; shorts: RowSet } {
  const read = (pin: string): RowSet => pins[inputs.indexOf(pin)] ?? self;
  const shorts =
    'set' in output
      ? intersection(states.ofFormula(output.set, read), states.ofFormula(output.reset, read))
      : states.none;
  return { next: states.ofFormula(nextValue(output, output.pin), read), shorts };
}

/** Finds the ways to build a signal from the library. With states, it also tries likely ones and keeps the right ones. */
export class ConeFinder {
  private readonly coverer: Coverer;
  private readonly states: States | undefined;
  private readonly literal: boolean;

  /** `literal` keeps to the forms as they are written, for forms that matter outside the states too, as in a reset. */
  constructor(coverer: Coverer, states: States | undefined, literal: boolean) {
    this.literal = literal;
    this.coverer = coverer;
    this.states = states;
  }

  private isRight(signal: string, inverted: boolean, next: RowSet): boolean {
    if (!this.states) return false;
    const [must, may] = this.states.duty(signal);
    const excited = symmetricDifference(next, this.states.column(selfOf(signal, inverted)));
    return isSubset(must, excited) && isSubset(excited, may);
  }

  private latchTrees(signal: string, inverted: boolean, set: Term, reset: Term): Tree[] {
    const { coverer, states } = this;
    const { terms, patterns } = coverer;
    const self = terms.literal(selfOf(signal, inverted));
    const isRight = (cell: Cell, binding: Binding): boolean => {
      if (!states || cell.inputs.some((_, pin) => !binding[pin])) return false;
      const { next, shorts } = cellValues(
        states,
        cell,
        binding.map((term) => states.ofTerm(term ?? self)),
        states.ofTerm(self),
      );
      return firstRow(shorts) < 0 && this.isRight(signal, inverted, next);
    };
    return patterns.latches.flatMap((latch) => {
      const [sets, resets] = [match(terms, latch.set, set), match(terms, latch.reset, reset)].map((all) =>
        all.slice(0, BINDINGS_PER_HALF),
      );
      const exact = sets.flatMap((half) => match(terms, latch.reset, reset, half).slice(0, BINDINGS_PER_HALF));
      // Where pins serve both halves, one half may settle them all; and a C-element can always join set and not reset.
      const pairs = [set, terms.not(set)].flatMap((a) =>
        [reset, terms.not(reset)].flatMap((b) => [
          [a, b],
          [b, a],
        ]),
      );
      const standard = latch.cell.inputs.length === 2 ? pairs : [];
      const likely = this.literal || 'set' in latch.cell.outputs[0] ? [] : [...sets, ...resets, ...standard];
      const plain =
        (!states || this.literal) && latch.set.shape === 'and(+0,+1)' && latch.reset.shape === 'and(-0,-1)'
          ? [[set, terms.not(reset)]]
          : [];
      return [...exact, ...plain, ...likely.filter((binding) => isRight(latch.cell, binding))].flatMap((binding) =>
        coverer.over(self, latch, binding, true),
      );
    });
  }

  private coresOf(signal: string, inverted: boolean, form: Behaviour): Tree[] {
    const { coverer, states } = this;
    const { terms } = coverer;
    const name = selfOf(signal, inverted);
    coverer.renew();
    const own = rewire(form, (each) => (each !== signal ? undefined : inverted ? not(variable(name)) : variable(name)));
    const gates = (term: Term): Tree[] => {
      if (states && !this.isRight(signal, inverted, states.ofTerm(term))) return [];
      if (term.size === 0)
        return inverted ? [] : [{ key: term.op, term, inputs: [], delay: [0, 0], price: 0, cost: 0 }];
      return term.size > 1
        ? coverer.roots(term).slice(0, TREES_PER_FORM)
        : inverted && term.positive
          ? []
          : coverer.nodes(term);
    };
    if ('function' in own) return gates(inverted ? terms.not(terms.of(own.function)) : terms.of(own.function));
    const [set, reset] = (inverted ? [own.reset, own.set] : [own.set, own.reset]).map((half) => terms.of(half));
    const [self, keep] = [terms.literal(name), terms.not(reset)];
    const latched =
      set.size > 0 && reset.size > 0
        ? this.latchTrees(signal, inverted, set, reset)
            .sort(byCost)
            .slice(0, 2 * TREES_PER_FORM)
        : [];
    return [
      ...latched,
      ...gates(terms.join('or', [set, terms.join('and', [self, keep])])),
      ...gates(terms.join('and', [keep, terms.join('or', [set, self])])),
    ];
  }

  private cone(signal: string, core: Tree, inverted: boolean, last?: Bounds): Cone {
    const delay = last ? addBounds(core.delay, last) : core.delay;
    return {
      signal,
      core,
      inverted,
      delay,
      cost: this.coverer.costOf(core.price + (inverted ? (this.coverer.patterns.inverter?.cell.area ?? 0) : 0), delay),
    };
  }

  conesOf(signal: string, form: Behaviour): Cone[] {
    const { inverter } = this.coverer.patterns;
    const plain = this.coresOf(signal, false, form).map((core) => this.cone(signal, core, false));
    return [
      ...plain,
      ...(inverter
        ? this.coresOf(signal, true, form).map((core) => this.cone(signal, core, true, inverter.delay))
        : []),
    ];
  }

  /** A grant is its request while the rival is low, so the request is the grant's function with the rival at 0. */
  requestsOf(signal: string, form: Behaviour, rival: string, mutex: Cell): Cone[] {
    const { terms } = this.coverer;
    const alone = substitute(nextValue(form, signal), (name) => (name === rival ? constant(0) : undefined));
    const requests = [
      substitute(alone, (name) => (name === signal ? constant(0) : undefined)),
      substitute(alone, (name) => (name === signal ? constant(1) : undefined)),
      alone,
    ];
    const granted = (request: Term): RowSet | undefined =>
      this.states?.ofTerm(terms.join('and', [request, terms.literal(rival, false)]));
    return requests
      .map((request) => terms.of(request))
      .filter((request) => request.size > 0 && this.isRight(signal, false, granted(request) ?? new Int32Array()))
      .flatMap((request) => this.coverer.nodes(request))
      .map((core) => ({
        ...this.cone(signal, core, false, hullOf([mutex.outputs[0].rise, mutex.outputs[0].fall])),
        rival,
      }));
  }
}

/** The gates of a cone that others can share. */
export function innerGates({ core, rival }: Cone): Tree[] {
  return [...gatesOf(core).values()].filter((tree) => rival !== undefined || tree !== core);
}
