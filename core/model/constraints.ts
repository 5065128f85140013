import type { Bounds } from './bounds.ts';
import { kindOf, type Net, placeNeighbours, type Transition } from './net.ts';
import type { Assumption } from './netlist.ts';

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

export interface Solver {
  solve(program: IntegerProgram): Solution;
}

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

/** The bounds that an assumption on an input transition must stay within. */
export function statedBounds({ rules }: Transition): Bounds {
  const delays = rules.filter(({ check }) => !check).map(({ delay }) => delay);
  return [Math.max(0, ...delays.map(([lower]) => lower)), Math.max(0, ...delays.map(([, upper]) => upper))];
}

/** Every input at least so slow, as far as its bounds allow. Rivals in a choice stay able to win. */
export function slowEnvironment(spec: Net, time: number): Assumption[] {
  const { consumers } = placeNeighbours(spec);
  return spec.transitions.flatMap((transition) => {
    const rivals = transition.rules.flatMap(({ place }) => consumers[place]).map((index) => spec.transitions[index]);
    const [lower, upper] = statedBounds(transition);
    const slow = Math.floor(Math.min(time, ...rivals.map((rival) => statedBounds(rival)[1])));
    return kindOf(spec, transition) === 'input' && slow > lower && rivals.length > 0
      ? [{ transition: transition.name, delay: [slow, upper] }]
      : [];
  });
}
