/**
 * Refinement by counterexample. Each failure of a check gives an ordering that the real delays meet and that rules it out,
 * and so on until none is left. Then those go that the proof does not need.
 *
 * Invariant: the result is a list with which the check has passed, and with which it fails, or has no verdict, if any one
 * of those that were found is taken away.
 */
export type Checked<Failure, Proof> =
  | { readonly status: 'pass'; readonly proof: Proof }
  | { readonly status: 'fail'; readonly failures: readonly Failure[] }
  | { readonly status: 'limit'; readonly reason: string };

export interface Problem<Ordering, Failure, Proof> {
  check(orderings: readonly Ordering[]): Checked<Failure, Proof>;
  /** Whether a failure is still possible under some orderings. */
  allows(orderings: readonly Ordering[], failure: Failure): boolean;
  /** False if its run alone does not show a failure, as for one that rests on what can follow. By default it does. */
  isConclusive?(failure: Failure): boolean;
  /** The orderings that may rule it out, the best first. */
  candidatesFor(failure: Failure): Iterable<Ordering>;
}

export type Refined<Ordering, Failure, Proof> =
  | { readonly status: 'proven'; readonly orderings: readonly Ordering[]; readonly proof: Proof }
  /** No candidate rules out this failure. */
  | { readonly status: 'unexplained'; readonly failure: Failure }
  | { readonly status: 'limit'; readonly reason: string };

function firstThat<Item>(items: Iterable<Item>, test: (item: Item) => boolean): Item | undefined {
  for (const item of items) if (test(item)) return item;
  return undefined;
}

export function refine<Ordering extends { readonly slack: number }, Failure, Proof>(
  problem: Problem<Ordering, Failure, Proof>,
  maxOrderings: number,
): Refined<Ordering, Failure, Proof> {
  let orderings: Ordering[] = [];
  const known: Failure[] = [];
  let checked = problem.check(orderings);
  while (checked.status === 'fail') {
    const before = orderings.length;
    for (const failure of checked.failures) {
      known.push(failure);
      if (orderings.length > before && !problem.allows(orderings, failure)) continue;
      const chosen = firstThat(
        problem.candidatesFor(failure),
        (each) => !problem.allows([...orderings, each], failure),
      );
      if (!chosen) return { status: 'unexplained', failure };
      orderings.push(chosen);
    }
    if (orderings.length > maxOrderings)
      return { status: 'limit', reason: `it takes more than ${maxOrderings} orderings` };
    checked = problem.check(orderings);
  }
  if (checked.status === 'limit') return checked;

  let { proof } = checked;
  for (const ordering of orderings.toSorted((a, b) => a.slack - b.slack)) {
    const others = orderings.filter((each) => each !== ordering);
    // A failure that is known already shows that it is needed, with no search.
    if (known.some((failure) => problem.isConclusive?.(failure) !== false && problem.allows(others, failure))) continue;
    const without = problem.check(others);
    if (without.status === 'fail') known.push(...without.failures);
    if (without.status !== 'pass') continue;
    orderings = others;
    proof = without.proof;
  }
  return { status: 'proven', orderings, proof };
}
