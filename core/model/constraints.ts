// Assumptions on delays, and the integer linear programs (ILP) by which they are found.
import type { Bounds } from './bounds.ts';
import { kindOf, type Net, placeNeighbours, type Transition } from './net.ts';
import type { Assumption } from './netlist.ts';
import type { Fork, GateBounds, PathOrdering } from './orderings.ts';
import { commonBounds, enablingDelays } from './rule-bounds.ts';

export interface LinearConstraint {
  readonly name: string;
  readonly terms: readonly (readonly [coefficient: number, variable: string])[];
  readonly atMost: number;
}

export interface IntegerProgram {
  /** The objective, which is maximised, gives each variable its weight. */
  readonly variables: readonly { name: string; lower: number; upper: number; weight: number }[];
  readonly constraints: readonly LinearConstraint[];
}

export type Solution =
  | { readonly status: 'optimal'; readonly values: ReadonlyMap<string, number> }
  | { readonly status: 'infeasible' }
  | { readonly status: 'unknown' };

/** The assumptions under which a netlist is verified, beyond its specification and its library. */
export interface Constraints {
  /** Each is a narrowed delay: of a gate's `rise`, `fall` or both, or of an input transition. */
  readonly assumptions: readonly {
    readonly name: string;
    readonly kind: 'gate' | 'rise' | 'fall' | 'input';
    readonly delay: Bounds;
    readonly statement: string;
  }[];
  /** The races that those bounds settle, each with the time to spare. */
  readonly races: readonly { readonly statement: string; readonly slack: number }[];
  /** All that the proof rests on: those assumptions, and whatever else it takes for granted. */
  readonly premises?: readonly {
    readonly kind:
      | 'narrowed-delay'
      | 'default-delay'
      | 'hidden-trigger'
      | 'instant-inverter'
      | 'supplied-cell'
      | 'gate-delay'
      | 'conditions'
      | 'bundling'
      | 'initial-state'
      | 'unchecked-bound';
    /** The nets, transitions or modules that it is about. */
    readonly names: readonly string[];
    readonly delay?: Bounds;
    readonly statement: string;
  }[];
  /** The circuit is proven right for any delays that meet these. None means that it is speed-independent. */
  readonly orderings?: readonly PathOrdering[];
  /** With the orderings, all that is asked of the wires. Absent if they were not analysed: then every fork is isochronic. */
  readonly forks?: readonly Fork[];
  /** In the place of orderings that could not be proven: the delays for which the circuit is. */
  readonly bounds?: readonly GateBounds[];
}

/** The program in the LP format of CPLEX. Its names must be fit for that. */
export function formatProgram({ variables, constraints }: IntegerProgram): string {
  const sum = (terms: LinearConstraint['terms']): string =>
    terms.map(([factor, name]) => `${factor < 0 ? '-' : '+'} ${Math.abs(factor)} ${name}`).join(' ');
  return [
    'Maximize',
    ` width: ${sum(variables.map(({ weight, name }) => [weight, name]))}`,
    'Subject To',
    ...constraints.map(({ name, terms, atMost }) => ` ${name}: ${sum(terms)} <= ${atMost}`),
    'Bounds',
    ...variables.map(({ name, lower, upper }) => ` ${lower} <= ${name} <= ${upper}`),
    'General',
    ...variables.map(({ name }) => ` ${name}`),
    'End\n',
  ].join('\n');
}

/** From the latest lower bound to the latest upper bound of the rules that a transition waits for. */
export function statedBounds(transition: Transition): Bounds {
  const delays = enablingDelays(transition);
  return [Math.max(0, ...delays.map(([lower]) => lower)), Math.max(0, ...delays.map(([, upper]) => upper))];
}

/**
 * The bounds that an assumption on a transition must stay within: those common to all its rules, since any of them may
 * be the last to become active. Undefined if nothing may be assumed of it, as for an edge that the design's own
 * datapath gives.
 */
export function assumableBounds(spec: Net, transition: Transition): Bounds | undefined {
  if (kindOf(spec, transition) !== 'input') return undefined;
  const { name } = spec.signals[transition.signal];
  if (spec.datapath && !spec.datapath.ports.some((port) => port.name === name)) return undefined;
  const delays = enablingDelays(transition);
  return delays.length > 0 ? commonBounds(delays) : undefined;
}

/** Every input at least so slow, as far as its bounds allow. Rivals in a choice stay able to win. */
export function slowEnvironment(spec: Net, time: number): Assumption[] {
  const { consumers } = placeNeighbours(spec);
  return spec.transitions.flatMap((transition): Assumption[] => {
    const allowed = assumableBounds(spec, transition);
    if (!allowed) return [];
    const rivals = transition.rules.flatMap(({ place }) => consumers[place]).map((index) => spec.transitions[index]);
    const [lower, upper] = allowed;
    const slow = Math.floor(Math.min(time, upper, ...rivals.map((rival) => statedBounds(rival)[1])));
    return slow > lower ? [{ transition: transition.name, delay: [slow, upper] }] : [];
  });
}
