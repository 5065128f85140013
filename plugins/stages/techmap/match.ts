import type { Pattern } from './patterns.ts';
import type { Term, Terms } from './terms.ts';

/** The function on each pin. */
export type Binding = readonly (Term | undefined)[];

/** Up to this many operands are grouped in every way. More are only cut into runs. */
const FREELY_GROUPED = 4;
const MOST_BINDINGS = 64;

/** Every way to deal operands to the leaves so that each gets some, up to the order of equal leaves. */
function groupings(operands: readonly Term[], leaves: readonly Pattern[]): Term[][][] {
  const found: Term[][][] = [];
  const groups = leaves.map((): Term[] => []);
  const deal = (order: readonly Term[], at: number, least: number, empty: number): void => {
    if (order.length - at < empty || found.length >= MOST_BINDINGS) return;
    if (at === order.length) found.push(groups.map((group) => [...group]));
    for (let leaf = least; leaf < leaves.length && at < order.length; leaf++) {
      const opens = groups[leaf].length === 0;
      if (opens && leaf > 0 && leaves[leaf - 1].shape === leaves[leaf].shape && groups[leaf - 1].length === 0) continue;
      groups[leaf].push(order[at]);
      deal(order, at + 1, order.length > FREELY_GROUPED ? leaf : 0, empty - Number(opens));
      groups[leaf].pop();
    }
  };
  const byPolarity = operands.toSorted((a, b) => Number(a.positive) - Number(b.positive));
  const orders =
    operands.length > FREELY_GROUPED && leaves.length > 1
      ? [byPolarity, byPolarity.toReversed(), operands]
      : [operands];
  for (const order of orders) deal(order, 0, 0, leaves.length);
  return found;
}

function bind(terms: Terms, { pin, positive }: Pattern, term: Term, binding: Binding | undefined): Binding | undefined {
  const wanted = positive ? term : terms.not(term);
  if (!binding || (binding[pin] ?? wanted) !== wanted) return undefined;
  const more = [...binding];
  more[pin] = wanted;
  return more;
}

/**
 * The ways in which a pattern computes a term. A leaf takes any group of operands, which stands for every chain that
 * a decomposition could make of them, and takes its complement too, which stands for a pair of inverters.
 */
export function match(terms: Terms, pattern: Pattern, term: Term, binding: Binding = []): Binding[] {
  const { op, args } = pattern;
  if (op === 'literal') {
    const bound = bind(terms, pattern, term, binding);
    return bound ? [bound] : [];
  }
  if (term.op !== op || term.args.length < args.length) return [];
  const leaves = args.filter((arg) => arg.op === 'literal');
  const place = (at: number, after: number, used: readonly Term[], sofar: Binding): Binding[] => {
    if (at < args.length - leaves.length) {
      const from = at > 0 && args[at - 1].shape === args[at].shape ? after : 0;
      return term.args.flatMap((operand, index) =>
        index < from || used.includes(operand)
          ? []
          : match(terms, args[at], operand, sofar)
              .flatMap((more) => place(at + 1, index, [...used, operand], more))
              .slice(0, MOST_BINDINGS),
      );
    }
    return groupings(
      term.args.filter((operand) => !used.includes(operand)),
      leaves,
    )
      .map((groups) =>
        groups.reduce<Binding | undefined>(
          (more, group, leaf) => bind(terms, leaves[leaf], group.length === 1 ? group[0] : terms.join(op, group), more),
          sofar,
        ),
      )
      .filter((each) => each !== undefined);
  };
  return place(0, 0, [], binding);
}
