// Tree covering by dynamic programming: the trees of a term are its matches with cells, over the best trees of the
// terms on their pins. A few are kept for each term, since the cheapest may have a hazard. Hazards weigh in the cost as
// in Nelson, "Technology mapping of timed asynchronous circuits".
// Invariant: a tree computes its term exactly, and each term is covered once.
import type { MatchFilter } from 'rubato-eda';
import { addBounds, type Bounds, hullOf, substitute, variable } from 'rubato-eda/model';
import { type Binding, match, steadyGroupings } from './match.ts';
import type { GatePattern, Patterns, Usable } from './patterns.ts';
import { isSteadilyWired } from './steady-wiring.ts';
import { formulaOf, type Term, type Terms } from './terms.ts';
import { COVERING, MATCHING } from './tuning.ts';

/** Cells that compute a term from signals. Without a gate it is the signal itself, or a constant. */
export interface Tree {
  /** Equal for equal trees, which the netlist shares. */
  readonly key: string;
  readonly term: Term;
  readonly gate?: Usable;
  readonly inputs: readonly Tree[];
  readonly delay: Bounds;
  /** Area, with what its inner nodes risk. */
  readonly price: number;
  /** The price, with what its delay costs. */
  readonly cost: number;
}

export interface CoverOptions {
  readonly objective: 'area' | 'delay';
  readonly filters: readonly MatchFilter[];
  /** What it risks to have a term as a node of its own, in small gates. */
  riskOf(term: Term): number;
  /** Whether it would have a hazard that no delay can mend. */
  hasPulse(term: Term): boolean;
}

interface Match {
  readonly gate: Usable;
  readonly binding: Binding;
  /** A guess at the area of its tree, before the terms on its pins are covered. */
  readonly expectedArea: number;
}

export const byCost = (a: { cost: number }, b: { cost: number }): number => a.cost - b.cost;

/** The tree of a signal or a constant. */
export function leafOf(term: Term): Tree {
  const key = term.op === 'literal' ? JSON.stringify(term.name) : term.op;
  return { key, term, inputs: [], delay: [0, 0], price: 0, cost: 0 };
}

export class Coverer {
  readonly terms: Terms;
  readonly patterns: Patterns;
  /** The unit in which risks and delays are priced. */
  readonly smallGateArea: number;
  private readonly options: CoverOptions;
  private readonly roots = new Map<Term, Tree[]>();
  private readonly nodes = new Map<Term, Tree[]>();
  private readonly steady = new Map<Term, Term[][]>();
  private termsInForm = 0;

  constructor(terms: Terms, patterns: Patterns, options: CoverOptions) {
    this.terms = terms;
    this.patterns = patterns;
    this.options = options;
    const areas = patterns.gates.map(({ cell }) => cell.area).filter((area) => area > 0);
    this.smallGateArea = areas.length > 0 ? Math.min(...areas) : 1;
  }

  /** Gives the next form a fresh allowance of terms. */
  startForm(): void {
    this.termsInForm = 0;
  }

  costOf(price: number, [, slowest]: Bounds): number {
    const inverterDelay = Math.min(this.patterns.inverter?.delay[1] || 1, COVERING.longestDelay);
    const time = Math.min(slowest, COVERING.longestDelay) / inverterDelay;
    return price + this.smallGateArea * time * COVERING.delayPrices[this.options.objective];
  }

  /** A cell over the best tree for each pin, and then over the runners-up, one pin at a time. */
  treesOver(term: Term, gate: Usable, binding: Binding): Tree[] {
    const choices = this.choicesFor(gate, binding);
    if (!choices) return [];
    const best = choices.map(([first]) => first);
    const variants = choices.flatMap((trees, pin) => trees.slice(1).map((other) => best.with(pin, other)));
    return [best, ...variants].map((inputs) => this.tree(term, gate, inputs));
  }

  /** Trees for a term whose top cell joins its operands, the cheapest first. */
  rootTrees(term: Term): Tree[] {
    const trees = this.roots.get(term) ?? this.coverRoot(term);
    this.roots.set(term, trees);
    return trees;
  }

  /** The best few trees for a term that feeds another cell. They may end in an inverter. */
  nodeTrees(term: Term): Tree[] {
    const trees = this.nodes.get(term) ?? this.coverNode(term);
    this.nodes.set(term, trees);
    return trees;
  }

  /** The same cells on other signals. */
  renamed(tree: Tree, rename: (name: string) => string): Tree {
    const term = this.terms.of(substitute(formulaOf(tree.term), (name) => variable(rename(name))));
    if (!tree.gate) return leafOf(term);
    const inputs = tree.inputs.map((input) => this.renamed(input, rename));
    return { ...this.tree(term, tree.gate, inputs), price: tree.price, cost: tree.cost };
  }

  private tree(term: Term, gate: Usable, inputs: readonly Tree[]): Tree {
    const key = `${gate.cell.name}(${inputs.map((input) => input.key)})`;
    const delay = addBounds(hullOf(inputs.map((input) => input.delay)), gate.delay);
    const price = [...new Set(inputs)].reduce((sum, input) => sum + input.price, gate.cell.area);
    return { key, term, gate, inputs, delay, price, cost: this.costOf(price, delay) };
  }

