import { and, type Bit, type Formula, not, or, variable } from './formula.ts';
import type { Net } from './net.ts';
import type { Behaviour } from './netlist.ts';
import type { StateGraph } from './state-graph.ts';

export interface Literal {
  readonly signal: string;
  readonly value: Bit;
}

/** A sum of products. */
export type Cover = readonly (readonly Literal[])[];

export type Equation = { readonly signal: string } & (
  | { readonly form: 'set-reset'; readonly set: Cover; readonly reset: Cover }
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
}

export interface SynthesisOptions {
  readonly style?: Style;
  /** `estimate` is for inner loops: right covers, found quickly, that may have more literals. */
  readonly effort?: 'estimate' | 'exact';
  /** The signals to synthesise, all driven ones by default. Only these need be free of coding conflicts. */
  readonly signals?: readonly string[];
}

export interface Synthesiser {
  synthesise(net: Net, graph: StateGraph, options?: SynthesisOptions): Logic;
  /** Up to `count` different right equations for one signal, in any form, the fewest literals first. */
  alternatives(net: Net, graph: StateGraph, signal: string, options: { style?: Style; count: number }): Equation[];
}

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
