// Reads a failing run as races: wherever one edge fired while another was excited, that other one might have won.
import { namesRead, type PathOrdering, type Trace } from 'rubato-eda/model';
import { Causes, ORIGINS, type Origin, type Wiring } from './causes.ts';
import { CHOICE } from './tuning.ts';

/** The items in the order of their ranks, which are compared number by number. */
export function byRank<Item>(ranked: readonly { readonly item: Item; readonly rank: readonly number[] }[]): Item[] {
  const compare = (a: readonly number[], b: readonly number[]): number =>
    a.map((each, at) => each - b[at]).find((difference) => difference !== 0) ?? 0;
  return ranked.toSorted((a, b) => compare(a.rank, b.rank)).map(({ item }) => item);
}

/** A gate, and the inner nets behind it up to the signals of the specification. */
function coneOf(subject: string, { spec, gates }: Wiring): Set<string> {
  const signals = new Set(spec.signals.map(({ name }) => name));
  const cone = new Set([subject]);
  for (const net of cone) {
    const gate = gates.get(net);
    if (gate && (net === subject || !signals.has(net))) for (const read of namesRead(gate)) cone.add(read);
  }
  return cone;
}

/**
 * The orderings that the real delays meet and that a run breaks, whose fault is at the net `subject`. First come those that
 * hurry a gate behind that net which was still excited when the fault began, since that is its likeliest cause.
 */
export function* orderingsAgainst(subject: string, trace: Trace, wiring: Wiring): Generator<PathOrdering> {
  const causes = new Causes(trace, wiring);
  for (const origin of ORIGINS) yield* orderingsFrom(origin, subject, causes, wiring);
}

function orderingsFrom(origin: Origin, subject: string, causes: Causes, wiring: Wiring): PathOrdering[] {
  const cone = coneOf(subject, wiring);
  const began = causes.excitations.findLast(({ net }) => net === subject)?.trigger ?? Infinity;
  const found: { item: PathOrdering; rank: number[] }[] = [];
  for (const overtaken of causes.excitations) {
    const remoteness = !cone.has(overtaken.net) ? 2 : overtaken.until < began ? 1 : 0;
    const lastRival = overtaken.fired ? overtaken.until - 1 : overtaken.until;
    for (const { from, path: fast } of causes.fastPaths(overtaken, origin)) {
      const longest = fast.reduce((sum, edge) => sum + (wiring.delays.of(edge)?.[1] ?? 0), 0);
      for (const [end, slow] of causes.slowPaths(from)) {
        if (end <= overtaken.trigger || end > lastRival || fast[0] === slow[0]) continue;
        const item = wiring.delays.measure({ from: causes.nameOf(from), fast, slow });
        const comfort = Math.min(item.slack / longest, CHOICE.comfortableRatio);
        if (item.slack > 0) found.push({ item, rank: [remoteness, -comfort, end, -item.slack] });
      }
    }
  }
  return byRank(found);
}
