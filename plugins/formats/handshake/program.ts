// A handshaking expansion as it is written, before its modules are flattened.
import type { Locator } from 'rubato-eda';
import type { Bit, Formula, Rule } from 'rubato-eda/model';

export type Delay = Pick<Rule, 'delay' | 'distribution'>;

export interface Name {
  readonly text: string;
  readonly at: number;
}

export interface Edge extends Name {
  readonly sign: '+' | '-';
  /** Which occurrence, if it is not the next one. */
  readonly instance?: number;
  /** It counts as having happened on the first pass. */
  readonly initial?: boolean;
}

/** Edges that must all have come, each of which may be any one of several; or a condition on levels. */
export type Wait =
  | { readonly kind: 'edges'; readonly all: readonly (readonly Edge[])[] }
  | {
      readonly kind: 'level';
      readonly level: Formula;
      readonly at: number;
      readonly delay?: Delay;
      readonly weight?: number;
    };

export type Statement =
  | Wait
  | { readonly kind: 'action'; readonly edge: Edge; readonly delay?: Delay }
  | { readonly kind: 'dummy'; readonly name: Name; readonly delay?: Delay }
  | { readonly kind: 'sequence' | 'parallel'; readonly parts: readonly Statement[] }
  | {
      readonly kind: 'choice';
      readonly at: number;
      readonly branches: readonly { readonly body: Statement; readonly repeats: boolean }[];
    }
  | { readonly kind: 'loop'; readonly at: number; readonly body: Statement };

export interface Clause {
  readonly when: Wait;
  readonly delay?: Delay;
  readonly edges: readonly (readonly Edge[])[];
}

export type Unit = { readonly name: Name } & (
  | { readonly kind: 'process' | 'testbench'; readonly body: Statement }
  | { readonly kind: 'gate' | 'constraint'; readonly clauses: readonly Clause[] }
  | {
      readonly kind: 'instance';
      readonly module: Name;
      readonly ports: readonly (readonly [formal: Name, actual: Name])[];
    }
);

export interface Port {
  readonly name: Name;
  readonly kind: 'input' | 'output';
  readonly initial?: Bit;
  readonly delays?: readonly [rise: Delay, fall: Delay];
}

export interface Module {
  readonly name: Name;
  readonly locator: Locator;
  /** By name in lower case, since the language ignores case. */
  readonly ports: ReadonlyMap<string, Port>;
  readonly units: readonly Unit[];
}
