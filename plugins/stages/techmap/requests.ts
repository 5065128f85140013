// Finds what may request a grant from its mutexes, or control a WAIT: the signal's function with nothing in its way.
// Invariant: each request gives the signal's next value in every state in which no rival holds it back.
import { difference, intersection, union } from 'rubato-eda/kernel';
import { type Behaviour, constant, type Formula, nextValue, simplify, substitute } from 'rubato-eda/model';
import type { Arbiter } from './arbitration.ts';
import { type States, selfOf } from './states.ts';
import type { Term, Terms } from './terms.ts';

const cofactor = (formula: Formula, names: readonly string[], value: boolean): Formula =>
  substitute(formula, (name) => (names.includes(name) ? constant(value ? 1 : 0) : undefined));

function givesSignal(request: Term, signal: string, arbiter: Arbiter, states: States): boolean {
  const self = selfOf(signal, false);
  const asked = states.ofTerm(request);
  const high = states.column(signal);
  if (arbiter.kind === 'wait') {
    const sensed = states.column(arbiter.sensed);
    return states.isNextValueOf(self, intersection(asked, union(high, arbiter.level ? sensed : states.not(sensed))));
  }
  const contested = arbiter.rivals.map((rival) => states.column(rival)).reduce(union);
  const heldBack = difference(difference(contested, high), states.excitationOf(signal).must);
  return states.isNextValueOf(self, difference(asked, heldBack));
}

export function requestsOf(signal: string, form: Behaviour, arbiter: Arbiter, states: States, terms: Terms): Term[] {
  const next = nextValue(form, signal);
  const alone =
    arbiter.kind === 'wait' ? cofactor(next, [arbiter.sensed], arbiter.level) : cofactor(next, arbiter.rivals, false);
  const written = [cofactor(alone, [signal], false), cofactor(alone, [signal], true), alone];
  const fits = (request: Term): boolean => request.size > 0 && givesSignal(request, signal, arbiter, states);
  // A cofactor keeps products that others now absorb, such as those that read the rival's request.
  const requests = new Set([...written, ...written.map((each) => simplify(each))].map((each) => terms.of(each)));
  const fitting = [...requests].filter(fits);
  if (fitting.length > 0) return fitting;
  return states.net.signals.flatMap(({ name }) => [terms.literal(name), terms.literal(name, false)]).filter(fits);
}
