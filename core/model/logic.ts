// The equations that synthesis gives, and the gates that they stand for.
import { type Bounds, hullOf } from './bounds.ts';
import { and, type Bit, type Formula, not, or, variable } from './formula.ts';
import type { Net, Transition } from './net.ts';
import type { Behaviour, Gate, Netlist } from './netlist.ts';
import { commonBounds, enablingDelays, transitionDelay } from './rule-bounds.ts';

export interface Literal {
  readonly signal: string;
  readonly value: Bit;
}

/** A sum of products. */
export type Cover = readonly (readonly Literal[])[];

export type Equation = { readonly signal: string } & (
  | {
      readonly form: 'set-reset';
      readonly set: Cover;
      readonly reset: Cover;
      /** In a standard C-implementation each product is a gate, except that the products of each of these share one. */
      readonly sums?: readonly Cover[];
    }
  /** The signal is the cover, or its complement if inverted. The cover may read the signal. */
  | { readonly form: 'combinational'; readonly cover: Cover; readonly inverted: boolean }
);

export type Style = 'gc' | 'standard-c' | 'atomic';

export interface Logic {
  readonly style: Style;
  /** One for each output and internal signal. */
  readonly equations: readonly Equation[];
  /** Whether every cover is proven to have the fewest literals. */
  readonly minimal: boolean;
  /**
   * The delay of an equation's gate, where the transitions of one edge differ in their bounds: any that one of them
   * allows, which is the default, or only those that are common to all.
   */
  readonly delays?: 'any' | 'common';
}

export interface SynthesisOptions {
  readonly style?: Style;
  /** `estimate` is for inner loops: right covers, found quickly, that may have more literals. */
  readonly effort?: 'estimate' | 'exact';
  /** The signals to synthesise, all driven ones by default. Only these need be free of coding conflicts. */
  readonly signals?: readonly string[];
  /** Keep to set and reset even where a gate without memory is smaller. */
  readonly setReset?: boolean;
  /** The steps that an exact search may take for each cover. */
  readonly budget?: number;
  readonly onProgress?: (signals: number) => void;
}

export const DEFAULT_COVER_BUDGET = 2_000_000;

export function coverFormula(cover: Cover): Formula {
  const literal = ({ signal, value }: Literal): Formula => (value ? variable(signal) : not(variable(signal)));
  return or(cover.map((cube) => and(cube.map(literal))));
}

export function equationBehaviour(equation: Equation): Behaviour {
  if (equation.form === 'set-reset') return { set: coverFormula(equation.set), reset: coverFormula(equation.reset) };
  const sum = coverFormula(equation.cover);
  return { function: equation.inverted ? not(sum) : sum };
}

/** Occurrences of literals; a product that stands twice counts twice. */
export function countLiterals(equations: readonly Equation[]): number {
  const cubes = equations.flatMap((each) => (each.form === 'set-reset' ? [...each.set, ...each.reset] : each.cover));
  return cubes.reduce((sum, cube) => sum + cube.length, 0);
}

function gateDelay(transitions: readonly Transition[], delays: Logic['delays']): Bounds {
  const common = delays === 'common' ? commonBounds(transitions.flatMap(enablingDelays)) : undefined;
  return common ?? hullOf(transitions.map(transitionDelay));
}

/** One gate for each equation, with the delays of the transitions of the same edge in the net. */
export function logicNetlist(net: Net, { equations, delays }: Pick<Logic, 'equations' | 'delays'>): Netlist {
  const named = new Map(net.signals.map((signal) => [signal.name, { ...signal, edges: [] as Transition[] }]));
  for (const each of net.transitions) if (each.signal >= 0) named.get(net.signals[each.signal].name)?.edges.push(each);
  const gates = equations.map((equation): Gate => {
    const { initial = 0, edges = [], module } = named.get(equation.signal) ?? {};
    const delay = (other: string) =>
      gateDelay(
        edges.filter(({ edge }) => edge !== other),
        delays,
      );
    return {
      output: equation.signal,
      ...equationBehaviour(equation),
      initial,
      rise: delay('-'),
      fall: delay('+'),
      ...(module && { module }),
    };
  });
  const ports = (kind: string): string[] => net.signals.flatMap((signal) => (signal.kind === kind ? signal.name : []));
  return { name: net.name, inputs: ports('input'), outputs: ports('output'), gates, environment: [] };
}
