import { type Bounds, type Cell, constant, hullOf, type Library, not, simplify, substitute } from 'rubato-eda/model';
import { type Term, Terms } from './terms.ts';

/** A cell's function as a tree over its pins. */
export interface Pattern {
  readonly op: Term['op'];
  readonly pin: number;
  readonly positive: boolean;
  /** Inner operators first. */
  readonly args: readonly Pattern[];
  /** Equal for operands that can trade places. */
  readonly shape: string;
}

export interface Usable {
  readonly cell: Cell;
  readonly delay: Bounds;
}

/** The cells that mapping may choose, the best of each function. */
export interface Patterns {
  readonly inverter?: Usable;
  readonly buffers: readonly Usable[];
  readonly gates: readonly (Usable & { readonly pattern: Pattern })[];
  readonly latches: readonly (Usable & { readonly set: Pattern; readonly reset: Pattern })[];
  readonly mutex?: Cell;
}

const MOST_INPUTS = 9;

function patternsOf(cell: Cell, parts: readonly Term[]): Pattern[] {
  const leaves = (term: Term): string[] => (term.op === 'literal' ? [term.name] : term.args.flatMap(leaves));
  const build = (term: Term, repeats: boolean): Pattern => {
    const args = term.args
      .map((arg) => build(arg, repeats))
      .sort((a, b) => b.args.length - a.args.length || (a.shape < b.shape ? -1 : Number(a.shape > b.shape)));
    const pin = cell.inputs.indexOf(term.name);
    const shape =
      term.op === 'literal'
        ? `${term.positive ? '+' : '-'}${repeats ? pin : ''}`
        : `${term.op}(${args.map((arg) => arg.shape)})`;
    return { op: term.op, pin, positive: term.positive, args, shape };
  };
  return parts.map((part) => build(part, new Set(parts.flatMap(leaves)).size < parts.flatMap(leaves).length));
}

const widthOf = ({ args }: Pattern): number => Math.max(args.length, ...args.map(widthOf));
const pinsOf = ({ op, pin, args }: Pattern): number[] => (op === 'literal' ? [pin] : args.flatMap(pinsOf));

export function findPatterns({ cells }: Library, fanIn: number, objective: 'area' | 'delay'): Patterns {
  const terms = new Terms();
  const usable = cells
    .filter(
      ({ dontUse, outputs, inputs }) =>
        !dontUse && outputs.length === 1 && inputs.length > 0 && inputs.length <= MOST_INPUTS,
    )
    .map((cell): Usable => ({ cell, delay: hullOf([cell.outputs[0].rise, cell.outputs[0].fall]) }))
    .sort(
      (a, b) =>
        (objective === 'delay' && a.delay[1] - b.delay[1]) || a.cell.area - b.cell.area || a.delay[1] - b.delay[1] || 0,
    );
  const [gates, latches] = [
    new Map<string, Patterns['gates'][number]>(),
    new Map<string, Patterns['latches'][number]>(),
  ];
  const [inverters, buffers]: Usable[][] = [[], []];
  const fits = (cell: Cell, patterns: Pattern[]): boolean =>
    patterns.every((each) => widthOf(each) <= fanIn && pinsOf(each).length > 0) &&
    new Set(patterns.flatMap(pinsOf)).size === cell.inputs.length;
  for (const each of usable) {
    const { cell } = each;
    const [output] = cell.outputs;
    if (cell.kind === 'state') {
      const from = (value: 0 | 1) => ('set' in output ? [output.set, output.reset][value] : output.function);
      const at = (value: 0 | 1) => substitute(from(value), (pin) => (pin === output.pin ? constant(value) : undefined));
      const halves = 'set' in output ? [at(0), at(1)] : [simplify(at(0)), simplify(not(at(1)))];
      const [set, reset] = patternsOf(
        cell,
        halves.map((half) => terms.of(half)),
      );
      const key = `${set.shape} ${reset.shape}`;
      if (!latches.has(key) && fits(cell, [set, reset])) latches.set(key, { ...each, set, reset });
    } else if ('function' in output) {
      const written = terms.of(output.function);
      // A cell that reads a pin twice is also known by its other normal forms.
      const forms =
        written.size > cell.inputs.length
          ? [written, terms.of(simplify(output.function)), terms.not(terms.of(simplify(not(output.function))))]
          : [written];
      for (const [pattern] of forms
        .map((form) => patternsOf(cell, [form]))
        .filter((patterns) => fits(cell, patterns))) {
        if (pattern.op === 'literal') (pattern.positive ? buffers : inverters).push(each);
        else if (!gates.has(pattern.shape)) gates.set(pattern.shape, { ...each, pattern });
      }
    }
  }
  const mutex = cells.filter(({ kind, dontUse }) => kind === 'mutex' && !dontUse).sort((a, b) => a.area - b.area)[0];
  return { inverter: inverters[0], buffers, gates: [...gates.values()], latches: [...latches.values()], mutex };
}
