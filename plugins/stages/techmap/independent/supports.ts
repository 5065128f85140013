/**
 * The least sets of literals of which some monotone function tells the states of an on-set from those of an off-set.
 * Such a set has, for each pair of an on-state and an off-state, a literal that holds in the first and not in the second.
 * Pairs are learnt only as a candidate fails on them, so that few of them are ever looked at.
 */
import { countBits } from 'rubato-eda/kernel';
import type { Behaviour } from './behaviour.ts';
import { SUPPORTS } from './tuning.ts';

/** Twice a wire, and one more if it is negated. */
export type Literal = number;

/** In what a function is asked for each state, beside 0 and 1. */
export const FREE = 2;

export interface Support {
  readonly literals: readonly Literal[];
  /** The values of the literals in the states of each set, with bit i for the i-th. */
  readonly on: readonly number[];
  readonly off: readonly number[];
}

const firstStates = new Int32Array(2 << SUPPORTS.widest).fill(-1);

class SupportSearch {
  readonly found: Support[] = [];
  /** Set if two states differ in what is asked and in no wire. */
  isImpossible = false;
  private readonly behaviour: Behaviour;
  private readonly wanted: Uint8Array;
  private readonly barred: number;
  /** Of each, one literal is needed. */
  private readonly clauses: Literal[][] = [];
  private readonly chosen: Literal[] = [];
  /** By literal: 1 if it is chosen, 2 if an earlier branch has tried it. */
  private readonly marks: Uint8Array;
  private readonly patterns: Int32Array;
  private steps = 0;

  constructor(behaviour: Behaviour, wanted: Uint8Array, barred: number) {
    const { size, start, target, flips, values, wires } = behaviour;
    this.behaviour = behaviour;
    this.wanted = wanted;
    this.barred = barred;
    this.marks = new Uint8Array(2 * wires.length);
    this.patterns = new Int32Array(size);
    // Neighbouring states differ in one literal, which every support must have.
    for (let state = 0; state < size; state++) {
      for (let edge = start[state]; edge < start[state + 1]; edge++) {
        const next = target[edge];
        if (wanted[state] + wanted[next] !== 1) continue;
        const literal = 2 * flips[edge] + 1 - values[flips[edge]][wanted[state] ? state : next];
        if (flips[edge] === barred) this.isImpossible = true;
        if (!this.marks[literal]) this.chosen.push(literal);
        this.marks[literal] = 1;
      }
    }
  }

  run(): void {
    let widest: number = SUPPORTS.widest;
    for (let width = this.chosen.length; width <= widest && !this.isOver; width++) {
      this.extend(width);
      if (this.found.length === 0) continue;
      const smallest = this.found[0].literals.length;
      widest = Math.max(smallest, Math.min(smallest + SUPPORTS.spareLiterals, SUPPORTS.widestCell));
    }
    if (this.found.length === 0 && !this.isImpossible) this.extendGreedily();
  }

  private get isOver(): boolean {
    return this.isImpossible || this.found.length >= SUPPORTS.most || this.steps > SUPPORTS.steps;
  }

  /** The shortest clause that no chosen literal meets, which may be one that has to be learnt first. */
  private openClause(): Literal[] | Support {
    const { marks } = this;
    let best: Literal[] | undefined;
    for (const clause of this.clauses) {
      if (best && clause.length >= best.length) continue;
      let isMet = false;
      for (let at = 0; at < clause.length && !isMet; at++) isMet = marks[clause[at]] === 1;
      if (!isMet) best = clause;
    }
    return best ?? this.project();
  }

  private extend(width: number): void {
    const { chosen, marks } = this;
    this.steps++;
    if (this.found.some(({ literals }) => literals.every((literal) => marks[literal] === 1))) return;
    const open = this.openClause();
    if (!Array.isArray(open)) this.found.push(open);
    if (!Array.isArray(open) || chosen.length >= width) return;
    const untried = open.filter((literal) => marks[literal] === 0);
    for (const literal of untried) {
      if (this.isOver) break;
      marks[literal] = 1;
      chosen.push(literal);
      this.extend(width);
      chosen.pop();
      marks[literal] = 2;
    }
    for (const literal of untried) marks[literal] = 0;
  }

