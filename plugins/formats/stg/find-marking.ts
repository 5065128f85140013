/**
 * Finds the initial marking of an STG whose file gives only the initial values of its signals. Random firing thins a
 * full marking down, and the markings that this reaches are searched for those values.
 *
 * Invariant: a marking is accepted only if the net is safe and consistent from it, every transition fires, and no other
 * marking in its reach has the same values.
 */
import { seededRandom } from 'rubato-eda/kernel';
import { inferInitialValues, type Net } from 'rubato-eda/model';

/** Judgements, which decide only how hard a marking is looked for before the file is refused. */
const TUNING = {
  /** Random firing can end in a marking that is dead or unsafe, so it is tried with several seeds. */
  attempts: 8,
  /** Bounds the firings of one attempt, and its states times the size of the net, so that a refusal comes soon. */
  mostWork: 3_000_000,
  /** Two tokens meet by a random walk, whose length grows with the square of the net. This is the factor on that. */
  patience: 400,
} as const;

const withMarking = (net: Net, marked: ReadonlySet<number>): Net => ({
  ...net,
  places: net.places.map((place, index) => ({ ...place, marked: marked.has(index) })),
});

/** Starts with a token everywhere, and fires at random. Tokens that meet merge, which leaves each cycle at least one. */
function thinnedMarking({ places, transitions }: Net, seed: number): Set<number> {
  const random = seededRandom(seed);
  const marked = new Set(places.keys());
  const patience = Math.min(TUNING.mostWork, TUNING.patience * transitions.length ** 2);
  for (let quiet = 0, work = 0; quiet < patience && work < TUNING.mostWork; quiet++, work++) {
    const { rules, post } = transitions[Math.floor(random() * transitions.length)];
    if (!rules.every(({ place }) => marked.has(place))) continue;
    for (const { place } of rules) marked.delete(place);
    for (const place of post) {
      if (marked.has(place)) quiet = 0;
      marked.add(place);
    }
  }
  return marked;
}

/** The markings with the given values, among those that a live, safe and consistent marking reaches. */
function markingsWithValues(
  net: Net,
  start: ReadonlySet<number>,
  stated: readonly number[],
): Set<number>[] | undefined {
  const inferred = inferInitialValues(withMarking(net, start), net.signals.keys());
  const values = net.signals.map(({ initial }, signal) =>
    inferred.get(signal)?.evidence === 'none' ? initial : (inferred.get(signal)?.value ?? 0),
  );
  const keyOf = (marked: ReadonlySet<number>, own: readonly number[]): string => `${[...marked].sort()} ${own}`;
  const states = new Map([[keyOf(start, values), { marked: new Set(start), values }]]);
  const fired = new Set<object>();
  for (const state of states.values()) {
    if (states.size * (net.transitions.length + net.signals.length) > TUNING.mostWork) return undefined;
    for (const transition of net.transitions.filter(({ rules }) =>
      rules.every(({ place }) => state.marked.has(place)),
    )) {
      const { rules, post, signal, edge } = transition;
      const marked = new Set(state.marked);
      for (const { place } of rules) marked.delete(place);
      for (const place of post) {
        if (marked.has(place)) return undefined;
        marked.add(place);
      }
      if (edge !== '~' && state.values[signal] === Number(edge === '+')) return undefined;
      const next = signal < 0 ? state.values : state.values.with(signal, state.values[signal] ? 0 : 1);
      if (!states.has(keyOf(marked, next))) states.set(keyOf(marked, next), { marked, values: next });
      fired.add(transition);
    }
  }
  if (fired.size < net.transitions.length) return undefined;
  return [...states.values()]
    .filter((state) => stated.every((signal) => state.values[signal] === net.signals[signal].initial))
    .map(({ marked }) => marked);
}

/** For a file without a marking: the net with the one marking that has its initial values, or what is missing. */
export function findMarking(net: Net, stated: readonly number[]): Net | string {
  if (stated.length === 0) return 'it states no initial values to find one from';
  for (let seed = 1; seed <= TUNING.attempts; seed++) {
    const found = markingsWithValues(net, thinnedMarking(net, seed), stated);
    if (found?.length)
      return found.length === 1 ? withMarking(net, found[0]) : `${found.length} markings have its initial values`;
  }
  return 'no live and safe one with its initial values was found';
}
