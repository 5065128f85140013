// A circuit as gates over named nets, each with its delays.
import type { Bounds } from './bounds.ts';
import type { PinLoad } from './electrical.ts';
import { and, type Bit, constant, type Formula, not, or, substitute, support, variable, xor } from './formula.ts';
import type { Origin } from './net.ts';

/** A function may read its own output. Set and reset make a generalized C-element and must never both hold. */
export type Behaviour = { readonly function: Formula } | { readonly set: Formula; readonly reset: Formula };

/** One cell output, written over net names: an instant function followed by one delay. */
export type Gate = Behaviour & {
  readonly output: string;
  readonly initial: Bit;
  readonly rise: Bounds;
  readonly fall: Bounds;
  /** Its delays at the netlist's further corners. At one that is not here, it has those above. */
  readonly corners?: Readonly<Record<string, { readonly rise: Bounds; readonly fall: Bounds }>>;
  /** Absent on a plain wire or a constant. */
  readonly cell?: string;
  /** The net on each of the cell's pins, outputs included. */
  readonly pins?: readonly (readonly [pin: string, net: string])[];
  /** Shared by the outputs of one cell that has several. */
  readonly instance?: string;
  /** Shared by the two outputs of a mutex, for which losing the arbitration is no hazard. */
  readonly mutex?: string;
  /** It is a WAIT element: losing its rise is no hazard, as long as its control would still hold it high. */
  readonly wait?: boolean;
  /** Its readers see its function at once, as if it were part of them. */
  readonly instant?: boolean;
  /** It stands for the delay of one branch of a wire. */
  readonly wire?: boolean;
  /** Its delays at the first corner are those of an SDF file. */
  readonly backAnnotated?: boolean;
  /** The instance that it lies in, as a dotted path, in a design with hierarchy. */
  readonly module?: string;
  readonly origin?: Origin;
};

/** Narrower bounds for every rule of one input transition. */
export interface Assumption {
  readonly transition: string;
  readonly delay: Bounds;
}

export type PortDirection = 'input' | 'output' | 'inout';

export interface Port {
  readonly name: string;
  readonly direction: PortDirection;
  readonly origin?: Origin;
}

/** An instance that drives nothing, such as fill or an antenna diode. Its pins still load their nets. */
export interface PassiveInstance {
  readonly instance: string;
  readonly cell: string;
  readonly pins: readonly { readonly pin: string; readonly net: string; readonly load?: PinLoad }[];
}

/** A net with the name of a signal of the specification is that signal. */
export interface Netlist {
  readonly name: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly gates: readonly Gate[];
  readonly environment: readonly Assumption[];
  /** A port that forces every net to its initial value. Its gate is the constant that it has once released. */
  readonly reset?: {
    readonly net: string;
    readonly active: Bit;
    /** The least time from the release to the start of the environment; at 0 they coincide. Absent if not verified. */
    readonly wait?: number;
  };
  /** Present if the initial values follow from the reset: they are those at its release, or once that has settled. */
  readonly start?: 'at-release' | 'settled';
  /** Ports that the specification lacks, and that are held at one value. The gate of each is that constant. */
  readonly ties?: readonly (readonly [port: string, value: Bit])[];
  readonly passive?: readonly PassiveInstance[];
  /** The ports as the user's file declares them, in a format that has any. */
  readonly ports?: readonly Port[];
  /** Further names that the user's file gives to nets. */
  readonly aliases?: readonly (readonly [alias: string, net: string])[];
  /** The names of the corners beyond the first. */
  readonly corners?: readonly string[];
  /** The capacitance of each net's wire in pF, where layout has given it: one figure, or the least and the most. */
  readonly parasitics?: readonly (readonly [net: string, picofarads: number, most?: number])[];
  /** The nets for which it has not. */
  readonly unextracted?: readonly string[];
  /** What is left out of their resistance: the longest delay that is taken as none, and the nets where it is unknown. */
  readonly idealWires?: { readonly nanoseconds: number; readonly unknown: readonly string[] };
  /** The reset and the initial values are as a file states them, and nothing has checked that one leads to the other. */
  readonly isResetBelieved?: boolean;
  /** The wait after the release of the reset that the environment was promised, and that sign-off must keep to. */
  readonly promisedWait?: number;
  /** The nets whose initial value neither the file nor the gates settle, and is a guess. */
  readonly guessed?: readonly string[];
  /** In a design with hierarchy, the net on each port of each instance. */
  readonly instances?: readonly {
    readonly path: string;
    readonly ports: readonly (readonly [port: string, net: string])[];
  }[];
}

/** The value that an output is heading for. */
export function nextValue(behaviour: Behaviour, output: string): Formula {
  if ('function' in behaviour) return behaviour.function;
  return or([behaviour.set, and([variable(output), not(behaviour.reset)])]);
}

/** The names that a behaviour reads, in order of first appearance. */
export function namesRead(behaviour: Behaviour): string[] {
  if ('function' in behaviour) return support(behaviour.function);
  return [...new Set([...support(behaviour.set), ...support(behaviour.reset)])];
}

/** Only the behaviour, with each name replaced for which `replace` gives a formula. */
export function rewire(behaviour: Behaviour, replace: (name: string) => Formula | undefined): Behaviour {
  if ('function' in behaviour) return { function: substitute(behaviour.function, replace) };
  return { set: substitute(behaviour.set, replace), reset: substitute(behaviour.reset, replace) };
}

function canHold(formula: Formula): boolean {
  const [first] = support(formula);
  const fix = (value: Bit): Formula => substitute(formula, (name) => (name === first ? constant(value) : undefined));
  if (first !== undefined) return canHold(fix(0)) || canHold(fix(1));
  return formula.op === 'const' && formula.value === 1;
}

/** Whether two outputs always switch alike and short alike. Exponential in their inputs, so meant for cells. */
export function sameBehaviour(a: Behaviour, b: Behaviour, output: string): boolean {
  const shorts = (each: Behaviour): Formula => ('set' in each ? and([each.set, each.reset]) : constant(0));
  return !canHold(xor([nextValue(a, output), nextValue(b, output)])) && !canHold(xor([shorts(a), shorts(b)]));
}

/** Whether a name of a net, an instance or a cell fits a pattern in which `*` stands for any text. */
export function matchWildcards(pattern: string, name: string): boolean {
  const [first, ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined) return name === first;
  if (!name.startsWith(first)) return false;
  let at = first.length;
  for (const part of rest) {
    at = name.indexOf(part, at);
    if (at < 0) return false;
    at += part.length;
  }
  return name.length - last.length >= at && name.endsWith(last);
}

/** Whether a pattern fits the net, the instance or the cell of a gate. */
export function isNamedBy(
  { output, instance, cell }: Pick<Gate, 'output' | 'instance' | 'cell'>,
  pattern: string,
): boolean {
  return [output, instance, cell].some((name) => name !== undefined && matchWildcards(pattern, name));
}
