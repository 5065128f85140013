// Structural matching of a cell's function with a term, up to the order and the grouping of operands. A pin takes any
// group of operands, which stands for every chain that a decomposition could make of them, and takes its complement
// too, which stands for a pair of inverters. Invariant: the pattern, with a binding's terms on its pins, equals the
// term.
import type { Pattern } from './patterns.ts';
import type { Term, Terms } from './terms.ts';
import { MATCHING } from './tuning.ts';

/** The function on each pin. */
export type Binding = readonly (Term | undefined)[];

/** Every way to deal operands to the leaves so that each gets some, up to the order of equal leaves. */
function groupings(operands: readonly Term[], leaves: readonly Pattern[]): Term[][][] {
  const onlyRuns = operands.length > MATCHING.freelyGrouped;
  const found: Term[][][] = [];
  const groups = leaves.map((): Term[] => []);
  const followsEmptyTwin = (leaf: number): boolean =>
    leaf > 0 && leaves[leaf - 1].shape === leaves[leaf].shape && groups[leaf - 1].length === 0;

  /** Deals the operands from `at` on, to the leaves from `firstLeaf` on. */
  const deal = (order: readonly Term[], at: number, firstLeaf: number, emptyLeaves: number): void => {
    if (order.length - at < emptyLeaves || found.length >= MATCHING.mostBindings) return;
    if (at === order.length) {
      found.push(groups.map((group) => [...group]));
      return;
    }
    for (let leaf = firstLeaf; leaf < leaves.length; leaf++) {
      const isEmpty = groups[leaf].length === 0;
      if (isEmpty && followsEmptyTwin(leaf)) continue;
      groups[leaf].push(order[at]);
      deal(order, at + 1, onlyRuns ? leaf : 0, isEmpty ? emptyLeaves - 1 : emptyLeaves);
      groups[leaf].pop();
    }
  };

  if (onlyRuns && leaves.length > 1) {
    // A run of one polarity fits a cell without inverters.
    const byPolarity = operands.toSorted((a, b) => Number(a.positive) - Number(b.positive));
    deal(byPolarity, 0, 0, leaves.length);
    deal(byPolarity.toReversed(), 0, 0, leaves.length);
  }
  deal(operands, 0, 0, leaves.length);
  return found;
}

/** Runs of equal length, so that a wide operator becomes a tree of few levels. Polarities stay together in the second. */
function balancedGroupings(operands: readonly Term[], leaves: number): Term[][][] {
  if (operands.length < leaves || (leaves === 0 && operands.length > 0)) return [];
  const inRuns = (order: readonly Term[]): Term[][] =>
    Array.from({ length: leaves }, (_, leaf) =>
      order.slice(Math.ceil((leaf * order.length) / leaves), Math.ceil(((leaf + 1) * order.length) / leaves)),
    );
  const byPolarity = operands.toSorted((a, b) => Number(a.positive) - Number(b.positive));
  return byPolarity.every((each, at) => each === operands[at])
    ? [inRuns(operands)]
    : [inRuns(operands), inRuns(byPolarity)];
}

/**
 * An operand that arrives late goes on a pin of its own, and into every inner gate too. There it masks whatever the others
 * do while it is off, as a clock does.
 */
function maskedGroupings(operands: readonly Term[], leaves: number, mask: Term): Term[][][] {
  if (operands.length <= Math.max(leaves, MATCHING.freelyGrouped) || leaves < 3) return [];
  const others = operands.filter((each) => each !== mask);
  const masked = (groups: Term[][]): Term[][] => [
    ...groups.map((each) => (each.length > 1 ? [...each, mask] : each)),
    [mask],
  ];
  const odd = others.filter(({ positive }) => positive !== mask.positive);
  const alone = odd.length === 1 ? odd : others.slice(0, 1);
  const rest = others.filter((each) => each !== alone[0]);
  const apart = balancedGroupings(rest, leaves - 2).map((groups) => [alone, ...groups]);
  return [...apart, ...balancedGroupings(others, leaves - 1)].map(masked);
}