  /** For a function too wide for the search, whose support is only wanted for an estimate. */
  private extendGreedily(): void {
    const uses = (literal: Literal): number => this.clauses.filter((clause) => clause.includes(literal)).length;
    while (this.chosen.length <= SUPPORTS.widest) {
      const open = this.openClause();
      if (!Array.isArray(open)) this.found.push(open);
      if (!Array.isArray(open) || this.isImpossible) return;
      const best = open.reduce((a, b) => (uses(b) > uses(a) ? b : a));
      this.chosen.push(best);
      this.marks[best] = 1;
    }
  }

  /** The chosen literals as a support, or else a clause that they miss. */
  private project(): Literal[] | Support {
    const { patterns, wanted } = this;
    const { size, values } = this.behaviour;
    const literals = this.chosen.toSorted((a, b) => a - b);
    let negated = 0;
    patterns.fill(0);
    literals.forEach((literal, at) => {
      const column = values[literal >> 1];
      negated |= (literal & 1) << at;
      for (let state = 0; state < size; state++) patterns[state] |= column[state] << at;
    });
    const seen: [number[], number[]] = [[], []];
    for (let state = 0; state < size; state++) {
      const pattern = patterns[state] ^ negated;
      if (wanted[state] === FREE || firstStates[2 * pattern + wanted[state]] >= 0) continue;
      firstStates[2 * pattern + wanted[state]] = state;
      seen[wanted[state]].push(pattern);
    }
    const [off, on] = seen;
    let missed: Literal[] | undefined;
    for (const high of on) {
      for (const low of off) {
        if (high & ~low) continue;
        const clause = this.clauseOf(firstStates[2 * high + 1], firstStates[2 * low]);
        if (!missed || clause.length < missed.length) missed = clause;
      }
    }
    for (const value of [0, 1]) for (const pattern of seen[value]) firstStates[2 * pattern + value] = -1;
    if (!missed) return { literals, on, off };
    this.clauses.push(missed);
    if (missed.length === 0) this.isImpossible = true;
    return missed;
  }

  private clauseOf(on: number, off: number): Literal[] {
    const { values } = this.behaviour;
    const clause: Literal[] = [];
    // The newest wires first, since they were made to be used.
    for (let wire = values.length - 1; wire >= 0; wire--) {
      if (values[wire][on] !== values[wire][off] && wire !== this.barred) clause.push(2 * wire + values[wire][off]);
    }
    return clause;
  }
}

/** The smallest first. None has the wire `barred`. Nothing if no function of the wires does what is wanted. */
export function supportsOf(behaviour: Behaviour, wanted: Uint8Array, barred = -1): Support[] | undefined {
  const search = new SupportSearch(behaviour, wanted, barred);
  search.run();
  return search.isImpossible ? undefined : search.found;
}

/** A short sum of products that holds in the patterns of `on` and in none of `off`. Each product is a mask of literals. */
export function productsOf(on: readonly number[], off: readonly number[]): number[] {
  const products: number[] = [];
  for (const pattern of on.toSorted((a, b) => countBits(a) - countBits(b))) {
    if (products.some((product) => (product & ~pattern) === 0)) continue;
    let product = pattern;
    for (let bit = 1; bit <= pattern; bit <<= 1) {
      if (product & bit && off.every((low) => product & ~bit & ~low)) product &= ~bit;
    }
    products.push(product);
  }
  return products;
}

/** Likewise a product of sums. */
export function sumsOf({ literals, on, off }: Support): number[] {
  const inverse = (patterns: readonly number[]): number[] =>
    patterns.map((each) => each ^ ((1 << literals.length) - 1));
  return productsOf(inverse(off), inverse(on));
}
