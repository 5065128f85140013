import type { MatchFilter } from 'rubato-eda';
import { addBounds, type Bounds, hullOf } from 'rubato-eda/model';
import { type Binding, match } from './match.ts';
import type { Patterns, Usable } from './patterns.ts';
import { formulaOf, type Term, type Terms } from './terms.ts';

/** Cells that compute a term from signals. Without a gate it is the signal itself. */
export interface Tree {
  /** Equal for equal trees, which the netlist shares. */
  readonly key: string;
  readonly term: Term;
  readonly gate?: Usable;
  readonly inputs: readonly Tree[];
  readonly delay: Bounds;
  /** Area, with what its inner nodes risk. */
  readonly price: number;
  readonly cost: number;
}

export interface CoverOptions {
  readonly objective: 'area' | 'delay';
  readonly filters: readonly MatchFilter[];
  /** What it risks to have a term as a node of its own, in small gates. */
  riskOf(term: Term): number;
}

const KEPT = 3;
const TERMS_PER_FORM = 60;
/** An inverter on a signal often serves other gates too. */
const SHARED = 0.75;

export const byCost = (a: { cost: number }, b: { cost: number }): number => a.cost - b.cost;

/** Covers terms with cells, by dynamic programming over their groups of operands. */
export class Coverer {
  readonly terms: Terms;
  readonly patterns: Patterns;
  /** The area of a small gate. */
  readonly unit: number;
  private readonly options: CoverOptions;
  private readonly direct = new Map<Term, Tree[]>();
  private termsLeft = TERMS_PER_FORM;
  private readonly inner = new Map<Term, Tree[]>();

  constructor(terms: Terms, patterns: Patterns, options: CoverOptions) {
    this.terms = terms;
    this.patterns = patterns;
    this.options = options;
    this.unit =
      patterns.gates.reduce((least, { cell }) => Math.min(least, cell.area || least), Infinity) % Infinity || 1;
  }

  /** Starts on another form. Past so many new terms in one, only the likeliest match of each is followed. */
  renew(): void {
    this.termsLeft = TERMS_PER_FORM;
  }

  costOf(price: number, [, slowest]: Bounds): number {
    const time = Math.min(slowest, 1e6) / Math.min(1e6, this.patterns.inverter?.delay[1] || 1);
    return price + this.unit * time * (this.options.objective === 'delay' ? 20 : 0.001);
  }

  tree(term: Term, gate: Usable, inputs: readonly Tree[]): Tree {
    const delay = addBounds(hullOf(inputs.map((input) => input.delay)), gate.delay);
    const price = [...new Set(inputs)].reduce((sum, input) => sum + input.price, gate.cell.area);
    return {
      key: `${gate.cell.name}(${inputs.map(({ key }) => key)})`,
      term,
      gate,
      inputs,
      delay,
      price,
      cost: this.costOf(price, delay),
    };
  }

  /** A cell over the best tree for each pin, and then over the runners-up, one pin at a time. */
  over(term: Term, gate: Usable, binding: Binding, variants: boolean): Tree[] {
    const pins = gate.cell.inputs.flatMap((_, pin) => binding[pin] ?? []);
    if (
      pins.length < gate.cell.inputs.length ||
      !this.options.filters.every((filter) => filter.allows({ cell: gate.cell, inputs: pins.map(formulaOf) }))
    )
      return [];
    const choices = pins.map((each) => this.nodes(each));
    if (choices.some(({ length }) => length === 0)) return [];
    const best = choices.map(([first]) => first);
    const others = variants ? choices.flatMap((all, pin) => all.slice(1).map((other) => best.with(pin, other))) : [];
    return [best, ...others].map((inputs) => this.tree(term, gate, inputs));
  }

  /** Trees for a term whose top cell joins its operands, the cheapest first. */
  roots(term: Term): Tree[] {
    const known = this.direct.get(term);
    if (known) return known;
    const matches = this.patterns.gates.flatMap((gate) =>
      match(this.terms, gate.pattern, term).map((binding) => ({
        gate,
        binding,
        least: binding.reduce(
          (sum: number, each) => sum + (each && each.size > 1 ? this.unit * Math.max(1, each.size / 3) : 0),
          gate.cell.area,
        ),
      })),
    );
    let trees: (Tree & { binding: Binding })[] = [];
    let tries = --this.termsLeft < 0 ? 1 : term.size <= 5 ? Infinity : term.size <= 8 ? 12 : 5;
    for (const { gate, binding, least } of matches.sort((a, b) => a.least - b.least)) {
      if (tries-- <= 0 && trees.length > 0) break;
      if (trees.length > 2 * KEPT && least >= trees[2 * KEPT].cost) break;
      trees = [...trees, ...this.over(term, gate, binding, false).map((tree) => ({ ...tree, binding }))].sort(byCost);
    }
    const varied = trees
      .slice(0, 2)
      .flatMap(({ gate, binding }) => (gate ? this.over(term, gate, binding, true).slice(1) : []));
    const all = [...new Map([...trees.slice(0, 4 * KEPT), ...varied].map((tree) => [tree.key, tree])).values()].sort(
      byCost,
    );
    this.direct.set(term, all);
    return all;
  }

  /** The best few trees for a term that feeds another cell. */
  nodes(term: Term): Tree[] {
    const known = this.inner.get(term);
    if (known) return known;
    const { inverter } = this.patterns;
    const opposite = this.terms.not(term);
    let trees: Tree[];
    if (term.op === 'literal' && term.positive)
      trees = [{ key: JSON.stringify(term.name), term, inputs: [], delay: [0, 0], price: 0, cost: 0 }];
    else if (term.op === 'literal')
      trees = (inverter ? this.over(term, inverter, [opposite], false) : []).map((tree) => ({
        ...tree,
        price: SHARED * tree.price,
      }));
    else {
      const inverted = inverter
        ? this.roots(opposite)
            .slice(0, KEPT)
            .map((tree) => this.tree(term, inverter, [tree]))
        : [];
      const risk = this.unit * this.options.riskOf(term);
      trees = [...this.roots(term).slice(0, KEPT), ...inverted]
        .sort(byCost)
        .slice(0, KEPT)
        .map((tree) => ({ ...tree, price: tree.price + risk }));
    }
    this.inner.set(term, trees);
    return trees;
  }
}

/** Each gate of a tree once, inputs before the gates that read them. */
export function gatesOf(tree: Tree, found = new Map<string, Tree>()): Map<string, Tree> {
  for (const input of tree.inputs) gatesOf(input, found);
  return tree.gate ? found.set(tree.key, tree) : found;
}
