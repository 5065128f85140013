// Turns a library into the patterns that matching uses: each cell's function as a tree over its pins.
// Invariant: a pattern reads every input of its cell and fits the fan-in, and of cells with one shape only the best is
// kept.
import {
  type Bit,
  type Bounds,
  type Cell,
  constant,
  type Formula,
  hullOf,
  type Library,
  not,
  simplify,
  substitute,
} from 'rubato-eda/model';
import { type Term, Terms } from './terms.ts';
import { MATCHING } from './tuning.ts';

export interface Pattern {
  readonly op: Term['op'];
  readonly pin: number;
  readonly positive: boolean;
  /** Inner operators first. */
  readonly args: readonly Pattern[];
  /** Equal for operands that can trade places. */
  readonly shape: string;
}

/** A cell with one output, and the hull of its rising and falling delays. */
export interface Usable {
  readonly cell: Cell;
  readonly delay: Bounds;
}

export interface GatePattern extends Usable {
  readonly pattern: Pattern;
}

export interface LatchPattern extends Usable {
  readonly set: Pattern;
  readonly reset: Pattern;
}

/** The cells that mapping may choose. */
export interface Patterns {
  readonly inverter?: Usable;
  readonly buffers: readonly Usable[];
  readonly gates: readonly GatePattern[];
  readonly latches: readonly LatchPattern[];
}

const namesIn = (term: Term): string[] => (term.op === 'literal' ? [term.name] : term.args.flatMap(namesIn));
const widthOf = ({ args }: Pattern): number => Math.max(args.length, ...args.map(widthOf));
const pinsOf = ({ op, pin, args }: Pattern): number[] => (op === 'literal' ? [pin] : args.flatMap(pinsOf));

function widestFirst(a: Pattern, b: Pattern): number {
  if (a.args.length !== b.args.length) return b.args.length - a.args.length;
  if (a.shape === b.shape) return 0;
  return a.shape < b.shape ? -1 : 1;
}

/** The patterns of the functions that together are one cell's behaviour. */
function patternsOf(cell: Cell, functions: readonly Term[]): Pattern[] {
  const names = functions.flatMap(namesIn);
  // Where a pin is read twice, pins are not interchangeable, so the shape says which is which.
  const repeatsPins = new Set(names).size < names.length;
  const build = ({ op, name, positive, args: operands }: Term): Pattern => {
    const args = operands.map(build).sort(widestFirst);
    const pin = cell.inputs.indexOf(name);
    const leafShape = `${positive ? '+' : '-'}${repeatsPins ? pin : ''}`;
    const shape = op === 'literal' ? leafShape : `${op}(${args.map((arg) => arg.shape)})`;
    return { op, pin, positive, args, shape };
  };
  return functions.map(build);
}

function fits(cell: Cell, patterns: readonly Pattern[], fanIn: number): boolean {
  const readsAllPins = new Set(patterns.flatMap(pinsOf)).size === cell.inputs.length;
  return readsAllPins && patterns.every((each) => widthOf(each) <= fanIn && pinsOf(each).length > 0);
}

/** What makes a state-holding cell rise while it is low, and what makes it fall while it is high. */
function setAndResetOf({ outputs: [output] }: Cell): Formula[] {
  const whileAt = (value: Bit, formula: Formula): Formula =>
    substitute(formula, (pin) => (pin === output.pin ? constant(value) : undefined));
  if ('set' in output) return [whileAt(0, output.set), whileAt(1, output.reset)];
  return [simplify(whileAt(0, output.function)), simplify(not(whileAt(1, output.function)))];
}

/** A cell that reads a pin twice is also known by its minimal sum of products and product of sums. */
function formsOf(cell: Cell, formula: Formula, terms: Terms): Term[] {
  const written = terms.of(formula);
  if (written.size <= cell.inputs.length) return [written];
  return [written, terms.of(simplify(formula)), terms.not(terms.of(simplify(not(formula))))];
}

/** Whether no operator of a cell joins more operands than the fan-in. */
export function fitsFanIn(cell: Cell, fanIn: number): boolean {
  const [output] = cell.outputs;
  const terms = new Terms();
  const parts = cell.kind === 'state' || !('function' in output) ? setAndResetOf(cell) : [output.function];
  return patternsOf(
    cell,
    parts.map((part) => terms.of(part)),
  ).every((each) => widthOf(each) <= fanIn);
}

/** The best first. */
export function usableCells({ cells }: Library, objective: 'area' | 'delay'): Usable[] {
  const isUsable = ({ kind, dontUse, outputs, inputs }: Cell): boolean =>
    !dontUse && kind !== 'wait' && outputs.length === 1 && inputs.length > 0 && inputs.length <= MATCHING.mostInputs;
  const usable = cells
    .filter(isUsable)
    .map((cell) => ({ cell, delay: hullOf([cell.outputs[0].rise, cell.outputs[0].fall]) }));
  const byArea = (a: Usable, b: Usable): number => a.cell.area - b.cell.area;
  const byDelay = (a: Usable, b: Usable): number => (a.delay[1] === b.delay[1] ? 0 : a.delay[1] - b.delay[1]);
  if (objective === 'delay') return usable.sort((a, b) => byDelay(a, b) || byArea(a, b));
  return usable.sort((a, b) => byArea(a, b) || byDelay(a, b));
}

export function findPatterns(library: Library, fanIn: number, objective: 'area' | 'delay'): Patterns {
  const terms = new Terms();
  const gates = new Map<string, GatePattern>();
  const latches = new Map<string, LatchPattern>();
  const inverters: Usable[] = [];
  const buffers: Usable[] = [];
  for (const usable of usableCells(library, objective)) {
    const { cell } = usable;
    const [output] = cell.outputs;
    if (cell.kind === 'state') {
      const halves = setAndResetOf(cell).map((half) => terms.of(half));
      const [set, reset] = patternsOf(cell, halves);
      const key = `${set.shape} ${reset.shape}`;
      if (!latches.has(key) && fits(cell, [set, reset], fanIn)) latches.set(key, { ...usable, set, reset });
    } else if ('function' in output) {
      const patterns = formsOf(cell, output.function, terms).flatMap((form) => patternsOf(cell, [form]));
      for (const pattern of patterns.filter((each) => fits(cell, [each], fanIn))) {
        if (pattern.op === 'literal' && pattern.positive) buffers.push(usable);
        else if (pattern.op === 'literal') inverters.push(usable);
        else if (!gates.has(pattern.shape)) gates.set(pattern.shape, { ...usable, pattern });
      }
    }
  }
  return { inverter: inverters[0], buffers, gates: [...gates.values()], latches: [...latches.values()] };
}
