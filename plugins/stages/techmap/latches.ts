// Matches a set and a reset function with the state-holding cells of the library: C-elements, generalised C-elements
// and latches. Invariant: a binding computes exactly those two functions, or else it has been checked in every state.
import { firstRow } from 'rubato-eda/kernel';
import type { Cell } from 'rubato-eda/model';
import type { Coverer, Tree } from './cover.ts';
import { type Binding, match } from './match.ts';
import type { LatchPattern } from './patterns.ts';
import type { States } from './states.ts';
import type { Term, Terms } from './terms.ts';
import { CONES } from './tuning.ts';

export interface LatchFunctions {
  /** The literal that stands for the cell's own output. */
  readonly self: Term;
  readonly set: Term;
  readonly reset: Term;
}

const isCElement = ({ set, reset }: LatchPattern): boolean =>
  set.shape === 'and(+0,+1)' && reset.shape === 'and(-0,-1)';

/** The two functions on two pins, in each order and each polarity. */
function pairingsOf({ set, reset }: LatchFunctions, terms: Terms): Binding[] {
  const sets = [set, terms.not(set)];
  const resets = [reset, terms.not(reset)];
  const pairs = sets.flatMap((a) => resets.map((b) => [a, b]));
  return pairs.flatMap((pair) => [pair, pair.toReversed()]);
}

/** Whether a cell with these inputs switches as it must in every state, and never shorts. */
function works(states: States, cell: Cell, binding: Binding, self: Term): boolean {
  if (cell.inputs.some((_, pin) => !binding[pin])) return false;
  const pins = binding.map((term) => states.ofTerm(term ?? self));
  const { next, shorts } = states.ofCell(cell, pins, states.ofTerm(self));
  return firstRow(shorts) < 0 && states.isNextValueOf(self.name, next);
}

function bindingsOf(latch: LatchPattern, functions: LatchFunctions, terms: Terms, states?: States): Binding[] {
  const { self, set, reset } = functions;
  const { cell } = latch;
  const sets = match(terms, latch.set, set).slice(0, CONES.bindingsPerHalf);
  const resets = match(terms, latch.reset, reset).slice(0, CONES.bindingsPerHalf);
  const exact = sets.flatMap((half) => match(terms, latch.reset, reset, half).slice(0, CONES.bindingsPerHalf));
  const pairings = pairingsOf(functions, terms);
  // A C-element can always join set and not reset, which is the standard-C implementation.
  if (!states) return isCElement(latch) ? [...exact, [set, terms.not(reset)]] : exact;
  if ('set' in cell.outputs[0]) return exact;
  // Where pins serve both halves, one half may settle them all.
  const likely = [...sets, ...resets, ...(cell.inputs.length === 2 ? pairings : [])];
  return [...exact, ...likely.filter((binding) => works(states, cell, binding, self))];
}

/** With states, it also tries bindings that are right only in those states. */
export function latchTrees(functions: LatchFunctions, coverer: Coverer, states?: States): Tree[] {
  return coverer.patterns.latches.flatMap((latch) => {
    const bindings = bindingsOf(latch, functions, coverer.terms, states);
    return bindings.flatMap((binding) => coverer.treesOver(functions.self, latch, binding));
  });
}