  /** The trees for each pin. Nothing if a pin is unbound or cannot be covered, or if a filter vetoes the match. */
  private choicesFor({ cell }: Usable, binding: Binding): Tree[][] | undefined {
    const pins = cell.inputs.flatMap((_, pin) => binding[pin] ?? []);
    if (pins.length < cell.inputs.length || !isSteadilyWired(cell, pins)) return undefined;
    if (!this.options.filters.every((filter) => filter.allows({ cell, inputs: pins.map(formulaOf) }))) return undefined;
    const choices = pins.map((each) => this.nodeTrees(each));
    return choices.every(({ length }) => length > 0) ? choices : undefined;
  }

  private bestTreeOver(term: Term, gate: Usable, binding: Binding): Tree | undefined {
    const inputs = this.choicesFor(gate, binding)?.map(([first]) => first);
    return inputs && this.tree(term, gate, inputs);
  }

  /** The likeliest first. */
  private matchesOf(term: Term): Match[] {
    const areaOf = (pin: Term | undefined): number =>
      pin && pin.size > 1 ? this.smallGateArea * Math.max(1, pin.size / COVERING.literalsPerGate) : 0;
    const isScreened = this.matchesToFollow(term) < Infinity;
    const pulsePrice = (pin: Term | undefined): number =>
      isScreened && pin && this.options.hasPulse(pin) ? this.smallGateArea * COVERING.pulsePrice : 0;
    const matches = this.patterns.gates.flatMap((gate) =>
      [...match(this.terms, gate.pattern, term), ...this.steadyMatches(gate, term)].map((binding) => {
        const expectedArea = binding.reduce((sum: number, pin) => sum + areaOf(pin) + pulsePrice(pin), gate.cell.area);
        return { gate, binding, expectedArea };
      }),
    );
    return matches.sort((a, b) => a.expectedArea - b.expectedArea);
  }

  /** A plain AND or OR gate over groups of the operands that do not pulse, which the runs of `match` may all miss. */
  private steadyMatches({ pattern: { op, args } }: GatePattern, term: Term): Binding[] {
    const isPlain = op === term.op && args.every((arg) => arg.op === 'literal');
    if (!isPlain || term.args.length <= MATCHING.freelyGrouped) return [];
    const all = this.steady.get(term) ?? steadyGroupings(this.terms, term, this.options.hasPulse);
    this.steady.set(term, all);
    const groups = all.find(({ length }) => length === args.length);
    if (!groups) return [];
    const binding: Term[] = [];
    for (const [at, { pin, positive }] of args.entries())
      binding[pin] = positive ? groups[at] : this.terms.not(groups[at]);
    return [binding];
  }

  private matchesToFollow({ size }: Term): number {
    if (this.termsInForm > COVERING.termsPerForm)
      return size <= MATCHING.freelyGrouped ? COVERING.lateMatchesOfSmallTerm : 1;
    return COVERING.matchesBySize.find(({ literals }) => size <= literals)?.matches ?? 1;
  }

  private coverRoot(term: Term): Tree[] {
    const matches = this.matchesOf(term);
    this.termsInForm++;
    const allowance = this.matchesToFollow(term);
    const covered: (Match & { readonly tree: Tree })[] = [];
    for (const [followed, each] of matches.entries()) {
      if (followed >= allowance && covered.length > 0) break;
      const cutOff = covered.at(COVERING.cutOffRank);
      if (cutOff && each.expectedArea >= cutOff.tree.cost) break;
      const tree = this.bestTreeOver(term, each.gate, each.binding);
      if (!tree) continue;
      covered.push({ ...each, tree });
      covered.sort((a, b) => byCost(a.tree, b.tree));
    }
    const cheapest = covered.slice(0, COVERING.treesPerRoot).map(({ tree }) => tree);
    const variants = covered
      .slice(0, COVERING.variedMatches)
      .flatMap(({ gate, binding }) => this.treesOver(term, gate, binding).slice(1));
    const distinct = new Map([...cheapest, ...variants].map((tree) => [tree.key, tree]));
    return [...distinct.values()].sort(byCost);
  }

  private coverNode(term: Term): Tree[] {
    const { inverter } = this.patterns;
    const opposite = this.terms.not(term);
    if (term.op === 'literal') {
      if (term.positive) return [leafOf(term)];
      const tree = inverter && this.bestTreeOver(term, inverter, [opposite]);
      return tree ? [{ ...tree, price: COVERING.inverterShare * tree.price }] : [];
    }
    const bestFew = (trees: readonly Tree[]): Tree[] => trees.slice(0, COVERING.treesPerNode);
    const inverted = inverter ? bestFew(this.rootTrees(opposite)).map((tree) => this.tree(term, inverter, [tree])) : [];
    const risk = this.smallGateArea * this.options.riskOf(term);
    const trees = [...bestFew(this.rootTrees(term)), ...inverted].sort(byCost);
    return bestFew(trees).map((tree) => ({ ...tree, price: tree.price + risk }));
  }
}

/** Each gate of a tree once, inputs before the gates that read them. */
export function gatesOf(tree: Tree, found = new Map<string, Tree>()): Map<string, Tree> {
  for (const input of tree.inputs) gatesOf(input, found);
  if (tree.gate) found.set(tree.key, tree);
  return found;
}