/** The operands of a term in ever fewer groups. Each step joins the two smallest that have no pulse together. */
export function steadyGroupings(terms: Terms, term: Term, hasPulse: (group: Term) => boolean): Term[][] {
  const { op } = term;
  const found = [[...term.args]];
  for (let groups = found[0]; op !== 'literal' && groups.length > 2; groups = found[found.length - 1]) {
    const pairs = groups.flatMap((a, at) => groups.slice(at + 1).map((b) => [a, b]));
    const costOf = ([a, b]: Term[]): number => a.size + b.size + (a.positive === b.positive ? 0 : 1 / 2);
    const pair = pairs.sort((a, b) => costOf(a) - costOf(b)).find((each) => !hasPulse(terms.join(op, each)));
    if (!pair) break;
    found.push([...groups.filter((group) => !pair.includes(group)), terms.join(op, pair)]);
  }
  return found;
}

/** Nothing if the pin has another term already. */
function bind(terms: Terms, { pin, positive }: Pattern, term: Term, binding: Binding | undefined): Binding | undefined {
  const wanted = positive ? term : terms.not(term);
  if (!binding || (binding[pin] ?? wanted) !== wanted) return undefined;
  const extended = [...binding];
  extended[pin] = wanted;
  return extended;
}

/**
 * The ways in which a pattern computes a term, keeping to the pins that are bound already. A wide term has far too many,
 * and gets only a few, as a node does with priority cuts.
 */
export function match(
  terms: Terms,
  pattern: Pattern,
  term: Term,
  given: Binding = [],
  isWide = term.size > MATCHING.widestInFull,
): Binding[] {
  const { op, args } = pattern;
  if (op === 'literal') {
    const bound = bind(terms, pattern, term, given);
    return bound ? [bound] : [];
  }
  if (term.op !== op || term.args.length < args.length) return [];
  const leaves = args.filter((arg) => arg.op === 'literal');
  const operatorCount = args.length - leaves.length;
  if (leaves.length === 0 && term.args.length > args.length) return [];
  if (term.args.filter((arg) => arg.op !== 'literal').length < operatorCount) return [];

  const matchLeaves = (operands: readonly Term[], binding: Binding): Binding[] => {
    const found: Binding[] = [];
    const plain = isWide ? balancedGroupings(operands, leaves.length) : groupings(operands, leaves);
    const masked = operands
      .slice(-MATCHING.masksTried)
      .flatMap((mask) => maskedGroupings(operands, leaves.length, mask));
    for (const groups of [...masked, ...plain]) {
      let bound: Binding | undefined = binding;
      for (let leaf = 0; leaf < groups.length; leaf++) {
        const group = groups[leaf];
        bound = bind(terms, leaves[leaf], group.length === 1 ? group[0] : terms.join(op, group), bound);
      }
      if (bound) found.push(bound);
    }
    return found;
  };

  let triesLeft: number = MATCHING.triesOfWideTerm;
  /** For a wide term, first the operands that an inner operator takes in whole. */
  const operandOrder = (at: number): number[] => {
    const misfit = (index: number): number => Math.abs(term.args[index].size - args[at].args.length);
    return isWide ? [...term.args.keys()].sort((a, b) => misfit(a) - misfit(b)) : [...term.args.keys()];
  };

  /** Gives one operand to each inner operator from `at` on, and the rest to the leaves. `used` holds indices. */
  const matchOperators = (at: number, used: readonly number[], binding: Binding): Binding[] => {
    if (at === operatorCount) {
      const rest = term.args.filter((_, index) => !used.includes(index));
      return matchLeaves(rest, binding);
    }
    // Operators of one shape take their operands in order, since the other orders give the same gate.
    const first = at > 0 && args[at - 1].shape === args[at].shape ? used[at - 1] : 0;
    const found: Binding[] = [];
    for (const index of operandOrder(at)) {
      if (isWide && (found.length >= MATCHING.bindingsOfWideTerm || --triesLeft < 0)) break;
      if ((index < first && !isWide) || used.includes(index)) continue;
      const partial = match(terms, args[at], term.args[index], binding, isWide);
      const whole = partial.flatMap((each) => matchOperators(at + 1, [...used, index], each));
      found.push(...whole.slice(0, MATCHING.mostBindings));
    }
    return found;
  };
  return matchOperators(0, [], given);
}
