// Verilog as it is written. Names, widths and units get their meaning in elaboration.
import type { Bit, PortDirection } from 'rubato-eda/model';

export type Range = readonly [first: number, last: number];

export interface Constant {
  readonly op: 'bits';
  readonly at: number;
  /** The most significant first. */
  readonly bits: readonly Bit[];
  readonly sized: boolean;
  readonly signed: boolean;
}

export interface Reference {
  readonly op: 'name';
  readonly at: number;
  readonly name: string;
  readonly range?: Range;
}

export interface Operation {
  readonly op: '~' | '!' | '&' | '|' | '^' | '&&' | '||' | '?' | '{';
  readonly at: number;
  readonly args: readonly Expression[];
}

export type Expression = Constant | Reference | Operation;

/** The figures of `#2` or `#(1:2:3)` for each edge, in the time unit of their module. */
export interface WrittenDelay {
  readonly at: number;
  readonly rise: readonly number[];
  readonly fall: readonly number[];
}

/** Powers of ten of a second: 1 ns is -9. */
export interface Timescale {
  readonly unit: number;
  readonly precision: number;
}

/** What the compiler directives before a module say about it. */
export interface Directives {
  readonly timescale?: Timescale;
  /** False under `default_nettype none`. */
  readonly implicitNets: boolean;
  /** True between `celldefine` and `endcelldefine`. */
  readonly isCell: boolean;
}

export interface Placed {
  readonly at: number;
  /** The offset of the token before it, so that the comments between the two are its own. */
  readonly after: number;
  readonly delay?: WrittenDelay;
}

export interface Assignment extends Placed {
  readonly target: Expression;
  readonly value: Expression;
}

export interface Connection {
  readonly at: number;
  /** Absent in a connection by position. */
  readonly port?: string;
  readonly value?: Expression;
}

export interface Instance extends Placed {
  readonly type: string;
  readonly name: string;
  /** One of Verilog's own gates, and not a module whose escaped name reads the same. */
  readonly primitive: boolean;
  readonly connections: readonly Connection[];
}

export type Item = Assignment | Instance;

export interface Declaration {
  readonly at: number;
  readonly direction?: PortDirection;
  readonly range?: Range;
  readonly signed: boolean;
}

export interface Module extends Directives {
  readonly name: string;
  readonly at: number;
  end: number;
  /** It has a specify block. */
  hasPathDelays: boolean;
  readonly ports: string[];
  /** Every net that it names, declared or implicit. */
  readonly nets: Map<string, Declaration>;
  readonly items: Item[];
}

export function widthOf([first, last]: Range = [0, 0]): number {
  return Math.abs(first - last) + 1;
}

/** The indices of a range, the most significant first. */
export function indicesOf(range: Range): number[] {
  const [first, last] = range;
  return Array.from({ length: widthOf(range) }, (_, offset) => first + Math.sign(last - first) * offset);
}

export function referencesIn(expression: Expression): Reference[] {
  if (expression.op === 'bits') return [];
  return expression.op === 'name' ? [expression] : expression.args.flatMap(referencesIn);
}
